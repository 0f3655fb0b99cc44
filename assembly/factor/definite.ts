// Tests of a matrix that is stored in full, by rows.
import { bytes, get, set } from '../base/simd';
import { copy, dot } from '../base/vector';
import { solveLower } from './triangle';
import { LEAST_CURVATURE, MOST_ASYMMETRY } from './tuning';

/** Whether its diagonal is positive, and it is symmetric up to rounding. Writes the diagonal to `diagonal`. */
export function isPlainlySymmetric(diagonal: usize, matrix: usize, size: i32): bool {
  const end = bytes(size);
  for (let i: usize = 0; i < end; i += 8) {
    set(diagonal, i, get(matrix + i * size, i));
    if (!(get(diagonal, i) > 0)) return false;
  }
  // Sixteen columns at a time, so that their mirror images stay in the cache.
  for (let left: usize = 0; left < end; left += 128) {
    for (let i = left; i < end; i += 8) {
      const allowed = MOST_ASYMMETRY * MOST_ASYMMETRY * get(diagonal, i);
      for (let j = left, right = min(left + 128, i); j < right; j += 8) {
        const asymmetry = get(matrix + i * size, j) - get(matrix + j * size, i);
        if (asymmetry * asymmetry > allowed * get(diagonal, j)) return false;
      }
    }
  }
  return true;
}

/**
 * Writes the rows of the Cholesky factor of a small matrix whose diagonal is raised by the share `slack`, with 1 over
 * each diagonal entry in its place. False unless that matrix is symmetric and definite beyond doubt.
 */
export function factorDefinite(out: usize, matrix: usize, size: i32, slack: f64): bool {
  if (!isPlainlySymmetric(out, matrix, size)) return false;
  for (let i: usize = 0, end = bytes(size); i < end; i += 8) {
    const given = matrix + i * size;
    const row = out + i * size;
    const before = <i32>(i >> 3);
    copy(row, given, before);
    solveLower(out, size, before, row);
    const pivot = get(given, i) * (1 + slack) - dot(row, row, before);
    if (!(pivot > LEAST_CURVATURE * get(given, i))) return false;
    set(row, i, 1 / sqrt(pivot));
  }
  return true;
}
