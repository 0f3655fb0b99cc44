/** Rows of a QP that touch one variable become bounds on it, which its resolvent keeps exactly and for free. */
import type { BoundMap, Csr } from '../ir/map.js';
import { csrMap } from '../linear/build.js';

/** What depends on the matrix alone. */
export interface Singletons {
  readonly A: BoundMap;
  /** For each row, the column of its only nonzero entry (or −1) and that entry. */
  readonly columns: Int32Array;
  readonly entries: Float64Array;
  /** The matrix without the rows that were folded last time. */
  rest?: { readonly kept: Int32Array; readonly map: BoundMap };
}

export interface Sides {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface Rows {
  readonly count: number;
  /** The rows that stay rows, their matrix and their bounds. */
  readonly kept: Int32Array;
  readonly map: BoundMap;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly box?: Sides;
  /** A multiplier for every row and bound, from those of the kept rows and the box's normal vector. */
  multipliers(ofKept: Float64Array | undefined, normal: Float64Array): { y: Float64Array; z: Float64Array };
}

export function singletonsOf(A: BoundMap): Singletons {
  const columns = new Int32Array(A.size).fill(-1);
  const entries = new Float64Array(A.size);
  const csr = A.entries?.();
  for (let row = 0; csr && row < A.size; row++) {
    const first = csr.starts[row];
    if (csr.starts[row + 1] !== first + 1 || !csr.values[first]) continue;
    columns[row] = csr.indices[first];
    entries[row] = csr.values[first];
  }
  return { A, columns, entries };
}

function keepRows({ starts, indices, values }: Csr, kept: Int32Array, cols: number): BoundMap {
  const keptStarts = new Int32Array(kept.length + 1);
  for (let at = 0; at < kept.length; at++)
    keptStarts[at + 1] = keptStarts[at] + starts[kept[at] + 1] - starts[kept[at]];
  const count = keptStarts[kept.length];
  const rest = { starts: keptStarts, indices: new Int32Array(count), values: new Float64Array(count) };
  for (let at = 0, to = 0; at < kept.length; at++) {
    for (let from = starts[kept[at]]; to < keptStarts[at + 1]; from++, to++) {
      rest.indices[to] = indices[from];
      rest.values[to] = values[from];
    }
  }
  return csrMap(rest, kept.length, cols);
}

function differs(a: Int32Array, b: Int32Array): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return true;
  return false;
}

export function foldRows(singletons: Singletons, lower: Float64Array, upper: Float64Array, bounds?: Sides): Rows {
  const { A, columns, entries } = singletons;
  const { size: count, cols: n } = A;
  const sides = new Float64Array(2 * n).fill(-Infinity, 0, n).fill(Infinity, n);
  const box = bounds ?? { lower: sides.subarray(0, n), upper: sides.subarray(n) };
  // The row behind each variable's lower bound, then behind its upper one.
  const sources = new Int32Array(2 * n + count).fill(-1);
  const all = sources.subarray(2 * n);
  let length = 0;
  for (let row = 0; row < count; row++) {
    const j = columns[row];
    const entry = entries[row];
    const low = j < 0 ? 0 : (entry > 0 ? lower[row] : upper[row]) / entry;
    const high = j < 0 ? 0 : (entry > 0 ? upper[row] : lower[row]) / entry;
    // A row that contradicts the box stays a row, for the solver to find the certificate.
    if (j < 0 || low > box.upper[j] || high < box.lower[j] || low === Infinity || high === -Infinity) {
      all[length++] = row;
      continue;
    }
    if (low > box.lower[j]) {
      box.lower[j] = low;
      sources[j] = row;
    }
    if (high < box.upper[j]) {
      box.upper[j] = high;
      sources[n + j] = row;
    }
  }
  const kept = all.subarray(0, length);
  const known = singletons.rest?.kept;
  if (!known || known.length !== length || differs(kept, known)) {
    singletons.rest = { kept, map: length < count && A.entries ? keepRows(A.entries(), kept, n) : A };
  }
  const pick = (values: Float64Array): Float64Array => {
    const picked = new Float64Array(length);
    for (let at = 0; at < length; at++) picked[at] = values[kept[at]];
    return picked;
  };
  const multipliers: Rows['multipliers'] = (ofKept, normal) => {
    const y = new Float64Array(count);
    const z = new Float64Array(n);
    for (let at = 0; ofKept && at < length; at++) y[kept[at]] = ofKept[at];
    for (let j = 0; j < n; j++) {
      const row = sources[normal[j] > 0 ? n + j : j];
      if (normal[j] && row >= 0) y[row] = normal[j] / entries[row];
      else if (bounds) z[j] = normal[j];
    }
    return { y, z };
  };
  const map = singletons.rest?.map ?? A;
  return {
    count,
    kept,
    map,
    lower: pick(lower),
    upper: pick(upper),
    box: bounds || length < count ? box : undefined,
    multipliers,
  };
}
