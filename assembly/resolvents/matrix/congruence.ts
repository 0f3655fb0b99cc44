// Unequal steps for the semidefinite cone and the log determinant. Both change by at most a constant under
// U ↦ DUD for a positive diagonal D, so under the steps tᵢtⱼ their resolvent is the plain one of DUD, with D = t^−½.
import { bytes, get, set } from '../../base/simd';
import { fill, scale, sum } from '../../base/vector';

/** A ← diag(d) A diag(d), which stays exactly symmetric. */
function scaleBothSides(a: usize, d: usize, size: i32): void {
  for (let i: usize = 0, end = bytes(size); i < end; i += 8, a += end) {
    for (let j: usize = 0; j < end; j += 8) set(a, j, get(a, j) * (get(d, i) * get(d, j)));
  }
}

/** A ← DAD, or D⁻¹AD⁻¹ on the way `back`. D is relative to the first step, and is written to `d`. */
export function followSteps(a: usize, size: i32, steps: usize, back: bool, d: usize): void {
  let unequal = false;
  for (let i = 0; i < size; i++) {
    const root = sqrt(sqrt(get(steps, bytes(i * size + i)) / get(steps, 0)));
    set(d, bytes(i), back ? root : 1 / root);
    if (root != 1) unequal = true;
  }
  if (unequal) scaleBothSides(a, d, size);
}

/** Replaces entry (i, j) by rᵢrⱼ/Σr, where r, which is written to `sums`, holds the sums of the rows. */
export function gradeCongruence(values: usize, size: i32, sums: usize): void {
  for (let i = 0; i < size; i++) set(sums, bytes(i), sum(values + bytes(i * size), size));
  const total = sum(sums, size);
  if (total > 0) scale(sums, 1 / sqrt(total), sums, size);
  fill(values, 1, size * size);
  scaleBothSides(values, sums, size);
}
