// LDLᵀ of one panel, without exchanges.
//
// In exact arithmetic pivot j of a quasi-definite matrix has a known sign and a size of at least dⱼ. Its rounding
// error is about ε times its magnitude, the sum of the sizes of its terms. Every pivot is enlarged by about that much,
// which amounts to a larger dⱼ: a solve then falls short where it is unsure, and repeating it on the residual converges.
// A pivot that does not stand clear of the error is replaced and counted. One that is wrong by much more shows that H
// is slightly indefinite, or that errors are feeding on each other, and calls for a new attempt with a wider margin.
// Pivot, magnitude and dⱼ all scale alike, so diagonal scaling of K changes no decision.
import { bytes, get, set } from '../base/simd';
import { combine } from '../base/vector';
import { DEPTH } from '../resolvents/matrix/tiles';
import { Elimination, Panel } from './panel';
import { SCALAR_WORK } from './tuning';
import { subtractProduct } from './update';

export const LOST: f64 = 1e-15;
/** Rounding alone seldom puts a pivot this share of its magnitude on the wrong side. */
const GROSS: f64 = 1e-13;

/** Settles the pivot of column `k`, which has had all its updates, and returns its inverse. */
export function takePivot(work: Elimination, panel: Panel, k: i32, diagonal: usize): f64 {
  const label = panel.label(k);
  const sign = work.sign(label);
  const magnitude = get(work.magnitudes, label);
  const margin = work.margin * magnitude;
  let size = sign * load<f64>(diagonal);
  if (!(size > LOST * magnitude)) {
    work.repaired++;
    work.failed |= i32(!(size > -max(margin, GROSS * magnitude)));
    size = max(abs(size), get(work.shifts, label));
  }
  size += margin;
  const inverse = sign / size;
  set(panel.pivots, bytes(k), sign * size);
  set(work.inverses, label, inverse);
  return inverse;
}

/** Turns the double at `at` into an entry of L, and returns the term that it takes from the pivot of its row. */
export function divideEntry(work: Elimination, at: usize, row: usize, inverse: f64): f64 {
  const entry = load<f64>(at);
  const term = entry * inverse * entry;
  store<f64>(at, entry * inverse);
  set(work.magnitudes, row, get(work.magnitudes, row) + abs(term));
  return term;
}

/** Updates `count` columns from row `to` of `panel` on, in the panel being formed, with its columns [from, until). */
export function updateFrom(work: Elimination, panel: Panel, from: i32, until: i32, to: i32, count: i32): bool {
  const source = panel.origin(from) + bytes(to);
  const weights = panel.pivots + bytes(from);
  const rows = panel.rows + 4 * to;
  return subtractProduct(
    work,
    rows,
    panel.height - to,
    count,
    source,
    panel.stride(from),
    panel.shrink,
    weights,
    until - from,
  );
}

/** A chain goes in blocks of DEPTH columns, each in strips of four. Returns false if the budget ran out first. */
export function factorPanel(work: Elimination, panel: Panel): bool {
  const width = panel.width;
  for (let k = work.column; k < width; k = ++work.column) {
    const diagonal = work.diagonal(panel.label(k));
    if (k && panel.shrink) {
      const behind = k % DEPTH || DEPTH;
      const count = behind == DEPTH ? width - k : min(4, width - k);
      if (!(k & 3) && !updateFrom(work, panel, k - behind, k, k, count)) return false;
      for (let j = k & ~3; j < k; j++) {
        const column = panel.origin(j) + bytes(k);
        combine(diagonal, diagonal, -load<f64>(column) * get(panel.pivots, bytes(j)), column, panel.height - k);
      }
    }
    const inverse = takePivot(work, panel, k, diagonal);
    for (let i = max(k, panel.top()) + 1, at = diagonal + 8, height = panel.height; i < height; i++, at += 8) {
      divideEntry(work, at, panel.label(i), inverse);
    }
    work.budget -= SCALAR_WORK * panel.height;
  }
  return true;
}
