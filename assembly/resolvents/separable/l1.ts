// f(u) = Σ weight·|u|. Slots: weight (each).
import { Kernel } from '../../base/kernel';
import { bytes, get, get2, mul, set, set2, sub } from '../../base/simd';
import { clamp, clamp2 } from '../common';
import { Task } from '../operator';

export function l1(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const weight = op.each(0);
  const end = bytes(op.size);
  let at: usize = 0;
  let result: f64 = 0;
  if (task == Task.Resolve) {
    for (; at + 8 < end; at += 16) {
      const limit = mul(get2(steps, at), weight.get2(at));
      const point = get2(u, at);
      set2(out, at, sub(point, clamp2(point, f64x2.neg(limit), limit)));
    }
    if (at < end) {
      const limit = get(steps, at) * weight.get(at);
      set(out, at, get(u, at) - clamp(get(u, at), -limit, limit));
    }
  } else if (task == Task.Value) {
    for (; at < end; at += 8) result += weight.get(at) * abs(get(u, at));
  }
  return result;
}
