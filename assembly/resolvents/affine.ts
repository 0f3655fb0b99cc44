// u ↦ matrix·u + offset, which for a symmetric matrix is the gradient of ½·uᵀ·matrix·u + offsetᵀu.
import { Kernel } from '../base/kernel';
import { bytes, get, set } from '../base/simd';
import { clear, copy, dot } from '../base/vector';
import { multiply, Product } from '../linear/map';
import { Task } from './operator';

/** Slots: offset (each). */
export function constant(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const offset = op.each(0);
  const end = bytes(op.size);
  let result: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) {
    if (task == Task.Resolve) set(out, at, get(u, at) - get(steps, at) * offset.get(at));
    else if (task == Task.Forward || task == Task.Derive) set(out, at, offset.get(at));
    if (task == Task.Value || task == Task.Derive) result += offset.get(at) * get(u, at);
  }
  if (task == Task.Derive) clear(steps, op.size);
  return result;
}

/** Slots: offset, matrix, scratch. */
export function affine(task: Task, op: Kernel, out: usize, u: usize, _steps: usize): f64 {
  const size = op.size;
  const offset = op.pointer(0);
  if (task == Task.Value) out = op.pointer(2);
  else if (task != Task.Forward) return 0;
  copy(out, offset, size);
  multiply(Product.Apply, op.child(1), out, u);
  return task == Task.Value ? 0.5 * (dot(out, u, size) + dot(offset, u, size)) : 0;
}
