// LDLᵀ of one panel, without exchanges.
//
// In exact arithmetic pivot j of a quasi-definite matrix has a known sign and a size of at least dⱼ. Its rounding
// error is about ε times its magnitude, the sum of the sizes of its terms. A pivot that does not stand clear of that
// error is replaced by a larger one, which amounts to a larger dⱼ. Pivot, magnitude and dⱼ all scale alike, so
// diagonal scaling of K changes no decision.
import { bytes, get, set } from '../simd';
import { combine } from '../vector';
import { Elimination, Panel } from './panel';
import { DEPTH, subtractProduct } from './update';

export const LOST: f64 = 1e-15;
const REPLACED: f64 = 1e-13;

/** Turns column `k`, which has had all its updates, into a column of L. */
function divide(work: Elimination, panel: Panel, k: i32, diagonal: usize): void {
  const magnitudes = work.magnitudes;
  const label = panel.label(k);
  const sign = work.sign(label);
  const magnitude = get(magnitudes, label);
  let size = sign * load<f64>(diagonal);
  if (!(size > LOST * magnitude)) {
    size = max(max(-size, REPLACED * magnitude), get(work.shifts, label));
    work.repaired++;
  }
  const inverse = sign / size;
  set(panel.pivots, bytes(k), sign * size);
  store<f64>(diagonal, inverse);
  const end = panel.rows + 4 * panel.height;
  for (let row = panel.rows + 4 * max(k, panel.top()) + 4, at = diagonal + 8; row < end; row += 4, at += 8) {
    const entry = load<f64>(at);
    const below = load<usize>(row);
    store<f64>(at, entry * inverse);
    set(magnitudes, below, get(magnitudes, below) + abs(entry * inverse * entry));
  }
}

/** Updates `count` columns from row `to` of `panel` on, in the panel being formed, with its columns [from, until). */
export function updateFrom(work: Elimination, panel: Panel, from: i32, until: i32, to: i32, count: i32): void {
  const source = panel.origin(from) + bytes(to);
  const weights = panel.pivots + bytes(from);
  const rows = panel.rows + 4 * to;
  subtractProduct(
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

/** A chain goes in blocks of DEPTH columns, each in strips of four. */
export function factorPanel(work: Elimination, panel: Panel): void {
  const width = panel.width;
  for (let k = 0; k < width; k++) {
    const diagonal = work.diagonal(panel.label(k));
    if (k && panel.shrink) {
      const within = k % DEPTH;
      if (!within) updateFrom(work, panel, k - DEPTH, k, k, width - k);
      else if (!(k & 3)) updateFrom(work, panel, k - within, k, k, min(4, width - k));
      for (let j = k & ~3; j < k; j++) {
        const column = panel.origin(j) + bytes(k);
        combine(diagonal, diagonal, -load<f64>(column) * get(panel.pivots, bytes(j)), column, panel.height - k);
      }
    }
    divide(work, panel, k, diagonal);
  }
}
