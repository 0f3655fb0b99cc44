// weight·‖u‖₂, the ball ‖u‖₂ ≤ radius and the Huber function of the norm, with a step for each coordinate.
//
// The projection on the ball is q = u/(1 + t·step), for the least t ≥ 0 with ‖q‖ ≤ radius. The norm's resolvent is
// t·q, where now q = u/(step + t) and the weight stands for the radius. In both, 1/‖q‖ is concave in t, so Newton's
// method climbs to the root; with equal steps it is linear, and one move is enough.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { clear, copy, scale } from '../../base/vector';
import { euclidean, indicator, peak } from '../common';
import { Task } from '../operator';
import { huberRule } from '../separable/huber';

function resolveEuclidean(ball: bool, radius: f64, out: usize, u: usize, steps: usize, size: i32): void {
  if (radius == 0) return ball ? clear(out, size) : copy(out, u, size);
  const end = bytes(size);
  const longest = peak(steps, size);
  // The start at which no single entry of q exceeds the radius.
  let t: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) {
    const reach = abs(get(u, at)) / radius;
    t = max(t, ball ? (reach - 1) * (longest / get(steps, at)) : reach - get(steps, at));
  }
  let norm: f64;
  for (let round = 0; ; round++) {
    t = min(t, f64.MAX_VALUE);
    for (let at: usize = 0; at < end; at += 8)
      set(out, at, get(u, at) / (ball ? 1 + t * (get(steps, at) / longest) : get(steps, at) + t));
    norm = euclidean(out, size);
    const excess = norm / radius - 1;
    if (!(excess > 1e-15 + 1e-18 * size) || round == 100) break;
    let slope: f64 = 0;
    for (let at: usize = 0; at < end; at += 8) {
      const share = get(out, at) / norm;
      slope += (share * share) / (t + (ball ? longest / get(steps, at) : get(steps, at)));
    }
    t += excess / slope;
  }
  if (ball) scale(out, norm > radius ? radius / norm : 1, out, size);
  else for (let at: usize = 0; at < end; at += 8) set(out, at, get(u, at) * (t / (t + get(steps, at))) + 0);
}

/** Slots: weight or radius, whether it is the ball. */
export function l2(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const radius = op.number(0);
  const ball = op.number(1) != 0;
  if (task == Task.Resolve) resolveEuclidean(ball, radius, out, u, steps, op.size);
  return task == Task.Value ? normValue(ball, radius, euclidean(u, op.size)) : 0;
}

/** The value of a weighted norm, or of the indicator of its ball. */
export function normValue(ball: bool, radius: f64, norm: f64): f64 {
  return ball ? indicator(norm - radius, radius) : radius * norm;
}

/** Slots: weight, threshold. */
export function huberNorm(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const weight = op.number(0);
  const threshold = op.number(1);
  const size = op.size;
  const end = bytes(size);
  if (task == Task.Resolve) {
    for (let at: usize = 0; at < end; at += 8) set(out, at, get(u, at) / (1 + weight * get(steps, at)));
    if (euclidean(out, size) > threshold) resolveEuclidean(false, weight * threshold, out, u, steps, size);
  } else if (task != Task.Pool) {
    const norm = euclidean(u, size);
    if (task == Task.Value) return weight * huberRule(task, norm, 0, threshold, 0);
    scale(out, weight * min(threshold / norm, 1), u, size);
  }
  return 0;
}
