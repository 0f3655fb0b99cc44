// Solves with the first `count` rows of a lower triangle T that holds 1 over its diagonal. Its rows start `stride`
// entries apart, or are packed end to end if that is 0.
import { bytes, get, set } from '../base/simd';
import { combine, dot } from '../base/vector';

export function rowOf(triangle: usize, stride: i32, k: i32): usize {
  return triangle + bytes(stride ? k * stride : (k * (k + 1)) >> 1);
}

/** u ← T⁻¹u */
export function solveLower(triangle: usize, stride: i32, count: i32, u: usize): void {
  for (let k = 0; k < count; k++) {
    const row = rowOf(triangle, stride, k);
    set(u, bytes(k), (get(u, bytes(k)) - dot(row, u, k)) * get(row, bytes(k)));
  }
}

/** u ← T⁻ᵀu */
export function solveUpper(triangle: usize, stride: i32, count: i32, u: usize): void {
  for (let k = count - 1; k >= 0; k--) {
    const row = rowOf(triangle, stride, k);
    const entry = get(u, bytes(k)) * get(row, bytes(k));
    set(u, bytes(k), entry);
    combine(u, u, -entry, row, k);
  }
}
