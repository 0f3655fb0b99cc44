// f(U) = g(singular values of U), or g(eigenvalues of U) on symmetric matrices, for a symmetric function g.
// The resolvent applies that of g to the values σ and keeps the (left) vectors v. With their images τ it is
//   Σ τ v vᵀ = A + Σ (τ − σ) v vᵀ   if symmetric,   and otherwise   Σ (τ/σ) v vᵀA = A + Σ (τ/σ − 1) v vᵀA,
// of which the sum with fewer terms is taken. U is stored by rows, and A is U or Uᵀ, whichever is wide.
// Slots: g, the columns of U, whether it is symmetric, then scratch for A, its vectors, a `Spectrum`, and the values,
// their images and the changes.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { clear, combine, copy, fill } from '../../base/vector';
import { average, binade, euclidean, indicator, peak } from '../common';
import { resolve, Task, value } from '../operator';
import { followSteps, gradeCongruence } from './congruence';
import { decompose } from './decompose';
import { addMatrixProduct, Form, transpose } from './product';
import { formVectors } from './vectors';

/** Changes that are this much larger than the images would cancel too many digits of A. */
const CANCELLATION: f64 = 16;

/** Writes A. Returns how far U is from symmetric, where it should be. */
function formMatrix(op: Kernel, a: usize, u: usize, rows: i32, cols: i32): f64 {
  const symmetric = op.number(2) != 0;
  let skew: f64 = 0;
  if (symmetric || op.number(1) < cols) transpose(a, u, cols, rows);
  else copy(a, u, op.size);
  if (symmetric) {
    for (let at: usize = 0, end = bytes(op.size); at < end; at += 8) {
      const apart = abs(get(a, at) - get(u, at));
      if (apart == 0) continue;
      skew = max(skew, apart);
      set(a, at, 0.5 * get(a, at) + 0.5 * get(u, at));
    }
  }
  return skew;
}

function countNonzero(u: usize, size: i32): i32 {
  let count = 0;
  for (let i = 0; i < size; i++) count += i32(get(u, bytes(i)) != 0);
  return count;
}

export function spectral(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const inner = op.child(0);
  const rows = inner.size;
  const cols = op.size / rows;
  const symmetric = op.number(2) != 0;
  const a = op.pointer(3);
  const vectors = op.pointer(4);
  const work = op.pointer(5);
  const values = op.pointer(6);
  const images = values + bytes(rows);
  const changes = images + bytes(rows);
  if (task == Task.Pool) {
    if (u && symmetric) gradeCongruence(out, rows, work);
    else average(out, op.size);
    return <f64>(u != 0 && symmetric);
  }
  const skew = formMatrix(op, a, u, rows, cols);
  if (symmetric && task == Task.Resolve) followSteps(a, rows, steps, false, work);
  decompose(a, rows, cols, symmetric, values, work);
  // A semidefinite matrix may have eigenvalues below zero by rounding alone.
  const noise = -1e-13 * euclidean(values, rows);
  for (let at: usize = 0; at < bytes(rows); at += 8)
    if (get(values, at) < 0 && get(values, at) > noise) set(values, at, 0);
  if (task == Task.Value) return indicator(skew, binade(peak(values, rows))) + value(inner, values);

  fill(changes, get(steps, 0), rows);
  resolve(inner, images, values, changes);
  combine(changes, images, -1, values, rows);
  const fromA =
    countNonzero(changes, rows) < countNonzero(images, rows) &&
    peak(changes, rows) <= CANCELLATION * peak(images, rows);
  const weights = fromA ? changes : images;
  const count = formVectors(vectors, weights, work);
  for (let at: usize = 0, kept = weights; at < bytes(rows); at += 8) {
    if (get(weights, at) == 0) continue;
    store<f64>(kept, symmetric ? get(weights, at) : get(weights, at) / get(values, at));
    kept += 8;
  }
  if (fromA || !symmetric) formMatrix(op, out, u, rows, cols);
  if (fromA && symmetric) followSteps(out, rows, steps, false, work);
  if (!symmetric) {
    clear(a, count * cols);
    addMatrixProduct(a, vectors, out, count, cols, rows, Form.Plain, 0, work);
  }
  if (!fromA) clear(out, op.size);
  const form = symmetric ? Form.Transposed | Form.Symmetric : Form.Transposed;
  addMatrixProduct(out, vectors, symmetric ? vectors : a, rows, cols, count, form, weights, work);
  if (symmetric) followSteps(out, rows, steps, true, work);
  if (op.number(1) < cols) {
    copy(a, out, op.size);
    transpose(out, a, rows, cols);
  }
  return 0;
}
