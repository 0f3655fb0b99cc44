// Solves with the factor, for two right-hand sides at once, and Forrest and Tomlin's update of it.
import { get, get2, mul, set, set2, splat, sub } from '../base/simd';
import { ENTRY, firstMarked, List, mark, placeAt, setEntry, valueAt, wordsUpTo } from './lists';
import { Simplex } from './record';
import { substitute } from './substitute';
import { NEGLIGIBLE } from './tuning';

/** Writes the nonzeros of one lane as entries from `top` on, and returns their end. Replaced slots count only in `all`. */
export function packLane(work: Simplex, lane: usize, top: usize, all: bool): usize {
  for (let word: usize = 0, last = wordsUpTo(work.slotsEnd); word < last; word += 8) {
    for (let bits = load<u64>(work.marks + word); bits; bits &= bits - 1) {
      const slot = firstMarked(word, bits);
      const value = get(work.pairs + 8 * lane, 2 * slot);
      setEntry(top, slot, value);
      top += ENTRY * (usize(abs(value) > NEGLIGIBLE) & (usize(all) | usize(get(work.inverses, slot) != 0)));
    }
  }
  return top;
}

export function clearPairs(work: Simplex): void {
  for (let word: usize = 0, last = wordsUpTo(work.slotsEnd); word < last; word += 8) {
    for (let bits = load<u64>(work.marks + word); bits; bits &= bits - 1)
      set2(work.pairs, 2 * firstMarked(word, bits), splat(0));
    store<u64>(work.marks + word, 0);
  }
}

export function addToLane(work: Simplex, lane: usize, slot: usize, value: f64): void {
  const lanes = work.pairs + 8 * lane;
  set(lanes, 2 * slot, get(lanes, 2 * slot) + value);
  mark(work.marks, slot);
}

/** Adds a multiple of a variable's column to the first lane. */
export function addColumn(work: Simplex, at: usize, factor: f64): void {
  for (let entry = work.column(at).start, end = work.column(at).end; entry < end; entry += ENTRY)
    addToLane(work, 0, work.slotOfRow(placeAt(entry)), factor * valueAt(entry));
}

/** Takes from the slot of each update the product of its list with the pairs, and scales it by any `inverses`. */
function applyUpdates(work: Simplex, lists: usize, inverses: usize): void {
  const pairs = work.pairs;
  let cost: usize = 0;
  for (let slot = work.height; slot < work.slotsEnd; slot += 8) {
    const list = List.at(lists, slot);
    let sum = get2(pairs, 2 * slot);
    for (let entry = list.start, end = list.end; entry < end; entry += ENTRY)
      sum = sub(sum, mul(get2(pairs, 2 * placeAt(entry)), splat(valueAt(entry))));
    cost += 3 * ENTRY + list.length;
    if (!v128.any_true(sum)) continue;
    set2(pairs, 2 * slot, inverses ? mul(sum, splat(get(inverses, slot))) : sum);
    mark(work.marks, slot);
  }
  work.spent += cost >> 4;
  work.overhead += cost >> 4;
}

/** The first half of a solve with the basis: L, and the row operations of the updates. */
export function solveLower(work: Simplex): void {
  substitute(work, work.lowerColumns, 0, work.firstLower, work.height, false);
  applyUpdates(work, work.lowerRows, 0);
}

export function solveUpper(work: Simplex): void {
  substitute(work, work.upperColumns, work.inverses, 0, work.slotsEnd, true);
}

/** The first half of a solve with the transposed basis. */
export function solveUpperTransposed(work: Simplex): void {
  substitute(work, work.upperRows, work.inverses, 0, work.height, false);
  applyUpdates(work, work.upperColumns, work.inverses);
}

export function solveLowerTransposed(work: Simplex): void {
  substitute(work, work.lowerRows, 0, work.firstLower, work.slotsEnd, true);
  memory.fill(work.pairs + 2 * work.height, 0, 2 * (work.slotsEnd - work.height));
}

/** Keeps one lane, between the halves of a solve, as a list of the slot that an update would take. */
export function keepLane(work: Simplex, lane: usize, lists: usize): void {
  const list = List.at(lists, work.slotsEnd);
  list.start = work.pool;
  list.end = list.limit = work.pool = packLane(work, lane, work.pool, false);
}

/** Moves the `leaving` slot to the end of U, with the column and the row operation that were kept. */
export function updateFactor(work: Simplex, leaving: usize, pivot: f64): void {
  set(work.inverses, leaving, 0);
  // The row operation is subtracted, like the entries of L.
  set(work.inverses, work.slotsEnd, -1 / pivot);
  work.slotsEnd += 8;
}
