// Solves with the basis, and changes of its columns in product form.
import { bytes, get, set } from '../base/simd';
import { clear, scale } from '../base/vector';
import { addColumn, append, applyEtas, collect, pack } from './lines';
import { Pivoting } from './record';

/** x ← B⁻¹ x. Outside the factor the basis is the identity, with a minus sign in dual rows. */
export function solveBasis(work: Pivoting, x: usize): void {
  const local = work.local;
  const end = bytes(work.slotCount);
  for (let k: usize = 0; k < end; k += 8) set(local, k, get(x, work.slot(k).at));
  applyEtas(work, work.forward, local);
  applyEtas(work, work.backward, local);
  for (let k: usize = 0; k < end; k += 8) {
    const slot = work.slot(k);
    const p = get(local, slot.pivot);

    if (p != 0) addColumn(work, x, -p * slot.gain, slot.at);
  }
  scale(x + work.split, -1, x + work.split, <i32>((work.end - work.split) >> 3));
  for (let k: usize = 0; k < end; k += 8) set(x, work.slot(k).at, get(local, work.slot(k).pivot));
  clear(local, work.slotCount);
  const before = (work.spent += end + (work.end >> 3));
  applyEtas(work, work.updates, x);
  work.overhead += work.spent - before;
}

/**
 * Replaces column `at` by the one whose solve is `direction`, and updates the basic solution. The unknowns of `at` and
 * `other` then change places.
 */
export function replaceColumn(work: Pivoting, direction: usize, at: usize, other: usize): void {
  for (let k: usize = 0; k < work.end; k += 8) if (get(direction, k) != 0) collect(work, k, get(direction, k));
  const eta = pack(work, at, 1 / get(direction, at));
  eta.other = other;
  append(work, eta);
  applyEtas(work, eta, work.goal);
}
