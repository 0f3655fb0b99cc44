// Solves with the first `count` rows of a lower triangle T that holds 1 over its diagonal. Its rows start `stride`
// entries apart, or are packed end to end if that is 0.
import { bytes, get, set } from '../base/simd';
import { combine, dot } from '../base/vector';

/** On a shorter row, a call takes longer than the arithmetic. */
const LONG_ROW = 16;

export function rowOf(triangle: usize, stride: i32, k: i32): usize {
  return triangle + bytes(stride ? k * stride : (k * (k + 1)) >> 1);
}

/** u ← T⁻¹u */
export function solveLower(triangle: usize, stride: i32, count: i32, u: usize): void {
  for (let k = 0; k < count; k++) {
    const row = rowOf(triangle, stride, k);
    const end = bytes(k);
    let rest = get(u, end);
    if (k >= LONG_ROW) rest -= dot(row, u, k);
    else for (let at: usize = 0; at < end; at += 8) rest -= get(row, at) * get(u, at);
    set(u, end, rest * get(row, end));
  }
}

/** u ← T⁻ᵀu */
export function solveUpper(triangle: usize, stride: i32, count: i32, u: usize): void {
  for (let k = count - 1; k >= 0; k--) {
    const row = rowOf(triangle, stride, k);
    const entry = get(u, bytes(k)) * get(row, bytes(k));
    set(u, bytes(k), entry);
    if (k >= LONG_ROW) combine(u, u, -entry, row, k);
    else for (let at: usize = 0, end = bytes(k); at < end; at += 8) set(u, at, get(u, at) - entry * get(row, at));
  }
}
