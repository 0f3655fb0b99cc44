// The set f(u) ≤ level. The projection is the resolvent of λ·f for the λ at which f meets the level, and f falls as λ
// grows. It is NaN if the set is empty. Slots: f, level, scratch for steps, scratch for a `LevelSearch`.
import { Kernel } from '../../base/kernel';
import { get } from '../../base/simd';
import { copy, fill, scale } from '../../base/vector';
import { indicator, peak } from '../common';
import { resolve, run, Task, value } from '../operator';
import { FARTHEST, findRootNear } from '../roots';

@unmanaged
class LevelSearch {
  out: usize;
  u: usize;
  steps: usize;
  /** λ times the first step. Each search starts from the last one's. */
  step: f64;
}

function excessAt(step: f64, op: Kernel): f64 {
  const search = changetype<LevelSearch>(op.pointer(3));
  const steps = op.pointer(2);
  scale(steps, 1 / get(search.steps, 0), search.steps, op.size);
  scale(steps, step, steps, op.size);
  resolve(op.child(0), search.out, search.u, steps);
  const excess = value(op.child(0), search.out) - op.number(1);
  return abs(excess) <= 1e-15 * abs(op.number(1)) ? 0 : excess;
}

export function sublevel(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const f = op.child(0);
  if (task == Task.Pool) return run(task, f, out, 0, 0);
  const size = op.size;
  const level = op.number(1);
  const excess = value(f, u) - level;
  if (task == Task.Value) return indicator(excess, abs(level) + peak(u, size));
  if (excess <= 0) {
    copy(out, u, size);
    return 0;
  }
  const search = changetype<LevelSearch>(op.pointer(3));
  search.out = out;
  search.u = u;
  search.steps = steps;
  const step = findRootNear(excessAt, op, search.step > 0 ? search.step : 1, excess);
  if (step < FARTHEST && step > 1 / FARTHEST) search.step = step;
  if (step == FARTHEST && indicator(value(f, out) - level, abs(level)) > 0) fill(out, NaN, size);
  return step / get(steps, 0);
}
