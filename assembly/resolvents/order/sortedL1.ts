// f(u) = Σ weightₖ·|u|₍ₖ₎, with the weights and the magnitudes both in ascending order. In that order the resolvent
// is the nondecreasing fit to |u| − step·weight, cut off at 0 (Bogdan, van den Berg, Sabatti, Su and Candès).
// Slots: weights, scratch for the order, values, masses and block starts.
import { Kernel } from '../../base/kernel';
import { bytes, get, int, set, setInt } from '../../base/simd';
import { combine, dot, fill } from '../../base/vector';
import { average } from '../common';
import { Task } from '../operator';
import { fitRising } from './isotonic';

function magnitude(u: usize, index: i32): f64 {
  return abs(get(u, bytes(index)));
}

/** Heapsort of the indices of u by magnitude. */
function sortByMagnitude(order: usize, u: usize, size: i32): void {
  for (let j = 0; j < size; j++) setInt(order, j, j);
  for (let unheaped = size >> 1; size > 1;) {
    let held: i32;
    if (unheaped > 0) held = int(order, --unheaped);
    else {
      held = int(order, --size);
      setInt(order, size, int(order, 0));
    }
    let hole = unheaped;
    for (let next = 2 * hole + 1; next < size; next = 2 * hole + 1) {
      if (next + 1 < size && magnitude(u, int(order, next + 1)) > magnitude(u, int(order, next))) next++;
      if (!(magnitude(u, int(order, next)) > magnitude(u, held))) break;
      setInt(order, hole, int(order, next));
      hole = next;
    }
    setInt(order, hole, held);
  }
}

export function sortedL1(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const size = op.size;
  if (task == Task.Pool) {
    average(out, size);
    return 0;
  }
  const weights = op.pointer(0);
  const order = op.pointer(1);
  const values = op.pointer(2);
  sortByMagnitude(order, u, size);
  for (let k = 0; k < size; k++) set(values, bytes(k), magnitude(u, int(order, k)));
  if (task == Task.Value) return dot(values, weights, size);
  combine(values, values, -get(steps, 0), weights, size);
  fill(op.pointer(3), 1, size);
  fitRising(values, op.pointer(3), op.pointer(4), size);
  for (let k = 0; k < size; k++) {
    const at = bytes(int(order, k));
    set(out, at, copysign(max(get(values, bytes(k)), 0), get(u, at)) + 0);
  }
  return 0;
}
