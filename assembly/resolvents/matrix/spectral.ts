// f(U) = g(singular values of U), or g(eigenvalues of U) on symmetric matrices, for a symmetric function g.
// The resolvent applies that of g to the values and keeps the vectors. U is stored by rows, and worked on as A, which
// is U or Uᵀ, whichever is wide. The eigenvectors of a symmetric A are the singular vectors of A + c·I for large c.
// Slots: g, the columns of U, whether it is symmetric, then scratch for A, its vectors, the values, their images
// and one row of A.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { combine, copy, dot, scale } from '../../base/vector';
import { average, binade, euclidean, indicator, peak } from '../common';
import { resolve, Task, value } from '../operator';
import { singularRows } from './jacobi';

/** Where entry (i, j) of A is in U. */
function place(op: Kernel, i: i32, j: i32): usize {
  const cols = <i32>op.number(1);
  return bytes(op.size / cols > cols ? j * cols + i : i * cols + j);
}

/** Fills A, the vectors and the values from U/unit. Returns how far that is from symmetric, where it should be. */
function decompose(op: Kernel, u: usize, unit: f64, rows: i32, cols: i32): f64 {
  const symmetric = op.number(2) != 0;
  const a = op.pointer(3);
  const vectors = op.pointer(4);
  const values = op.pointer(5);
  let skew: f64 = 0;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) {
      const entry = get(u, place(op, i, j)) / unit;
      const mirror = symmetric ? get(u, place(op, j, i)) / unit : entry;
      skew = max(skew, abs(entry - mirror));
      set(a, bytes(i * cols + j), 0.5 * (entry + mirror));
    }
  }
  copy(vectors, a, op.size);
  const norm = euclidean(a, op.size);
  const shift = symmetric ? 1.5 * norm + 1 : 0;
  for (let i = 0; i < rows; i++) set(vectors, bytes(i * cols + i), get(a, bytes(i * cols + i)) + shift);
  singularRows(vectors, values, rows, cols);
  for (let i = 0; symmetric && i < rows; i++) {
    // The Rayleigh quotient, which is more accurate than the singular value less the shift.
    const vector = vectors + bytes(i * cols);
    let quotient: f64 = 0;
    for (let k = 0; k < rows; k++) quotient += get(vector, bytes(k)) * dot(a + bytes(k * cols), vector, cols);
    set(values, bytes(i), quotient < 0 && quotient > -1e-13 * norm ? 0 : quotient);
  }
  return skew;
}

export function spectral(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Pool) {
    average(out, op.size);
    return 0;
  }
  const inner = op.child(0);
  const rows = inner.size;
  const cols = op.size / rows;
  const symmetric = op.number(2) != 0;
  const values = op.pointer(5);
  const images = op.pointer(6);
  const row = op.pointer(7);
  const unit = binade(peak(u, op.size));
  const skew = decompose(op, u, unit, rows, cols);
  scale(values, unit, values, rows);
  if (task == Task.Value) return indicator(skew * unit, unit) + value(inner, values);
  resolve(inner, images, values, steps);
  combine(row, images, -1, values, rows);
  const unmoved = peak(row, rows) == 0;
  for (let i = 0; i < rows; i++) {
    const original = op.pointer(3) + bytes(i * cols);
    scale(row, unmoved ? unit : 0, original, cols);
    for (let k = 0; k < rows && !unmoved; k++) {
      const image = get(images, bytes(k));
      if (image == 0) continue;
      const vector = op.pointer(4) + bytes(k * cols);
      // Entry i of the left vector.
      const left = symmetric ? get(vector, bytes(i)) : dot(original, vector, cols) * (unit / get(values, bytes(k)));
      combine(row, row, image * left, vector, cols);
    }
    for (let j = 0; j < cols; j++) {
      set(out, place(op, i, j), get(row, bytes(j)));
      if (symmetric) set(out, place(op, j, i), get(row, bytes(j)));
    }
  }
  return 0;
}
