// The pivot row. One with few entries is found by its marks and then packed. A dense one stays where it is, and is read
// two entries at a time.
import { get, set } from '../base/simd';
import { clear, combine } from '../base/vector';
import { ENTRY, firstMarked, mark, placeAt, setEntry, valueAt, wordsUpTo } from './lists';
import { addEntries } from './matrix';
import { Simplex } from './record';
import { DENSE_ROW_SHARE, NEGLIGIBLE } from './tuning';

/** Moves the pivot row to `packed`, and leaves it zero. */
function packPivotRow(work: Simplex): void {
  const row = work.pivotRow;
  const marks = work.pivotMarks;
  let top = work.packed;
  for (let word: usize = 0, last = wordsUpTo(work.end); word < last; word += 8) {
    for (let bits = load<u64>(marks + word); bits; bits &= bits - 1) {
      const at = firstMarked(word, bits);
      const value = get(row, at);
      set(row, at, 0);
      setEntry(top, at, value);
      top += ENTRY * usize(abs(value) > NEGLIGIBLE);
    }
    store<u64>(marks + word, 0);
  }
  work.packedEnd = top;
  work.spent += 0.4 * (top - work.packed) + (work.end >> 9);
}

/** Finds the pivot row, as the combination of the rows that the entries in `packed` give, by slots. */
export function price(work: Simplex): void {
  const out = work.pivotRow;
  const marks = work.pivotMarks;
  if (work.denseRow) clear(out, <i32>(work.end >> 3));
  let length: usize = 0;
  for (let next = work.packed; next < work.packedEnd; next += ENTRY)
    length += work.row(work.rowIn(placeAt(next))).length;
  const dense = <f64>(length / ENTRY) > DENSE_ROW_SHARE * (work.end >> 3);
  work.denseRow = i32(dense);
  for (let next = work.packed; next < work.packedEnd; next += ENTRY) {
    const row = work.row(work.rowIn(placeAt(next)));
    const factor = valueAt(next);
    if (dense) addEntries(out, factor, row.start, row.end);
    else {
      for (let entry = row.start, end = row.end; entry < end; entry += ENTRY) {
        const at = placeAt(entry);
        set(out, at, get(out, at) + factor * valueAt(entry));
        mark(marks, at);
      }
    }
  }
  work.spent += 0.1 * length + (work.packedEnd - work.packed) + (dense ? work.end >> 2 : 0);
  if (!dense) packPivotRow(work);
}

/** Adds a multiple of the pivot row to the reduced costs. */
export function addPivotRow(work: Simplex, factor: f64): void {
  if (work.denseRow) combine(work.reduced, work.reduced, factor, work.pivotRow, <i32>(work.end >> 3));
  else addEntries(work.reduced, factor, work.packed, work.packedEnd);
}
