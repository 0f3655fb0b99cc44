/**
 * A first scaling of the rows of a sparse L whose entries span many orders of magnitude. The engine equilibrates by
 * norms, which cannot see a small entry beside a large one; means of logarithms can (Curtis and Reid's scaling).
 * They would also follow rounding noise, so entries that are too small to matter are left out of the means.
 */
import { FAINT_ENTRY } from '../ir/dominance.js';
import { entriesOf } from '../ir/pieces.js';
import type { System } from '../ir/system.js';
import {
  LOG_SCALING_LEAST_RATIO,
  LOG_SCALING_MOST_DENSE_ENTRIES,
  LOG_SCALING_MOST_ENTRIES,
  LOG_SCALING_PASSES,
} from '../ir/tuning.js';

const LOG_FAINT = Math.log(FAINT_ENTRY);

function isWide({ coupling }: System): boolean {
  if (coupling.reduce((sum, { map }) => sum + map.cost, 0) > LOG_SCALING_MOST_ENTRIES) return false;
  let least = Infinity;
  let most = 0;
  for (const { map } of coupling) {
    if (map.writeDense && map.cost > LOG_SCALING_MOST_DENSE_ENTRIES) return false;
    const values = map.scalar === undefined ? entriesOf(map).values : Float64Array.of(map.scalar);
    for (let k = 0; k < values.length; k++) {
      const size = Math.abs(values[k]);
      if (size > most) most = size;
      if (size < least && size) least = size;
    }
  }
  return most > LOG_SCALING_LEAST_RATIO * least;
}

/** The nonzero entries of L. Columns are numbered after the rows. */
interface Entries {
  readonly rows: Int32Array;
  readonly cols: Int32Array;
  readonly logs: Float64Array;
  /** 1 for those that the fit follows, and 0 for those that are too small to matter. */
  readonly heeded: Uint8Array;
}

/**
 * Heeds an entry unless, as scaled so far, it is faint both in its row and in its column. Small units make a whole row
 * or column small, whereas rounding noise for a zero is small in both.
 */
function heed({ rows, cols, logs, heeded }: Entries, levels: Float64Array, counts: Float64Array): void {
  const peaks = levels.map(() => -Infinity);
  for (let k = 0; k < logs.length; k++) {
    const scaled = logs[k] - levels[rows[k]] - levels[cols[k]];
    if (scaled > peaks[rows[k]]) peaks[rows[k]] = scaled;
    if (scaled > peaks[cols[k]]) peaks[cols[k]] = scaled;
  }
  counts.fill(0);
  for (let k = 0; k < logs.length; k++) {
    const least = Math.min(peaks[rows[k]], peaks[cols[k]]) + LOG_FAINT;
    heeded[k] = +(logs[k] - levels[rows[k]] - levels[cols[k]] > least);
    counts[rows[k]] += heeded[k];
    counts[cols[k]] += heeded[k];
  }
}

/** Sets `levels` from `from` to `to`, those of the entries' `own` side, to the means of what the `other` leaves. */
function fit(
  levels: Float64Array,
  counts: Float64Array,
  { logs, heeded }: Entries,
  own: Int32Array,
  other: Int32Array,
  from: number,
  to: number,
): void {
  levels.fill(0, from, to);
  for (let k = 0; k < logs.length; k++) if (heeded[k]) levels[own[k]] += logs[k] - levels[other[k]];
  for (let j = from; j < to; j++) levels[j] /= counts[j] || 1;
}

export function rowWeights(system?: System): Float64Array | undefined {
  if (!system || !isWide(system)) return undefined;
  const { n, m, coupling } = system;
  const most = coupling.reduce((sum, { map }) => sum + entriesOf(map).values.length, 0);
  const [rows, cols, logs] = [new Int32Array(most), new Int32Array(most), new Float64Array(most)];
  const counts = new Float64Array(m + n);
  let count = 0;
  for (const { row, col, map } of coupling) {
    const { starts, indices, values } = entriesOf(map);
    for (let i = 0; i < map.size; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        if (!values[k]) continue;
        rows[count] = row + i;
        cols[count] = m + col + indices[k];
        logs[count++] = Math.log(Math.abs(values[k]));
      }
    }
  }
  const entries = { rows, cols, logs: logs.subarray(0, count), heeded: new Uint8Array(count) };
  // log|L_ij| ≈ levels[i] + levels[m + j], fitted for each side in turn.
  const levels = new Float64Array(m + n);
  for (let pass = 0; pass < LOG_SCALING_PASSES; pass++) {
    if (pass % 4 === 0) heed(entries, levels, counts);
    fit(levels, counts, entries, cols, rows, m, m + n);
    fit(levels, counts, entries, rows, cols, 0, m);
  }
  return levels.slice(0, m).map((level) => Math.exp(-2 * Math.min(Math.max(level, -100), 100)));
}
