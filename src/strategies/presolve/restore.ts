/** Takes values and multipliers between the rows that an elimination has dropped and those that stand for them. */
import { type Elimination, IMPLIED, MERGED, WHOLE } from './eliminate.js';

/** Adds to `g` a multiple of the row's entries that no kept row stands for. */
function addRow(found: Elimination, g: Float64Array, row: number, multiple: number): void {
  const state = found.states[row];
  if (!multiple || state <= WHOLE) return;
  const { starts, indices, values } = found.csr;
  const i = row - found.n;
  for (let k = starts[i]; k < starts[i + 1]; k++) {
    if (state === IMPLIED || found.isFixed(indices[k])) g[indices[k]] += multiple * values[k];
  }
}

/** The same for every row, with `sign` times its multiplier in `y`. */
export function addRows(found: Elimination, g: Float64Array, y: Float64Array, sign: number): void {
  for (let row = found.n; row < y.length; row++) addRow(found, g, row, sign * y[row]);
}

/** A copy of `point` in which the multipliers of merged rows are added to those of the rows that took their bounds. */
export function mergeMultipliers({ n, log }: Elimination, point: Float64Array): Float64Array {
  const merged = point.slice();
  for (let at = 0; at < log.length; at++) {
    const { row, target, factor, side } = log[at];
    if (target >= n && point[row] * factor * side > 0) merged[target] += factor * point[row];
  }
  return merged;
}

/** Gives the dropped rows their values at `point`, and all rows their `offsets`. */
export function restoreValues(
  { n, csr, states }: Elimination,
  point: Float64Array,
  partner: Float64Array,
  offsets?: Float64Array,
): void {
  const { starts, indices, values } = csr;
  for (let row = n; row < states.length; row++) {
    if (states[row] >= MERGED) {
      for (let k = starts[row - n]; k < starts[row - n + 1]; k++) partner[row] += values[k] * point[indices[k]];
    }
    partner[row] += offsets ? offsets[row] : 0;
  }
}

/**
 * Given flat normals `g` to the variables' bounds and multipliers `y` of the kept rows, hands the weight on each
 * bound back to the row that it came from, last first. g + Lᵀy stays as it is.
 */
export function restoreMultipliers(found: Elimination, g: Float64Array, y: Float64Array): void {
  const { n, log } = found;
  let at = log.length - 1;
  for (; at >= 0 && log[at].target >= n; at--) {
    const { row, target, factor, side } = log[at];
    if (y[target] * side <= 0) continue;
    y[row] = y[target] / factor;
    y[target] = 0;
  }
  if (found.rounds) addRows(found, g, y, -1);
  while (at >= 0) {
    // A row that fixed several variables takes the least multiplier that frees them all.
    const { row } = log[at];
    let freed = -1;
    for (; at >= 0 && log[at].row === row; at--) {
      const { target, factor, side } = log[at];
      if (!(g[target] * side > 0 && Math.abs(g[target] / factor) > Math.abs(y[row]))) continue;
      y[row] = g[target] / factor;
      freed = target;
    }
    addRow(found, g, row, -y[row]);
    if (freed >= 0) g[freed] = 0;
  }
}
