// f(u) = weight·log Σ eᵘ. Slots: weight.
//
// With s = weight·step the resolvent is x = u − s·p, where p = exp(x − τ) adds up to 1. For a given τ,
// y = s·p solves y + log y = u − τ + log s. Σ p is convex and falling in τ, so Newton's method climbs to the root
// from max(u − s), where one p alone is 1. No p falls faster than e^−τ, so a move of log Σ p is safe too.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { scale } from '../../base/vector';
import { exp, log } from '../elementary';
import { Task } from '../operator';
import { omega } from '../roots';

function resolveLogSumExp(weight: f64, out: usize, u: usize, steps: usize, end: usize): void {
  let level: f64 = -Infinity;
  for (let at: usize = 0; at < end; at += 8) level = max(level, get(u, at) - weight * get(steps, at));
  for (let round = 0; round < 200; round++) {
    let excess: f64 = -1;
    let slope: f64 = 0;
    for (let at: usize = 0; at < end; at += 8) {
      const step = weight * get(steps, at);
      const depth = get(u, at) - level;
      const y = omega(depth + log(step));
      const share = y < 1 ? exp(depth - y) : y / step;
      set(out, at, y < 1 ? get(u, at) - y : level + log(share));
      excess += share;
      slope += share / (1 + y);
    }
    if (!(excess > 1e-15 + 1e-17 * <f64>end)) break;
    level += max(max(excess / slope, log(1 + excess)), abs(level) * f64.EPSILON);
  }
}

export function logSumExp(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const weight = op.number(0);
  const end = bytes(op.size);
  if (task == Task.Resolve) resolveLogSumExp(weight, out, u, steps, end);
  if (task == Task.Resolve || task == Task.Pool) return 0;
  let most: f64 = -Infinity;
  let mass: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) most = max(most, get(u, at));
  for (let at: usize = 0; at < end; at += 8) {
    const odds = exp(get(u, at) - most);
    if (task == Task.Forward) set(out, at, odds);
    mass += odds;
  }
  if (task == Task.Forward) scale(out, weight / mass, out, op.size);
  return weight * (most + log(mass));
}
