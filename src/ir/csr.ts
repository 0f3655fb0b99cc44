/** Algebra on compressed rows. Every routine takes time linear in what it reads and writes. */
import { claim } from '../input/allowance.js';
import type { Csr } from './map.js';
import { pooledDoubles, pooledInts } from './pool.js';

/** `make`, run on first use only. It is then let go of, with whatever large arrays it holds. */
export function once<T>(make: (() => T) | undefined): () => T {
  let made: T;
  return () => {
    if (make) made = make();
    make = undefined;
    return made;
  };
}

export function allocateCsr(rows: number, count: number): Csr {
  claim(rows / 2 + 1.5 * count);
  return { starts: pooledInts(rows + 1), indices: pooledInts(count), values: pooledDoubles(count) };
}

const SPARE = 4096;

/** A dense vector is about three times as quick for each entry, so a row this long is worth this share of zeros. */
const LEAST_FILLED_ROW = 16;
const MOST_FILLED_SHARE = 0.5;

/** The first `count` entries, which must be all that `starts` refers to. */
export function truncateCsr(csr: Csr, count: number): Csr {
  const { starts, indices, values } = csr;
  if (count === indices.length) return csr;
  // A view is quicker to make, but holds on to the room that was not needed.
  if (indices.length - count < Math.max(SPARE, count / 4))
    return { starts, indices: indices.subarray(0, count), values: values.subarray(0, count) };
  return { starts, indices: indices.slice(0, count), values: values.slice(0, count) };
}

/** The entries that `row` hands to `put` for each row in turn. Room is made for `expected`, and more as needed. */
export function collectCsr(
  rows: number,
  expected: number,
  row: (i: number, put: (column: number, value: number) => void) => void,
): Csr {
  claim(rows / 2 + 1.5 * expected);
  const starts = new Int32Array(rows + 1);
  let indices = new Int32Array(expected);
  let values = new Float64Array(expected);
  let count = 0;
  const put = (column: number, value: number): void => {
    if (count === indices.length) {
      const full = { indices, values };
      (indices = new Int32Array(2 * count + 1)).set(full.indices);
      (values = new Float64Array(2 * count + 1)).set(full.values);
    }
    indices[count] = column;
    values[count++] = value;
  };
  for (let i = 0; i < rows; i++) {
    row(i, put);
    starts[i + 1] = count;
  }
  return truncateCsr({ starts, indices, values }, count);
}

/**
 * Room for a counting sort by `keys`, with `starts[key + 1]` at the first place of `key`. Taking the places in turn
 * with `starts[key + 1]++` leaves `starts` as it should be.
 */
export function buckets(keys: ArrayLike<number>, rows: number, csr = allocateCsr(rows, keys.length)): Csr {
  const starts = csr.starts.fill(0);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  for (let i = 1, total = 0; i <= rows; i++) {
    const count = starts[i];
    starts[i] = total;
    total += count;
  }
  return csr;
}

/** The rows of the result are in order even if those of `csr` are not. It takes the arrays of `room`, if given. */
export function transposeCsr({ starts, indices, values }: Csr, cols: number, room?: Csr): Csr {
  const result = buckets(indices, cols, room);
  const { starts: next, indices: rows, values: moved } = result;
  for (let i = 0, k = 0; i + 1 < starts.length; i++) {
    for (const end = starts[i + 1]; k < end; k++) {
      const place = next[indices[k] + 1]++;
      rows[place] = i;
      moved[place] = values[k];
    }
  }
  return result;
}

/** The nonzeros that `combine` makes of each entry of a square matrix and its mirror image, where either is stored. */
export function withMirror(csr: Csr, combine: (entry: number, mirrored: number, i: number, j: number) => number): Csr {
  const size = csr.starts.length - 1;
  const mirror = transposeCsr(csr, size);
  return collectCsr(size, size, (i, put) => {
    const [end, mirrorEnd] = [csr.starts[i + 1], mirror.starts[i + 1]];
    for (let p = csr.starts[i], q = mirror.starts[i]; p < end || q < mirrorEnd;) {
      const left = p < end ? csr.indices[p] : size;
      const right = q < mirrorEnd ? mirror.indices[q] : size;
      const j = Math.min(left, right);
      const value = combine(left === j ? csr.values[p++] : 0, right === j ? mirror.values[q++] : 0, i, j);
      if (value) put(j, value);
    }
  });
}

/** Sums, in place, the repeats in rows that are in order. */
function mergeRepeats(csr: Csr): Csr {
  const { starts, indices, values } = csr;
  let count = 0;
  for (let i = 1, k = 0; i < starts.length; i++) {
    for (let last = -1, end = starts[i]; k < end; k++) {
      if (indices[k] === last) values[count - 1] += values[k];
      else {
        indices[count] = last = indices[k];
        values[count++] = values[k];
      }
    }
    starts[i] = count;
  }
  return truncateCsr(csr, count);
}

/** Moves for each entry that sorting by insertion may take, before two counting sorts become the cheaper way. */
const MOVES = 16;

/** Sorts each row in place by insertion, which is one pass over rows that are in order. False if it gives up. */
function sortRows({ starts, indices, values }: Csr): boolean {
  let moves = 0;
  for (let i = 1; i < starts.length; i++) {
    for (let first = starts[i - 1], end = starts[i], k = first + 1; k < end; k++) {
      const index = indices[k];
      if (indices[k - 1] <= index) continue;
      const value = values[k];
      let place = k;
      for (; place > first && indices[place - 1] > index; place--) {
        indices[place] = indices[place - 1];
        values[place] = values[place - 1];
      }
      indices[place] = index;
      values[place] = value;
      moves += k - place;
      if (moves > MOVES * end) return false;
    }
  }
  return true;
}

function isTidy({ starts, indices }: Csr): boolean {
  for (let i = 1; i < starts.length; i++) {
    for (let k = starts[i - 1] + 1, end = starts[i]; k < end; k++) if (indices[k - 1] >= indices[k]) return false;
  }
  return true;
}

/** Puts each row in order and sums its repeats. The arrays of `csr` are used up. */
export function tidyCsr(csr: Csr, cols: number): Csr {
  if (isTidy(csr)) return csr;
  return mergeRepeats(sortRows(csr) ? csr : transposeCsr(transposeCsr(csr, cols), csr.starts.length - 1, csr));
}

/** The multiplications in the product of two matrices, which bound its number of entries. */
export function productWork(outer: Csr, { starts }: Csr): number {
  return outer.indices.reduce((work, middle) => work + starts[middle + 1] - starts[middle], 0);
}

export function multiplyCsr(outer: Csr, inner: Csr, cols: number): Csr {
  const rows = outer.starts.length - 1;
  const sums = new Float64Array(cols);
  const seenIn = new Int32Array(cols).fill(-1);
  const product = collectCsr(rows, Math.min(productWork(outer, inner), rows * cols), (i, put) => {
    const touched: number[] = [];
    for (let k = outer.starts[i]; k < outer.starts[i + 1]; k++) {
      const middle = outer.indices[k];
      for (let l = inner.starts[middle]; l < inner.starts[middle + 1]; l++) {
        const j = inner.indices[l];
        if (seenIn[j] !== i) {
          seenIn[j] = i;
          sums[j] = 0;
          touched.push(j);
        }
        sums[j] += outer.values[k] * inner.values[l];
      }
    }
    for (const j of touched) put(j, sums[j]);
  });
  return tidyCsr(product, cols);
}

/** The given rows, in the given order. */
export function pickRows({ starts, indices, values }: Csr, rows: Int32Array): Csr {
  const count = rows.reduce((total, i) => total + starts[i + 1] - starts[i], 0);
  return collectCsr(rows.length, count, (i, put) => {
    for (let k = starts[rows[i]], end = starts[rows[i] + 1]; k < end; k++) put(indices[k], values[k]);
  });
}

/** The same matrix with zeros in the gaps of its long, nearly full rows, which can then be read as dense vectors. */
export function fillGaps(csr: Csr): Csr {
  const { starts, indices, values } = csr;
  const rows = starts.length - 1;
  const gapsOf = (i: number): number => {
    const count = starts[i + 1] - starts[i];
    const gaps = count < LEAST_FILLED_ROW ? 0 : indices[starts[i + 1] - 1] - indices[starts[i]] + 1 - count;
    return gaps <= MOST_FILLED_SHARE * count ? gaps : 0;
  };
  let total = starts[rows];
  for (let i = 0; i < rows; i++) total += gapsOf(i);
  if (total === starts[rows]) return csr;
  const filled = allocateCsr(rows, total);
  for (let i = 0, from = 0, shift = 0; i < rows; i++) {
    const [first, end, gaps] = [starts[i], starts[i + 1], gapsOf(i)];
    // The rows since the last that was filled go in one piece.
    if (gaps || i === rows - 1) {
      filled.indices.set(indices.subarray(from, gaps ? first : end), from + shift);
      filled.values.set(values.subarray(from, gaps ? first : end), from + shift);
      from = end;
    }
    if (gaps) {
      const origin = first + shift - indices[first];
      for (let j = indices[first]; j <= indices[end - 1]; j++) filled.indices[origin + j] = j;
      for (let k = first; k < end; k++) filled.values[origin + indices[k]] = values[k];
    }
    filled.starts[i + 1] = end + (shift += gaps);
  }
  return filled;
}

/** Matrices one below the other, with `rows` in all. */
export function stackCsr(parts: readonly Csr[], rows: number): Csr {
  const total = parts.reduce((sum, part) => sum + part.indices.length, 0);
  const result = allocateCsr(rows, total);
  let row = 0;
  for (const { starts, indices, values } of parts) {
    const offset = result.starts[row];
    result.indices.set(indices, offset);
    result.values.set(values, offset);
    for (let i = 1; i < starts.length; i++) result.starts[++row] = offset + starts[i];
  }
  return result;
}

/** csr·z − minus, for as many rows as `minus` has. */
export function rowValues({ starts, indices, values }: Csr, z: Float64Array, minus: Float64Array): Float64Array {
  return minus.map((entry, i) => {
    let sum = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) sum += values[k] * z[indices[k]];
    return sum - entry;
  });
}
