// Vectors that are stored whole where they are dense, so that one code serves dense and sparse problems.
import { bytes, get, int, set, setInt } from '../base/simd';
import { combine } from '../base/vector';
import { Eta, Line, Pivoting } from './record';

export function placeOf(line: Line, k: i32): usize {
  return line.first + bytes(line.indices ? int(line.indices, k) : k);
}

/** out += factor·line */
export function addLine(work: Pivoting, out: usize, factor: f64, line: Line): void {
  const count = line.count;
  const indices = line.indices;
  const values = line.values;
  out += line.first;
  work.spent += 6 + (indices ? 1.2 : 0.35) * count;
  if (!indices) return combine(out, out, factor, values, count);
  for (let k = 0; k < count; k++) {
    const at = bytes(int(indices, k));
    set(out, at, get(out, at) + factor * get(values, bytes(k)));
  }
}

/** out += factor·(column j of the matrix) */
export function addColumn(work: Pivoting, out: usize, factor: f64, at: usize): void {
  for (let line = work.coordinate(at).lines; line; line = line.next) addLine(work, out, factor, line);
}

/** Takes the elimination steps from `from` up to `to`. */
export function applyEtas(work: Pivoting, from: usize, to: usize, x: usize): void {
  work.spent += (to - from) >> 4;
  for (; from < to; from += offsetof<Eta>()) {
    const eta = changetype<Eta>(from);
    const own = get(x, eta.pivot);
    if (own == 0 && get(x, eta.other) == 0) continue;
    const t = own * eta.inverse;
    if (t != 0) addLine(work, x, -t, eta.line);
    set(x, eta.pivot, get(x, eta.other));
    set(x, eta.other, t);
  }
}

/** Adds an entry to the vector that `pack` will store. */
export function collect(work: Pivoting, at: usize, value: f64): void {
  setInt(work.packedIndices, work.packed, <i32>(at >> 3));
  set(work.packedValues, bytes(work.packed++), value);
}

/** The bytes that two lines may take, if together they have `count` entries. */
export function roomFor(count: i32): usize {
  return 3 * bytes(count) + 128;
}

/** Stores the collected entries as the step at `to`. The pool is zeroed. */
export function pack(work: Pivoting, to: usize, pivot: usize, inverse: f64): void {
  const indices = work.packedIndices;
  const count = work.packed;
  let first = i32.MAX_VALUE;
  let last = 0;
  for (let k = 0; k < count; k++) {
    first = min(first, int(indices, k));
    last = max(last, int(indices, k));
  }
  const line = changetype<Line>(work.take(offsetof<Line>()));
  const dense = count > 3 && last - first < 3 * count;
  line.count = dense ? last - first + 1 : count;
  line.values = work.take(bytes(line.count));
  const eta = changetype<Eta>(to);
  eta.line = line;
  eta.pivot = eta.other = pivot;
  eta.inverse = inverse;
  if (dense) line.first = bytes(first);
  else line.indices = work.take(4 * count);
  for (let k = 0; k < count; k++) {
    set(line.values, bytes(dense ? int(indices, k) - first : k), get(work.packedValues, bytes(k)));
    if (!dense) setInt(line.indices, k, int(indices, k));
  }
  work.packed = 0;
  work.spent += 20 + 4 * count;
}

/**
 * Gives the `rows` coordinates from `at` on a line each, in `lines`, whose entries start at the coordinate `first`.
 * They are the rows of a matrix of `cols` columns: compressed if there are `starts`, and otherwise dense.
 */
export function attachLines(
  work: Pivoting,
  lines: usize,
  at: usize,
  first: usize,
  rows: i32,
  cols: i32,
  values: usize,
  starts: usize,
  indices: usize,
): void {
  for (let i = 0; i < rows; i++, at += 8, lines += offsetof<Line>()) {
    const line = changetype<Line>(lines);
    const start = starts ? int(starts, i) : i * cols;
    line.count = starts ? int(starts, i + 1) - start : cols;
    if (!line.count) continue;
    line.first = first;
    line.values = values + bytes(start);
    if (starts) {
      const lowest = int(indices, start);
      if (line.count > 3 && int(indices, start + line.count - 1) - lowest < line.count) line.first += bytes(lowest);
      else line.indices = indices + 4 * start;
    }
    line.next = work.coordinate(at).lines;
    work.coordinate(at).lines = line;
  }
}

/** Eight rows at a time, so that each line of the cache is written whole. */
export function transposeDense(out: usize, values: usize, rows: i32, cols: i32): void {
  for (let top = 0; top < rows; top += 8) {
    const bottom = min(top + 8, rows);
    for (let j = 0; j < cols; j++) {
      for (let i = top; i < bottom; i++) set(out, bytes(j * rows + i), get(values, bytes(i * cols + j)));
    }
  }
}
