/** What an elimination leaves of the rows. All indices are flat. */
import { allocateCsr, truncateCsr } from '../../ir/csr.js';
import type { Csr } from '../../ir/map.js';
import { pooledBytes, pooledInts } from '../../ir/pool.js';
import { type Elimination, MERGED, STRIPPED, WHOLE } from './eliminate.js';

/** The variables, and the rows that stay. */
export function keptIndices({ states }: Elimination): Int32Array {
  const kept = pooledInts(states.length);
  let count = 0;
  for (let k = 0; k < states.length; k++) if (states[k] < MERGED) kept[count++] = k;
  return kept.subarray(0, count);
}

/** A 1 for each variable or row that has taken a bound. */
export function tightenedMarks({ states, log }: Elimination): Uint8Array {
  const marks = pooledBytes(states.length);
  for (let at = 0; at < log.length; at++) marks[log[at].target] = 1;
  return marks;
}

export function countKept({ states }: Elimination, from: number, to: number): number {
  let count = 0;
  for (let k = from; k < to; k++) count += +(states[k] < MERGED);
  return count;
}

/** For the rows from `from` up to `to`: their terms in fixed variables, less their `constant`. */
export function writeOffsets(
  found: Elimination,
  offsets: Float64Array,
  from: number,
  to: number,
  constant?: Float64Array,
): void {
  for (let row = from; row < to; row++)
    offsets[row] = (found.states[row] === STRIPPED ? found.measure(row) : 0) - (constant ? constant[row - from] : 0);
}

/** The `kept` rows of a matrix that begins at row `top` and column `left`, without what they were stripped of. */
export function keptRows(found: Elimination, csr: Csr, kept: Int32Array, top: number, left: number): Csr {
  const { starts, indices, values } = csr;
  const rest = allocateCsr(kept.length, values.length);
  const { indices: columns, values: entries } = rest;
  let count = 0;
  for (let at = 0; at < kept.length; rest.starts[++at] = count) {
    const whole = found.states[kept[at]] === WHOLE;
    for (let k = starts[kept[at] - top], end = starts[kept[at] - top + 1]; k < end; k++) {
      if (!whole && found.isFixed(left + indices[k])) continue;
      columns[count] = indices[k];
      entries[count++] = values[k];
    }
  }
  return truncateCsr(rest, count);
}
