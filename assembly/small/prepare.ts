// What depends on the matrices alone: the scales, and the Cholesky factor of P.
import { add, get, get2, mul, set, set2, splat } from '../base/simd';
import { clear, fill, invert, times } from '../base/vector';
import { factorDefinite } from '../factor/definite';
import { NOISE_CEILING } from '../finish/tuning';
import { denseSquares } from '../linear/dense';
import { Small } from './record';

/** Sets the rows' part of `out` to their squared lengths, with the squares of the variables' units in `first`. */
function measureRows(work: Small, out: usize): void {
  clear(out + work.split, work.m);
  denseSquares(work.matrix, work.m, work.n, out + work.split, work.first);
}

/** A row or a column of nothing but what may be noise is not blown up. `second` has the rows' squares as given. */
function isNoise(work: Small, at: usize): bool {
  return get(work.second, at) < NOISE_CEILING * NOISE_CEILING;
}

/** Sets the variables' part of `units` to the squared lengths of the columns, once the rows have unit length. */
function measureColumns(work: Small): void {
  const squares = work.units;
  for (let at = work.split, split = at, end = work.end; at < end; at += 8) {
    const row = work.row(at);
    const weight = splat(isNoise(work, at) ? 1 : 1 / get(work.second, at));
    // An odd length spills into the rows' part, which is set afterwards.
    for (let j: usize = 0; j < split; j += 16) {
      const entries = get2(row, j);
      const kept = v128.and(entries, f64x2.ge(f64x2.abs(entries), splat(NOISE_CEILING)));
      set2(squares, j, add(get2(squares, j), mul(mul(kept, weight), kept)));
    }
  }
}

/** Gives P a unit diagonal, or else A columns of about unit length; and then A rows of unit length. */
export function prepare(work: Small): bool {
  const hessian = work.hessian;
  const units = work.units;
  if (hessian && !factorDefinite(work.cholesky, hessian, work.n, 0)) return false;
  fill(work.first, 1, work.n);
  measureRows(work, work.second);
  if (!hessian) measureColumns(work);
  for (let j: usize = 0; j < work.split; j += 8) {
    const square = get(hessian ? work.line(hessian, j) : units, j);
    set(units, j, square > 0 ? 1 / sqrt(square) : 1);
  }
  times(work.first, units, units, work.n);
  measureRows(work, units);
  for (let at = work.split, end = work.end; at < end; at += 8)
    set(units, at, isNoise(work, at) ? 1 : sqrt(get(units, at)));
  invert(work.scales, units, work.n + work.m);
  return true;
}
