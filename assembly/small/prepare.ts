// What depends on the matrices alone: the scales, and the Cholesky factor of P.
import { get, set } from '../base/simd';
import { clear, dot, fill } from '../base/vector';
import { factorDefinite } from '../factor/definite';
import { NOISE_CEILING } from '../finish/tuning';
import { Small } from './record';

/** The square of a row's length, with the variables in equilibrated units. `first` holds 1 over their scales. */
function squaredLength(work: Small, at: usize): f64 {
  const row = work.row(at);
  let squares: f64 = 0;
  for (let j: usize = 0, split = work.split; j < split; j += 8) {
    const entry = get(row, j) * get(work.first, j);
    squares += entry * entry;
  }
  return squares;
}

/** A row or a column of nothing but what may be noise is not blown up. */
function scaleRows(work: Small): void {
  for (let at = work.split, end = work.end; at < end; at += 8) {
    const noise = dot(work.row(at), work.row(at), work.n) < NOISE_CEILING * NOISE_CEILING;
    set(work.scales, at, noise ? 1 : 1 / sqrt(squaredLength(work, at)));
  }
}

function scaleColumns(work: Small): void {
  const squares = work.scales;
  const split = work.split;
  clear(squares, work.n);
  for (let at = split, end = work.end; at < end; at += 8) {
    const row = work.row(at);
    const scale = get(work.scales, at);
    for (let j: usize = 0; j < split; j += 8) {
      const entry = abs(get(row, j)) < NOISE_CEILING ? 0 : get(row, j) * scale;
      set(squares, j, get(squares, j) + entry * entry);
    }
  }
}

/** Gives P a unit diagonal, or else A columns of about unit length; and then A rows of unit length. */
export function prepare(work: Small): bool {
  const hessian = work.hessian;
  if (hessian && !factorDefinite(work.cholesky, hessian, work.n, 0)) return false;
  if (!hessian) {
    fill(work.first, 1, work.n);
    scaleRows(work);
    scaleColumns(work);
  }
  for (let j: usize = 0; j < work.split; j += 8) {
    const square = get(hessian ? work.line(hessian, j) : work.scales, j);
    set(work.scales, j, square > 0 ? sqrt(square) : 1);
    set(work.first, j, 1 / get(work.scales, j));
  }
  scaleRows(work);
  return true;
}
