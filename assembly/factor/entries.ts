// Assembly of K from pieces in compressed rows.
import { bytes, get, int, set, setInt } from '../base/simd';

/** One triangle of a symmetric matrix as triplets. Repeated entries add up. */
@unmanaged
export class Entries {
  count: i32;
  rows: usize;
  cols: usize;
  values: usize;
}

/**
 * Takes in a piece of `height` rows at (row, col), whose indices and values have been copied to just after the
 * entries so far. Keeps what lies on or below the diagonal.
 */
export function appendEntries(entries: Entries, starts: usize, height: i32, row: i32, col: i32): void {
  const first = entries.count;
  let count = first;
  for (let i = 0, e = first; i < height; i++) {
    for (const end = first + int(starts, i + 1); e < end; e++) {
      const j = col + int(entries.cols, e);
      setInt(entries.rows, count, row + i);
      setInt(entries.cols, count, j);
      set(entries.values, bytes(count), get(entries.values, bytes(e)));
      count += i32(j <= row + i);
    }
  }
  entries.count = count;
}

/** Adds entry (i, j) of a piece to the double at target + i·down + j·across. Without `starts` the piece is dense. */
export function addPiece(
  target: usize,
  down: usize,
  across: usize,
  height: i32,
  width: i32,
  values: usize,
  starts: usize,
  indices: usize,
): void {
  for (let i = 0, e = 0; i < height; i++, target += down) {
    for (let j = 0, end = starts ? int(starts, i + 1) : e + width; e < end; e++, j++) {
      const at = across * <usize>(starts ? int(indices, e) : j);
      set(target, at, get(target, at) + get(values, bytes(e)));
    }
  }
}
