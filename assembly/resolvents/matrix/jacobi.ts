// One-sided Jacobi rotations (Hestenes): the one routine behind singular values and eigenvalues.
import { add, bytes, get, get2, mul, set, set2, splat, sub } from '../../base/simd';
import { dot, scale } from '../../base/vector';

function rotate(first: usize, second: usize, cosine: f64, sine: f64, end: usize): void {
  const c = splat(cosine);
  const s = splat(sine);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    const x = get2(first, at);
    const y = get2(second, at);
    set2(first, at, sub(mul(c, x), mul(s, y)));
    set2(second, at, add(mul(s, x), mul(c, y)));
  }
  if (at < end) {
    const x = get(first, at);
    const y = get(second, at);
    set(first, at, cosine * x - sine * y);
    set(second, at, sine * x + cosine * y);
  }
}

/** Makes row `i` orthogonal to each later row in turn. Returns whether any pair was not. */
function sweepRow(matrix: usize, squares: usize, i: i32, rows: i32, cols: i32): bool {
  const first = matrix + bytes(i * cols);
  let turned = false;
  for (let j = i + 1; j < rows; j++) {
    const second = matrix + bytes(j * cols);
    const a = get(squares, bytes(i));
    const b = get(squares, bytes(j));
    const overlap = dot(first, second, cols);
    if (!(overlap * overlap > 1e-30 * abs(a * b) + 1e-200)) continue;
    const zeta = (b - a) / (2 * overlap);
    const tangent = copysign(1 / (abs(zeta) + sqrt(1 + zeta * zeta)), zeta);
    const cosine = 1 / sqrt(1 + tangent * tangent);
    rotate(first, second, cosine, cosine * tangent, bytes(cols));
    set(squares, bytes(i), a - tangent * overlap);
    set(squares, bytes(j), b + tangent * overlap);
    turned = true;
  }
  return turned;
}

/**
 * Turns the rows of a matrix, with rows ≤ cols and entries near 1, into its right singular vectors, and writes the
 * singular values. The vector of a negligible value is zero.
 */
export function singularRows(matrix: usize, values: usize, rows: i32, cols: i32): void {
  for (let sweep = 0, turned = true; ; sweep++) {
    for (let i = 0, row = matrix; i < rows; i++, row += bytes(cols)) set(values, bytes(i), dot(row, row, cols));
    if (!turned || sweep == 40) break;
    turned = false;
    for (let i = 0; i < rows; i++) if (sweepRow(matrix, values, i, rows, cols)) turned = true;
  }
  for (let i = 0, row = matrix; i < rows; i++, row += bytes(cols)) {
    const norm = sqrt(get(values, bytes(i)));
    set(values, bytes(i), norm);
    scale(row, norm < 1e-40 ? 0 : 1 / norm, row, cols);
  }
}
