// Slabs and affine subspaces. A projection from far away leaves an error that is large next to its result, so it is
// repeated until the set accepts the point.
import { Kernel } from '../base/kernel';
import { bytes, get, set } from '../base/simd';
import { combine, copy, dot } from '../base/vector';
import { average, clamp, euclidean, indicator } from './common';
import { Task } from './operator';

const ROUNDS = 20;

/** The set lower ≤ normalᵀu ≤ upper. The projection moves along step∘normal. Slots: normal, lower, upper. */
export function slab(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Pool) return 0;
  const normal = op.pointer(0);
  const end = bytes(op.size);
  if (task == Task.Resolve) copy(out, u, op.size);
  else out = u;
  for (let round = 0; round < ROUNDS; round++) {
    let height: f64 = 0;
    let extent: f64 = 0;
    let rate: f64 = 0;
    for (let at: usize = 0; at < end; at += 8) {
      const entry = get(normal, at);
      height += entry * get(out, at);
      extent += abs(entry * get(out, at));
      if (task == Task.Resolve) rate += get(steps, at) * entry * entry;
    }
    const excess = height - clamp(height, op.number(1), op.number(2));
    if (task == Task.Value) return indicator(abs(excess), extent);
    if (!(abs(excess) > (round == 0 ? 0 : 1e-13 * extent))) break;
    for (let at: usize = 0; at < end; at += 8)
      set(out, at, get(out, at) - excess * ((get(steps, at) * get(normal, at)) / rate));
  }
  return 0;
}

/** The set basis·u = levels, where the rows of the basis are orthonormal. Slots: basis, levels. */
export function subspace(task: Task, op: Kernel, out: usize, u: usize, _steps: usize): f64 {
  const size = op.size;
  if (task == Task.Pool) {
    average(out, size);
    return 0;
  }
  if (task == Task.Resolve) copy(out, u, size);
  else out = u;
  for (let round = 0; round < ROUNDS; round++) {
    let worst: f64 = 0;
    for (let k = 0, row = op.pointer(0); k < op.length(1); k++, row += bytes(size)) {
      const excess = dot(row, out, size) - get(op.pointer(1), bytes(k));
      worst = max(worst, abs(excess));
      if (task == Task.Resolve) combine(out, out, -excess, row, size);
    }
    const extent = euclidean(out, size);
    if (task == Task.Value) return indicator(worst, extent);
    if (!(worst > 1e3 * extent)) break;
  }
  return 0;
}
