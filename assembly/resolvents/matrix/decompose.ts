// Eigenvalues of a symmetric matrix, and singular values of any, to within rounding of the largest.
import { add, bytes, get, get2, mul, set, set2, splat, sub } from '../../base/simd';
import { clear, combine, copy, dot, scale } from '../../base/vector';
import { denseAdjoint, denseApply } from '../../linear/dense';
import { binade, peak } from '../common';
import { diagonalise } from './diagonalise';
import { Spectrum } from './spectrum';

/** Replaces x by u such that (I − uuᵀ) x is zero but for its last entry, which is returned (Householder). */
function reflect(x: usize, size: i32): f64 {
  const last = get(x, bytes(size - 1));
  const squares = dot(x, x, size - 1);
  const norm = copysign(sqrt(squares + last * last), last);
  const needed = squares > 1e-200;
  set(x, bytes(size - 1), last + norm);
  scale(x, needed ? 1 / sqrt(norm * (last + norm)) : 0, x, size);
  return needed ? -norm : last;
}

/** out ← row − p·v − q·w. `out` may overlap `row` from below. */
function subtractTwo(out: usize, row: usize, p: f64, v: usize, q: f64, w: usize, end: usize): void {
  const ps = splat(p);
  const qs = splat(q);
  let at: usize = 0;
  for (; at + 24 < end; at += 32) {
    const first = sub(get2(row, at), add(mul(ps, get2(v, at)), mul(qs, get2(w, at))));
    const second = sub(get2(row + at, 16), add(mul(ps, get2(v + at, 16)), mul(qs, get2(w + at, 16))));
    set2(out, at, first);
    set2(out + at, 16, second);
  }
  for (; at < end; at += 8) set(out, at, get(row, at) - (p * get(v, at) + q * get(w, at)));
}

/**
 * Splits the last row and column off a matrix of `count` + 1 rows, and leaves the rest B contiguous:
 *   B ← (I − uuᵀ) B (I − vvᵀ) = B − t vᵀ − u wᵀ,   t = Bv,   w = Bᵀu − (uᵀt) v.
 * v clears the last row and u the last column. They are the same for a symmetric matrix.
 */
function reduceLast(work: Spectrum, count: i32): void {
  const a = work.matrix;
  const width = work.cols - work.rows + count + 1;
  const last = bytes(width - 1);
  const u = work.reflection(count);
  const v = work.array(2);
  const t = work.array(3);
  const w = work.array(4);
  const beside = work.array(1) + bytes(count - 1);
  if (work.symmetric) {
    if (count) store<f64>(beside, reflect(u, count));
    set(work.array(0), bytes(count), get(u, last));
    set(u, last, 0);
  } else set(work.array(0), bytes(count), reflect(u, width));
  if (!count) return;
  copy(v, u, width);
  clear(t, 2 * work.cols + 1);
  denseApply(a, count, width, t, v);
  if (!work.symmetric) {
    for (let i = 0; i < count; i++) set(u, bytes(i), get(a + last, bytes(i * width)) - get(t, bytes(i)) * get(v, last));
    store<f64>(beside, reflect(u, count));
    denseAdjoint(a, count, width, w, u);
  }
  combine(w, work.symmetric ? t : w, -dot(u, t, count), v, width - 1);
  for (let i = 0; i < count; i++) {
    subtractTwo(a + last * i, a + bytes(i * width), get(t, bytes(i)), v, get(u, bytes(i)), w, last);
  }
}

/**
 * Writes the eigenvalues of the matrix at `a` if it is `symmetric`, and otherwise its singular values, in no order.
 * It is stored in full by rows, with rows ≤ cols, and is overwritten. `space` becomes a `Spectrum`.
 */
export function decompose(a: usize, rows: i32, cols: i32, symmetric: bool, values: usize, space: usize): void {
  const work = changetype<Spectrum>(space);
  work.matrix = a;
  work.rows = rows;
  work.cols = cols;
  work.symmetric = i32(symmetric);
  const unit = binade(peak(a, rows * cols));
  scale(a, 1 / unit, a, rows * cols);
  clear(work.array(1), cols + 1);
  for (let count = rows - 1; count >= 0; count--) reduceLast(work, count);
  diagonalise(work, i32.MAX_VALUE);
  for (let at: usize = 0; at < bytes(rows); at += 8) {
    const value = unit * get(work.array(2), at);
    set(values, at, symmetric ? value : abs(value));
  }
}
