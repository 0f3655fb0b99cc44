// The matrix by columns and by rows, and which of its variables are nonbasic at which bound.
import { get, set } from '../base/simd';
import { copyEntry, ENTRY, linkAt, placeAt, setEntry, setLink, valueAt } from './lists';
import { Simplex } from './record';

function pair(a: usize, b: usize): void {
  setLink(a, b);
  setLink(b, a);
}

/** Lays out the rows from `top` on, given the columns and each row's length as its `limit`. No variable may enter yet. */
export function writeRows(work: Simplex, top: usize): void {
  for (let at: usize = 0; at < work.height; at += 8) {
    const row = work.row(at);
    row.start = row.end = top;
    top += row.limit;
    row.limit = row.start;
  }
  for (let at: usize = 0; at < work.end; at += 8) {
    for (let entry = work.column(at).start, end = work.column(at).end; entry < end; entry += ENTRY) {
      const row = work.row(placeAt(entry));
      setEntry(row.limit, at, valueAt(entry));
      pair(entry, row.limit);
      row.limit += ENTRY;
    }
  }
}

/** Moves a variable's entries into the part of their rows that pricing reads, or out of it. */
function repartition(work: Simplex, at: usize, priced: bool): void {
  const column = work.column(at);
  for (let entry = column.start, end = column.end; entry < end; entry += ENTRY) {
    const row = work.row(placeAt(entry));
    const to = priced ? row.end : row.end - ENTRY;
    row.end = priced ? to + ENTRY : to;
    const from = linkAt(entry);
    pair(from, linkAt(to));
    copyEntry(from, to);
    pair(to, entry);
    setEntry(to, at, valueAt(entry));
  }
  work.spent += column.length >> 1;
}

function setMove(work: Simplex, at: usize, move: f64): void {
  if ((move != 0) != (get(work.moves, at) != 0)) repartition(work, at, move != 0);
  set(work.moves, at, move);
}

export function makeBasic(work: Simplex, at: usize): void {
  setMove(work, at, 0);
  set(work.weights, at, 1);
  set(work.values, at, 0);
  set(work.reduced, at, 0);
}

/** Puts a variable at a finite bound, the upper one if it `prefersUpper`, or at 0 if it is free. */
export function makeNonbasic(work: Simplex, at: usize, prefersUpper: bool): void {
  const lower = get(work.lower, at);
  const upper = get(work.upper, at);
  const atUpper = upper < Infinity && (prefersUpper || lower == -Infinity);
  const free = !atUpper && lower == -Infinity;
  setMove(work, at, lower == upper ? 0 : free ? NaN : atUpper ? -1 : 1);
  set(work.weights, at, 0);
  set(work.values, at, free ? 0 : atUpper ? upper : lower);
}

export function isBasic(work: Simplex, at: usize): bool {
  return get(work.weights, at) > 0;
}

/** out += factor·(the entries from `entry` up to `end`) */
export function addEntries(out: usize, factor: f64, entry: usize, end: usize): void {
  for (; entry < end; entry += ENTRY) {
    const at = placeAt(entry);
    set(out, at, get(out, at) + factor * valueAt(entry));
  }
}
