// Products of dense matrices, stored by rows.
import { bytes, get, set } from '../../base/simd';
import { combine } from '../../base/vector';
import { DEPTH, tiles } from './tiles';

/** The values are 0, 1 and 2, so they combine as a mask. */
export const enum Form {
  Plain,
  /** Aᵀ is what is stored. */
  Transposed,
  /** The result is symmetric, so its lower triangle is computed and mirrored. */
  Symmetric,
}

/**
 * C += A diag(weights) B, where C is rows × cols and B is depth × cols. Without `weights` they are ones. `scratch`
 * holds 4·cols + 256 doubles. Up to three doubles past the end of B are read and ignored.
 */
export function addMatrixProduct(
  c: usize,
  a: usize,
  b: usize,
  rows: i32,
  cols: i32,
  depth: i32,
  form: Form,
  weights: usize,
  scratch: usize,
): void {
  const down = form & Form.Transposed ? 1 : depth;
  const across = form & Form.Transposed ? rows : 1;
  const out = scratch + bytes(4 * DEPTH);
  for (let first = 0; first < depth; first += DEPTH) {
    for (let i = 0; i < rows; i += 4) {
      const height = min(4, rows - i);
      let end = scratch;
      for (let k = first; k < min(first + DEPTH, depth); k++, end += 32) {
        const weight = weights ? get(weights, bytes(k)) : 1;
        for (let r = 0; r < height; r++) set(end, bytes(r), weight * get(a, bytes((i + r) * down + k * across)));
      }
      const width = form & Form.Symmetric ? i + height : cols;
      const span = bytes((width + 3) & ~3);
      tiles(out, span, b + bytes(first * cols), bytes(cols), 0, scratch, end);
      for (let r = 0; r < height; r++) {
        const row = c + bytes((i + r) * cols);
        combine(row, row, 1, out + span * r, width);
      }
    }
  }
  for (let i = 0; form & Form.Symmetric && i < rows; i++) {
    for (let j = 0; j < i; j++) set(c, bytes(j * cols + i), get(c, bytes(i * cols + j)));
  }
}

/** out ← Aᵀ, where A is rows × cols. */
export function transpose(out: usize, a: usize, rows: i32, cols: i32): void {
  for (let j = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++, out += 8) store<f64>(out, get(a, bytes(i * cols + j)));
  }
}
