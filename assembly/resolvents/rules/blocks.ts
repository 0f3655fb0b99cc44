// Operators on consecutive blocks of coordinates. Slots: one operator for each block.
import { Kernel } from '../../base/kernel';
import { bytes } from '../../base/simd';
import { run, Task } from '../operator';

export function blocks(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  let result: f64 = 0;
  for (let index = 0, at: usize = 0; index < op.count; index++) {
    const part = op.child(index);
    result += run(task, part, out + at, task == Task.Pool ? u : u + at, steps + at);
    at += bytes(part.size);
  }
  return result;
}
