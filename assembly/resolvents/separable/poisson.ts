// φ(x) = slope·x − count·log x on x > 0, and also at 0 when the count is zero.
// The prox solves p² = (x − step·slope)·p + step·count.
import { Kernel } from '../../base/kernel';
import { add, bytes, div, mul, splat, sub } from '../../base/simd';
import { log } from '../elementary';
import { give, take, takeEach } from '../lanes';
import { Task } from '../operator';
import { positiveRoot } from '../roots';
import { deriveEach, elementwise, weightedSteps } from './elementwise';

function poissonRule(task: Task, x: f64, step: f64, slope: f64, count: f64): f64 {
  if (task == Task.Resolve) {
    return max(positiveRoot(x - step * slope, sqrt(step) * sqrt(count)), count > 0 ? f64.MIN_VALUE : 0);
  }
  return x < 0 ? Infinity : slope * x - (count > 0 ? count * log(x) : 0);
}

function poissonDerivation(x: f64, weight: f64, slope: f64, count: f64, first: usize, second: usize): f64 {
  store<f64>(first, weight * (slope - count / x));
  store<f64>(second, (weight * (count / x)) / x);
  return x > 0 ? slope * x - count * log(x) : Infinity;
}

/** The prox on two lanes at a time. Returns false if some square was out of range, and the result is of no use. */
function resolveLanes(op: Kernel, out: usize, u: usize, steps: usize): bool {
  let sound = i64x2.splat(-1);
  for (let at: usize = 0, end = bytes(op.size); at < end; at += 16) {
    const left = end - at;
    const step = weightedSteps(op, steps, at, left);
    const half = mul(splat(0.5), sub(take(u, at, left), mul(step, takeEach(op.each(1), at, left))));
    const count = takeEach(op.each(2), at, left);
    const product = mul(step, count);
    const square = add(mul(half, half), product);
    const far = add(f64x2.abs(half), f64x2.sqrt(square));
    give(out, at, left, v128.bitselect(div(product, far), far, f64x2.lt(half, splat(0))));
    const least = v128.bitselect(product, square, f64x2.gt(count, splat(0)));
    const within = v128.and(f64x2.gt(least, splat(1e-200)), f64x2.lt(square, splat(1e200)));
    sound = v128.and(sound, left > 8 ? within : i64x2.replace_lane(within, 1, -1));
  }
  return i64x2.all_true(sound);
}

export function poisson(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Derive) return deriveEach(op, out, u, steps, poissonDerivation);
  if (task == Task.Resolve && resolveLanes(op, out, u, steps)) return 0;
  return elementwise(task, op, out, u, steps, poissonRule);
}
