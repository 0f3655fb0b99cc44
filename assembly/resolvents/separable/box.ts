// The set lower ≤ u ≤ upper. Slots: lower, upper (each).
import { Kernel } from '../../base/kernel';
import { bytes, get, get2, set, set2 } from '../../base/simd';
import { clamp, clamp2, indicator } from '../common';
import { Task } from '../operator';

export function box(task: Task, op: Kernel, out: usize, u: usize, _steps: usize): f64 {
  const lower = op.each(0);
  const upper = op.each(1);
  const end = bytes(op.size);
  let at: usize = 0;
  let result: f64 = 0;
  if (task == Task.Resolve) {
    for (; at + 8 < end; at += 16) set2(out, at, clamp2(get2(u, at), lower.get2(at), upper.get2(at)));
    if (at < end) set(out, at, clamp(get(u, at), lower.get(at), upper.get(at)));
  } else if (task == Task.Value) {
    for (; at < end; at += 8) {
      const x = get(u, at);
      result += indicator(max(lower.get(at) - x, x - upper.get(at)), abs(x));
    }
  }
  return result;
}
