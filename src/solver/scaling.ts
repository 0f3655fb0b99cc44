/**
 * A first scaling of the rows of a sparse L whose entries span many orders of magnitude. The engine equilibrates by
 * norms, which cannot see a small entry beside a large one; means of logarithms can (Curtis and Reid's scaling).
 */
import type { System } from '../factor/system.js';

/** Entries within this ratio of one another need none of this. */
const NARROW = 1e3;
const PASSES = 10;
/** A larger dense matrix has so many entries in each row and column that norms are enough. */
const SMALL_DENSE = 1e4;
/** Past this many entries the lists below would cost too much memory. */
const MOST_ENTRIES = 2e6;

function isWide({ coupling }: System): boolean {
  if (coupling.reduce((sum, { map }) => sum + map.cost, 0) > MOST_ENTRIES) return false;
  let least = Infinity;
  let most = 0;
  for (const { map } of coupling) {
    if (map.writeDense && map.cost > SMALL_DENSE) return false;
    const values = map.scalar === undefined ? (map.entries?.().values ?? []) : [map.scalar];
    for (let k = 0; k < values.length; k++) {
      const size = Math.abs(values[k]);
      if (size > most) most = size;
      if (size < least && size) least = size;
    }
  }
  return most > NARROW * least;
}

export function rowWeights(system?: System): Float64Array | undefined {
  if (!system || !isWide(system)) return undefined;
  const { n, m, coupling } = system;
  const rows: number[] = [];
  const cols: number[] = [];
  const logs: number[] = [];
  const counts = new Float64Array(m + n);
  for (const { row, col, map } of coupling) {
    const { starts, indices, values } = map.entries?.() ?? { starts: [], indices: [], values: [] };
    for (let i = 0; i < map.size; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        if (!values[k]) continue;
        counts[row + i]++;
        counts[m + col + indices[k]]++;
        rows.push(row + i);
        cols.push(m + col + indices[k]);
        logs.push(Math.log(Math.abs(values[k])));
      }
    }
  }
  // log|L_ij| ≈ level[i] + level[m + j], fitted for each side in turn.
  const level = new Float64Array(m + n);
  const fit = (own: number[], other: number[], from: number, to: number): void => {
    level.fill(0, from, to);
    for (let k = 0; k < logs.length; k++) level[own[k]] += (logs[k] - level[other[k]]) / counts[own[k]];
  };
  for (let pass = 0; pass < PASSES; pass++) {
    fit(cols, rows, m, m + n);
    fit(rows, cols, 0, m);
  }
  return level.slice(0, m).map((entry) => Math.exp(-2 * Math.min(Math.max(entry, -100), 100)));
}
