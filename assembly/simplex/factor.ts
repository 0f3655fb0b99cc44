// LU factors of the basis. Most of an LP's basis is triangular and needs no arithmetic: columns with one entry go first,
// then rows with one. What is left is the nucleus. Each pivot gets the next slot, and in terms of slots L and U are
// triangular.
import { get, set } from '../base/simd';
import { ENTRY, linkAt, List, placeAt, setEntry, setLink, valueAt } from './lists';
import { isBasic, makeBasic, makeNonbasic } from './matrix';
import { NONE, Simplex } from './record';
import { LEAST_FACTOR_PIVOT } from './tuning';

export function countOf(counts: usize, at: usize): i32 {
  return load<i32>(counts + at);
}

/** Gives a pivot the next slot, with an empty column in L and an empty row in U. */
export function takeSlot(work: Simplex, row: usize, at: usize, pivot: f64): usize {
  const slot = work.slotsEnd;
  work.slotsEnd += 8;
  store<usize>(work.owners + slot, at);
  store<usize>(work.owners + slot, row, 4);
  store<i32>(work.counts + at, 0);
  store<usize>(work.counts + at, slot, 4);
  store<i32>(work.rowCounts + row, 0);
  store<usize>(work.rowCounts + row, slot, 4);
  set(work.inverses, slot, 1 / pivot);
  work.open(List.at(work.lowerColumns, slot), 0);
  work.open(List.at(work.upperRows, slot), 0);
  return slot;
}

/** Adds an entry to the list that lies last in the pool. */
export function extend(work: Simplex, list: List, place: usize, value: f64): void {
  list.push(place, value);
  list.limit = work.pool = list.end;
}

/** Counts a line down, and stacks it if one entry is left. Returns the new top of the stack. */
function countDown(counts: usize, at: usize, top: usize): usize {
  const count = countOf(counts, at) - 1;
  store<i32>(counts + at, count);
  store<usize>(top, at);
  return top + 4 * usize(count == 1);
}

function pivotOnSingleColumns(work: Simplex, top: usize): void {
  const counts = work.counts;
  for (let next = work.packed; next < top; next += 4) {
    const at = load<usize>(next);
    if (countOf(counts, at) != 1) continue;
    let pivot = work.column(at).start;
    while (work.slotOfRow(placeAt(pivot)) != NONE) pivot += ENTRY;
    if (!(abs(valueAt(pivot)) > LEAST_FACTOR_PIVOT)) continue;
    const upper = List.at(work.upperRows, takeSlot(work, placeAt(pivot), at, valueAt(pivot)));
    const row = work.row(placeAt(pivot));
    for (let entry = row.end, end = row.limit; entry < end; entry += ENTRY) {
      if (!countOf(counts, placeAt(entry))) continue;
      extend(work, upper, placeAt(entry), valueAt(entry));
      top = countDown(counts, placeAt(entry), top);
    }
  }
}

function pivotOnSingleRows(work: Simplex): void {
  const counts = work.rowCounts;
  let top = work.packed;
  for (let row: usize = 0; row < work.height; row += 8) {
    if (work.slotOfRow(row) != NONE) continue;
    let count = 1;
    for (let entry = work.row(row).end, end = work.row(row).limit; entry < end; entry += ENTRY)
      count += i32(countOf(work.counts, placeAt(entry)) > 0);
    store<i32>(counts + row, count);
    top = countDown(counts, row, top);
  }
  for (let next = work.packed; next < top; next += 4) {
    const row = load<usize>(next);
    if (countOf(counts, row) != 1) continue;
    let pivot = work.row(row).end;
    while (!countOf(work.counts, placeAt(pivot))) pivot += ENTRY;
    if (!(abs(valueAt(pivot)) > LEAST_FACTOR_PIVOT)) continue;
    const slot = takeSlot(work, row, placeAt(pivot), valueAt(pivot));
    const column = work.column(placeAt(pivot));
    for (let entry = column.start, end = column.end; entry < end; entry += ENTRY) {
      if (!countOf(counts, placeAt(entry))) continue;
      extend(work, List.at(work.lowerColumns, slot), placeAt(entry), valueAt(entry) * get(work.inverses, slot));
      top = countDown(counts, placeAt(entry), top);
    }
  }
}

/** Drops the last factor, and pivots on the triangular part of the basis. False if the pool is too small. */
export function startFactor(work: Simplex, bytesPerLine: usize): bool {
  for (let slot: usize = 0; slot < work.slotsEnd; slot += 8) {
    if (get(work.inverses, slot) == 0 || !isBasic(work, work.variableIn(slot))) continue;
    set(work.weights, work.variableIn(slot), work.basic(slot).weight);
    set(work.values, work.variableIn(slot), work.basic(slot).value);
  }
  work.slotsEnd = 0;
  let top = work.packed;
  let length: usize = 0;
  for (let at: usize = 0; at < work.end; at += 8) {
    store<i32>(work.counts + at, 0);
    if (!isBasic(work, at)) continue;
    length += work.column(at).length;
    store<i32>(work.counts + at, work.column(at).length / ENTRY + 1);
    store<usize>(work.counts + at, NONE, 4);
    top = countDown(work.counts, at, top);
  }
  work.pool = work.poolStart;
  if (!work.has(2 * length + (bytesPerLine * work.height) / 4)) return false;
  for (let row: usize = 0; row < work.height; row += 8) store<u64>(work.rowCounts + row, (<u64>NONE) << 32);
  pivotOnSingleColumns(work, top);
  work.firstLower = work.slotsEnd;
  pivotOnSingleRows(work);
  work.spent += (work.end >> 2) + 4 * work.height + (length >> 1);
  return true;
}

/** Replaces the columns that got no slot by those of the rows that got none. */
export function repairBasis(work: Simplex): void {
  for (let at: usize = 0; at < work.end; at += 8)
    if (isBasic(work, at) && load<usize>(work.counts + at, 4) == NONE) makeNonbasic(work, at, false);
  for (let row: usize = 0; row < work.height; row += 8)
    if (work.slotOfRow(row) == NONE) makeBasic(work, work.split + row);
  work.slotsEnd = 0;
  work.rebuildAt = 0;
}

/** Rewrites `lists` in one run, with the slots that `counts` has for their places, and after it the transposed lists. */
function transpose(work: Simplex, lists: usize, counts: usize, transposed: usize): void {
  const height = work.height;
  const first = work.pool;
  let top = first;
  memory.fill(transposed, 0, 2 * height);
  for (let slot: usize = 0; slot < height; slot += 8) {
    const list = List.at(lists, slot);
    let entry = list.start;
    list.start = top;
    for (const end = list.end; entry < end; entry += ENTRY, top += ENTRY) {
      const place = load<usize>(counts + placeAt(entry), 4);
      setEntry(top, place, valueAt(entry));
      setLink(top, slot);
      List.at(transposed, place).limit += ENTRY;
    }
    list.end = top;
  }
  work.pool = top;
  for (let slot: usize = 0; slot < height; slot += 8)
    work.open(List.at(transposed, slot), List.at(transposed, slot).limit);
  for (let entry = first; entry < top; entry += ENTRY) {
    const list = List.at(transposed, placeAt(entry));
    setLink(list.end, placeAt(entry));
    list.push(linkAt(entry), valueAt(entry));
  }
}

/** Completes a factor in which every row has a slot. False if the pool is too small. */
export function completeFactor(work: Simplex): bool {
  let length: usize = 0;
  for (let slot: usize = 0; slot < work.height; slot += 8)
    length += List.at(work.lowerColumns, slot).length + List.at(work.upperRows, slot).length;
  if (!work.has(2 * length)) return false;
  transpose(work, work.lowerColumns, work.rowCounts, work.lowerRows);
  transpose(work, work.upperRows, work.counts, work.upperColumns);
  for (let slot: usize = 0; slot < work.height; slot += 8) {
    const at = work.variableIn(slot);
    const basic = work.basic(slot);
    basic.value = get(work.values, at);
    basic.lower = get(work.lower, at);
    basic.upper = get(work.upper, at);
    basic.weight = get(work.weights, at);
    set(work.values, at, 0);
  }
  work.spent += 3 * work.height + (length >> 1);
  return true;
}
