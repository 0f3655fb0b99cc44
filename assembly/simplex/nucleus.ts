// Gaussian elimination on the nucleus of a basis, in Markowitz's order with threshold pivoting.
import { PIVOT_THRESHOLD } from '../finish/tuning';
import { countOf, extend, takeSlot } from './factor';
import { ENTRY, List, placeAt, valueAt } from './lists';
import { NONE, Simplex } from './record';
import { LEAST_FACTOR_PIVOT, NEGLIGIBLE, SEARCHED_LINES } from './tuning';

/** A row or a column. Its places are the addresses of the lines that cross it, and only a column has the values. */
@unmanaged
export class NucleusLine extends List {
  /** Lines wait in buckets by their counts. `link` is the address of the pointer to this one. */
  next: NucleusLine;
  link: usize;
  /** Of a column, its largest entry. Of a row, its entry in the latest column of L. */
  size: f64;
  /** Tells whether the column being updated has an entry in this row. */
  stamp: i32;
}

/** The entries by which a line may grow before it has to move. */
const SPARE = ENTRY * 4;
export const BYTES_PER_LINE = offsetof<NucleusLine>() + 2 * SPARE;

function crossing(entry: usize): NucleusLine {
  return changetype<NucleusLine>(placeAt(entry));
}

function enlist(buckets: usize, line: NucleusLine): void {
  const link = buckets + (line.length >> 2);
  const next = load<NucleusLine>(link);
  line.link = link;
  line.next = next;
  if (next) next.link = changetype<usize>(line) + offsetof<NucleusLine>('next');
  store<NucleusLine>(link, line);
}

function delist(line: NucleusLine): void {
  const next = line.next;
  store<NucleusLine>(line.link, next);
  if (next) next.link = line.link;
}

function openLine(work: Simplex, owner: usize, count: i32): NucleusLine {
  const line = changetype<NucleusLine>(work.pool);
  work.pool += offsetof<NucleusLine>();
  work.open(line, ENTRY * count + SPARE);
  line.owner = owner;
  line.size = 0;
  line.stamp = 0;
  return line;
}

/** Sees that a line has `bytes` free. If it has to move, it takes twice what it then needs. */
function reserve(work: Simplex, line: NucleusLine, bytes: usize): void {
  if (line.limit - line.end >= bytes) return;
  const start = line.start;
  const length = line.length;
  work.open(line, 2 * (length + bytes));
  memory.copy(line.start, start, length);
  line.end += length;
}

export function loadNucleus(work: Simplex): void {
  const left = work.height - work.slotsEnd;
  memory.fill(work.rowBuckets, 0, (left >> 1) + 4);
  memory.fill(work.columnBuckets, 0, (left >> 1) + 4);
  work.stamp = 0;
  if (!left) return;
  const start = work.pool;
  for (let row: usize = 0; row < work.height; row += 8)
    if (countOf(work.rowCounts, row))
      store<NucleusLine>(work.nucleusRows + row, openLine(work, row, countOf(work.rowCounts, row)));
  for (let at: usize = 0; at < work.end; at += 8) {
    if (!countOf(work.counts, at)) continue;
    const column = openLine(work, at, countOf(work.counts, at));
    for (let entry = work.column(at).start, end = work.column(at).end; entry < end; entry += ENTRY) {
      if (work.slotOfRow(placeAt(entry)) != NONE) continue;
      const row = load<NucleusLine>(work.nucleusRows + placeAt(entry));
      column.push(changetype<usize>(row), valueAt(entry));
      row.push(changetype<usize>(column), 0);
      if (abs(valueAt(entry)) > column.size) column.size = abs(valueAt(entry));
    }
    enlist(work.columnBuckets, column);
  }
  for (let row: usize = 0; row < work.height; row += 8)
    if (countOf(work.rowCounts, row)) enlist(work.rowBuckets, load<NucleusLine>(work.nucleusRows + row));
  work.spent += (work.pool - start) >> 2;
}

function isStable(column: NucleusLine, entry: usize): bool {
  return abs(valueAt(entry)) >= PIVOT_THRESHOLD * column.size && column.size > LEAST_FACTOR_PIVOT;
}

/** The addresses of the pivot's row and column, in the high and the low half; 0 if no entry will do. */
function choosePivot(work: Simplex): u64 {
  let best: u64 = 0;
  let least = u64.MAX_VALUE;
  let searched = 0;
  for (let bucket: usize = 4, last = (work.height - work.slotsEnd) >> 1; bucket <= last; bucket += 4) {
    // The others in the line, in bytes. Those lines that are still to come cannot cause less fill than its square.
    const others = <u64>(4 * bucket - ENTRY);
    for (let side = 0; side < 2; side++) {
      const buckets = side ? work.rowBuckets : work.columnBuckets;
      for (let line = load<NucleusLine>(buckets + bucket); line; line = line.next) {
        for (let entry = line.start; entry < line.end; entry += ENTRY) {
          const other = crossing(entry);
          const fill = others * <u64>(other.length - ENTRY);
          if (fill >= least) continue;
          if (!(side ? isStable(other, other.find(changetype<usize>(line))) : isStable(line, entry))) continue;
          least = fill;
          const pair = ((<u64>placeAt(entry)) << 32) | (<u64>changetype<usize>(line));
          best = side ? rotl<u64>(pair, 32) : pair;
        }
        work.spent += 15 + bucket;
        if (best && (++searched >= SEARCHED_LINES || least <= others * others)) return best;
      }
    }
  }
  return best;
}

/** column −= factor·(the pivot column, whose rows hold their multipliers) */
function updateColumn(work: Simplex, column: NucleusLine, factor: f64, pivotColumn: NucleusLine): void {
  const stamp = ++work.stamp;
  let largest = f64x2.splat(0);
  for (let entry = column.start, end = column.end; entry < end; entry += ENTRY) {
    const row = crossing(entry);
    const value = valueAt(entry) - factor * row.size;
    store<f64>(entry, value, 8);
    row.stamp = stamp;
    largest = f64x2.pmax(largest, f64x2.splat(abs(value)));
  }
  for (let entry = pivotColumn.start, end = factor != 0 ? pivotColumn.end : 0; entry < end; entry += ENTRY) {
    const row = crossing(entry);
    if (row.stamp == stamp || row.size == 0) continue;
    reserve(work, column, end - entry);
    column.push(placeAt(entry), -factor * row.size);
    row.push(changetype<usize>(column), 0);
    largest = f64x2.pmax(largest, f64x2.splat(abs(factor * row.size)));
  }
  column.size = f64x2.extract_lane(largest, 0);
  work.spent += 25 + ((column.length * 2 + pivotColumn.length) >> 3);
}

/** The most that the lines which cross `line` can take from the pool, if each grows by `growth` bytes. */
function roomToGrow(line: NucleusLine, growth: usize): usize {
  let bytes = line.length;
  for (let entry = line.start; entry < line.end; entry += ENTRY) {
    const other = crossing(entry);
    if (other.limit - other.end < growth) bytes += 2 * (other.length + growth);
  }
  return bytes;
}

function eliminate(work: Simplex, row: NucleusLine, column: NucleusLine): void {
  delist(row);
  delist(column);
  row.remove(changetype<usize>(column));
  const pivot = column.remove(changetype<usize>(row));
  const slot = takeSlot(work, row.owner, column.owner, pivot);
  const lower = List.at(work.lowerColumns, slot);
  const upper = List.at(work.upperRows, slot);
  for (let entry = column.start; entry < column.end; entry += ENTRY) {
    const other = crossing(entry);
    other.size = abs(valueAt(entry)) > NEGLIGIBLE ? valueAt(entry) / pivot : 0;
    if (other.size != 0) extend(work, lower, other.owner, other.size);
  }
  work.open(upper, row.length);
  for (let entry = column.start; entry < column.end; entry += ENTRY) {
    const other = crossing(entry);
    delist(other);
    other.remove(changetype<usize>(column));
    reserve(work, other, row.length);
    work.spent += 25 + (other.length >> 5);
  }
  for (let entry = row.start; entry < row.end; entry += ENTRY) {
    const other = crossing(entry);
    delist(other);
    let value = other.remove(changetype<usize>(row));
    if (abs(value) > NEGLIGIBLE) upper.push(other.owner, value);
    else value = 0;
    updateColumn(work, other, value, column);
    enlist(work.columnBuckets, other);
  }
  for (let entry = column.start; entry < column.end; entry += ENTRY) {
    crossing(entry).size = 0;
    enlist(work.rowBuckets, crossing(entry));
  }
}

/** Goes on until no pivot is left. False if the slice ends first, or if the pool lacks what is `wanted`. */
export function factorNucleus(work: Simplex): bool {
  while (work.spent <= work.limit) {
    const pivot = choosePivot(work);
    if (!pivot) return true;
    const row = changetype<NucleusLine>(<usize>(pivot >> 32));
    const column = changetype<NucleusLine>(<usize>pivot);
    if (!work.has(roomToGrow(row, column.length) + roomToGrow(column, row.length))) return false;
    eliminate(work, row, column);
  }
  return false;
}
