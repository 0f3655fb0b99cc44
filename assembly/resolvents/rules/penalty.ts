// Half the squared distance to a set, under weights that are equal wherever the set ties its steps. The resolvent
// lies between u and its projection under the steps step + 1/weight. Slots: the set, the weights, scratch for steps.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { resolve, run, Task } from '../operator';

export function penalty(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task != Task.Resolve) return run(task, op.child(0), out, task == Task.Pool ? 0 : u, steps);
  const joined = op.pointer(2);
  const end = bytes(op.size);
  for (let at: usize = 0; at < end; at += 8) set(joined, at, get(steps, at) + 1 / get(op.pointer(1), at));
  resolve(op.child(0), out, u, joined);
  for (let at: usize = 0; at < end; at += 8) {
    set(out, at, get(u, at) - ((get(u, at) - get(out, at)) * get(steps, at)) / get(joined, at));
  }
  return 0;
}
