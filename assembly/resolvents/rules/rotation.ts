// g(u) = f(W u) for an orthogonal W. Under one step for all coordinates, its resolvent is Wᵀ of that of f at W u.
// Slots: f, W (map), scratch for W u and for the resolvent of f.
import { Kernel } from '../../base/kernel';
import { clear } from '../../base/vector';
import { multiply, Product } from '../../linear/map';
import { average } from '../common';
import { run, Task } from '../operator';

export function rotation(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Pool) {
    average(out, op.size);
    return 0;
  }
  clear(op.pointer(2), op.size);
  multiply(Product.Apply, op.child(1), op.pointer(2), u);
  const result = run(task, op.child(0), op.pointer(3), op.pointer(2), steps);
  if (task == Task.Value) return result;
  clear(out, op.size);
  multiply(Product.Adjoint, op.child(1), out, op.pointer(3));
  return result;
}
