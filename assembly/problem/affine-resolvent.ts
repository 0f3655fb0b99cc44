// The resolvent of an affine operator M, for the slots that demand one: out = u − (1/step + M)⁻¹ M(u).
// Slots: the operator (child), a factor of its matrix (child), the diagonal last factorised (scratch).
import { Kernel } from '../base/kernel';
import { get } from '../base/simd';
import { combine, fill, sum } from '../base/vector';
import { backsolve, factorise } from '../factor/factor';
import { forward, Task } from '../resolvents/operator';

export function affineResolvent(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const size = op.size;
  if (task == Task.Pool) fill(out, sum(out, size) / size, size);
  if (task != Task.Resolve) return call_indirect<f64>(op.child(0).code, task, op.child(0), out, u, steps);
  const diagonal = op.pointer(2);
  if (get(diagonal, 0) != 1 / get(steps, 0)) {
    fill(diagonal, 1 / get(steps, 0), size);
    factorise(op.child(1), diagonal);
  }
  forward(op.child(0), out, u);
  backsolve(op.child(1), out);
  combine(out, u, -1, out, size);
  return 0;
}
