// f(u) = Σ weight·log Σ eᵘ over consecutive blocks. Slots: weight (each block), the length of a block.
//
// With s = weight·step the resolvent is x = u − s·p, where p = exp(x − τ) adds up to 1. For a given τ,
// y = s·p solves y + log y = u − τ + log s. Σ p is convex and falling in τ, so Newton's method climbs to the root
// from max(u − s), where one p alone is 1. No p falls faster than e^−τ, so a move of log Σ p is safe too.
import { Kernel } from '../../base/kernel';
import { add, bytes, div, get, mul, splat, sub, total } from '../../base/simd';
import { expLanes, log, logOfSmall } from '../elementary';
import { give, take } from '../lanes';
import { Task } from '../operator';
import { omegaLanes } from '../roots';

function resolveLogSumExp(weight: f64, out: usize, u: usize, steps: usize, end: usize): void {
  let level: f64 = -Infinity;
  for (let at: usize = 0; at < end; at += 8) level = max(level, get(u, at) - weight * get(steps, at));
  for (let round = 0; round < 200; round++) {
    let excess: f64 = -1;
    let slope: f64 = 0;
    for (let at: usize = 0; at < end; at += 16) {
      const left = end - at;
      const x = take(u, at, left);
      const step = mul(splat(weight), take(steps, at, left));
      const depth = sub(x, splat(level));
      const y = omegaLanes(add(depth, logOfSmall(step)));
      const small = f64x2.lt(y, splat(1));
      let share = v128.bitselect(expLanes(sub(depth, y)), div(y, step), small);
      const far = i64x2.all_true(small) ? share : add(splat(level), logOfSmall(share));
      give(out, at, left, v128.bitselect(sub(x, y), far, small));
      if (left == 8) share = f64x2.replace_lane(share, 1, 0);
      excess += total(share);
      slope += total(div(share, add(splat(1), y)));
    }
    if (!(excess > 1e-15 + 1e-17 * <f64>end)) break;
    level += max(max(excess / slope, log(1 + excess)), abs(level) * f64.EPSILON);
  }
}

/** The value of one block. The gradient is weight·p, and so is the curvature, as the Hessian is weight·(diag p − ppᵀ). */
function evaluate(task: Task, weight: f64, out: usize, u: usize, curvature: usize, end: usize): f64 {
  let most: f64 = -Infinity;
  for (let at: usize = 0; at < end; at += 8) most = max(most, get(u, at));
  let mass: f64 = 0;
  for (let at: usize = 0; at < end; at += 16) {
    const odds = expLanes(sub(take(u, at, end - at), splat(most)));
    if (task != Task.Value) give(out, at, end - at, odds);
    mass += end - at > 8 ? total(odds) : f64x2.extract_lane(odds, 0);
  }
  for (let at: usize = 0; task != Task.Value && at < end; at += 16) {
    const gradient = mul(splat(weight / mass), take(out, at, end - at));
    give(out, at, end - at, gradient);
    if (task == Task.Derive) give(curvature, at, end - at, gradient);
  }
  return weight * (most + log(mass));
}

export function logSumExp(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const length = bytes(<i32>op.number(1));
  let result: f64 = 0;
  for (let at: usize = 0, block = 0; task != Task.Pool && at < bytes(op.size); at += length, block++) {
    const weight = op.each(0).get(bytes(block));
    if (task == Task.Resolve) resolveLogSumExp(weight, out + at, u + at, steps + at, length);
    else result += evaluate(task, weight, out + at, u + at, steps + at, length);
  }
  return result;
}
