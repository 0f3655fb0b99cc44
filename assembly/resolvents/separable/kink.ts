// f(u) = Σ max(left·(u − corner), right·(u − corner)), with slopes left ≤ right that may be infinite.
// The resolvent is the corner, clamped to the points that the two slopes lead to, so it meets the corner exactly.
// Slots: left, right, corner (each).
import { Kernel } from '../../base/kernel';
import { bytes, get, get2, mul, set, set2, sub } from '../../base/simd';
import { clamp, clamp2, indicator } from '../common';
import { Task } from '../operator';

export function kink(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const left = op.each(0);
  const right = op.each(1);
  const corner = op.each(2);
  const end = bytes(op.size);
  let at: usize = 0;
  let result: f64 = 0;
  if (task == Task.Resolve) {
    for (; at + 8 < end; at += 16) {
      const point = get2(u, at);
      const step = get2(steps, at);
      set2(
        out,
        at,
        clamp2(sub(point, mul(step, right.get2(at))), corner.get2(at), sub(point, mul(step, left.get2(at)))),
      );
    }
    if (at < end) {
      const point = get(u, at);
      const step = get(steps, at);
      set(out, at, clamp(point - step * right.get(at), corner.get(at), point - step * left.get(at)));
    }
  } else if (task == Task.Value) {
    for (; at < end; at += 8) {
      const gap = get(u, at) - corner.get(at);
      const slope = (gap < 0 ? left : right).get(at);
      result += isFinite(slope) ? slope * gap : indicator(abs(gap), abs(corner.get(at)));
    }
  }
  return result;
}
