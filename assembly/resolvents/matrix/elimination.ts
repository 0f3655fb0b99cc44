// The resolvent of u ↦ matrix·u + offset: x solves (matrix + diag(1/step))·x = u/step − offset, by Gaussian
// elimination with row exchanges. The factors are kept until the steps change.
// Slots: those of `affine`, then scratch for the factors, the steps they were made for, 1/step and the exchanges.
import { Kernel } from '../../base/kernel';
import { bytes, get, int, set, setInt } from '../../base/simd';
import { clear, combine, copy, dot, times } from '../../base/vector';
import { multiply, Product } from '../../linear/map';
import { affine } from '../affine';
import { peak } from '../common';
import { Task } from '../operator';

function swap(array: usize, at: usize, other: usize): void {
  const held = get(array, at);
  set(array, at, get(array, other));
  set(array, other, held);
}

function factorise(op: Kernel, steps: usize): void {
  const size = op.size;
  const end = bytes(size);
  const unit = op.pointer(2);
  const factors = op.pointer(3);
  // A user's map may throw, and half-made factors must not pass for whole.
  clear(op.pointer(4), size);
  clear(factors, size * size);
  for (let at: usize = 0, row = factors; at < end; at += 8, row += end) {
    clear(unit, size);
    set(unit, at, 1);
    multiply(Product.Adjoint, op.child(1), row, unit);
    // A longer step would vanish in rounding, and leave a singular matrix singular.
    const rate = max(1 / get(steps, at), 1e-15 * peak(row, size));
    set(op.pointer(5), at, rate);
    set(row, at, get(row, at) + rate);
  }
  for (let k = 0, top = factors; k < size; k++, top += end) {
    const at = bytes(k);
    let best = k;
    for (let i = k + 1; i < size; i++) {
      if (abs(get(factors + bytes(i * size), at)) > abs(get(factors + bytes(best * size), at))) best = i;
    }
    setInt(op.pointer(6), k, best);
    for (let j = 0; j < size; j++) swap(factors, bytes(k * size + j), bytes(best * size + j));
    for (let i = k + 1, row = top + end; i < size; i++, row += end) {
      const ratio = get(row, at) / get(top, at);
      set(row, at, ratio);
      if (ratio != 0) combine(row + at + 8, row + at + 8, -ratio, top + at + 8, size - k - 1);
    }
  }
  copy(op.pointer(4), steps, size);
}

export function elimination(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task != Task.Resolve) return affine(task, op, out, u, steps);
  const size = op.size;
  const end = bytes(size);
  combine(out, steps, -1, op.pointer(4), size);
  if (peak(out, size) != 0) factorise(op, steps);
  times(out, u, op.pointer(5), size);
  combine(out, out, -1, op.pointer(0), size);
  let row = op.pointer(3);
  for (let k = 0; k < size; k++, row += end) {
    swap(out, bytes(k), bytes(int(op.pointer(6), k)));
    set(out, bytes(k), get(out, bytes(k)) - dot(row, out, k));
  }
  for (let k = size - 1; k >= 0; k--) {
    const at = bytes(k);
    row -= end;
    set(out, at, (get(out, at) - dot(row + at + 8, out + at + 8, size - k - 1)) / get(row, at));
  }
  return 0;
}
