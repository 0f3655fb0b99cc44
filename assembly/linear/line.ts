// Vectors that are stored whole where they are dense, so that one code serves dense and sparse problems.
import { bytes, get, int, set } from '../base/simd';
import { combine } from '../base/vector';

/** A vector: part of a column of the matrix, or of an elimination step. A list of them ends in the address 0. */
@unmanaged
export class Line {
  next: Line;
  count: i32;
  /** Entry k lies at `first` + 8·indices[k], or at `first` + 8·k if there are no indices. */
  first: usize;
  indices: usize;
  values: usize;
}

export function placeOf(line: Line, k: i32): usize {
  return line.first + bytes(line.indices ? int(line.indices, k) : k);
}

/** out += factor·line */
export function addLine(out: usize, factor: f64, line: Line): void {
  const count = line.count;
  const indices = line.indices;
  const values = line.values;
  out += line.first;
  if (!indices) return combine(out, out, factor, values, count);
  for (let k = 0; k < count; k++) {
    const at = bytes(int(indices, k));
    set(out, at, get(out, at) + factor * get(values, bytes(k)));
  }
}

/**
 * Adds a line, in `lines`, to each of `rows` lists, whose heads lie `stride` bytes apart. The lines start at the
 * coordinate `first`. They are the rows of a matrix of `cols` columns: compressed if there are `starts`, or else dense.
 */
export function attachLines(
  head: usize,
  stride: usize,
  lines: usize,
  first: usize,
  rows: i32,
  cols: i32,
  values: usize,
  starts: usize,
  indices: usize,
): void {
  for (let i = 0; i < rows; i++, head += stride, lines += offsetof<Line>()) {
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
    line.next = load<Line>(head);
    store<Line>(head, line);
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
