// As groups.ts, where a group is the coordinates at one place in each of several planes of equal length.
// Slots: weight (each group), whether it is the conjugate, the number of planes.
import { Kernel } from '../../base/kernel';
import { add, bytes, div, mul, splat, sub } from '../../base/simd';
import { give, take, takeEach } from '../lanes';
import { Task } from '../operator';
import { normValue } from './euclidean';

export function planes(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const ball = op.number(1) != 0;
  const end = bytes(op.size);
  const plane = end / <usize>op.number(2);
  const zero = splat(0);
  let result: f64 = 0;
  for (let first: usize = 0; first < plane; first += 16) {
    const left = plane - first;
    let sum = zero;
    if (task == Task.Pool) {
      for (let at = first; at < end; at += plane) sum = add(sum, take(out, at, left));
      for (let at = first; at < end; at += plane) give(out, at, left, div(sum, splat(op.number(2))));
      continue;
    }
    // Dividing by the largest entry keeps the squares in range.
    let largest = splat(f64.MIN_NORMAL_VALUE);
    for (let at = first; at < end; at += plane) largest = f64x2.pmax(largest, f64x2.abs(take(u, at, left)));
    const unit = div(splat(1), largest);
    for (let at = first; at < end; at += plane) {
      const x = mul(take(u, at, left), unit);
      sum = add(sum, mul(x, x));
    }
    const norm = mul(largest, f64x2.sqrt(sum));
    const weight = takeEach(op.each(0), first, left);
    if (task == Task.Value) {
      result += normValue(ball, f64x2.extract_lane(weight, 0), f64x2.extract_lane(norm, 0));
      result += normValue(ball, f64x2.extract_lane(weight, 1), f64x2.extract_lane(norm, 1));
      continue;
    }
    // A quotient is NaN for 0/0, where this order of arguments gives the constant.
    const factor = ball
      ? f64x2.pmin(splat(1), div(weight, norm))
      : f64x2.pmax(zero, div(sub(norm, mul(weight, take(steps, first, left))), norm));
    for (let at = first; at < end; at += plane) give(out, at, left, mul(factor, take(u, at, left)));
  }
  return result;
}
