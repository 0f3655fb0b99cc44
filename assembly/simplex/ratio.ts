// The pivot row, and the ratio test on it: Harris's, with long steps over variables that can go to their other bound.
import { get, set } from '../base/simd';
import { copyEntry, ENTRY, firstMarked, mark, placeAt, setEntry, valueAt, wordsUpTo } from './lists';
import { addEntries } from './matrix';
import { NONE, Simplex } from './record';
import { DUAL_TOLERANCE, LEAST_RATE, NEGLIGIBLE, PIVOT_PREFERENCE } from './tuning';

/** Sets `pivotRow` to the combination of the rows that the entries in `packed` give, by slots. */
export function price(work: Simplex): void {
  const out = work.pivotRow;
  const marks = work.pivotMarks;
  let length: usize = 0;
  for (let next = work.packed; next < work.packedEnd; next += ENTRY)
    length += work.row(work.rowIn(placeAt(next))).length;
  // Where most entries will be hit, it is quicker to look at all than to mark them.
  const full = length > 2 * work.end;
  if (full) memory.fill(marks, 255, wordsUpTo(work.end));
  for (let next = work.packed; next < work.packedEnd; next += ENTRY) {
    const row = work.row(work.rowIn(placeAt(next)));
    const factor = valueAt(next);
    if (full) addEntries(out, factor, row.start, row.end);
    else {
      for (let entry = row.start, end = row.end; entry < end; entry += ENTRY) {
        const at = placeAt(entry);
        set(out, at, get(out, at) + factor * valueAt(entry));
        mark(marks, at);
      }
    }
  }
  work.spent += 0.1 * length + (work.packedEnd - work.packed) + (full ? work.end >> 3 : work.end >> 9);
}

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
  work.spent += 0.4 * (top - work.packed);
}

function rangeOf(work: Simplex, at: usize): f64 {
  return get(work.upper, at) - get(work.lower, at);
}

/** How far a reduced cost is from changing its sign. */
function slackOf(work: Simplex, at: usize): f64 {
  const slack = get(work.reduced, at) * get(work.moves, at);
  return slack > 0 ? slack : 0;
}

/**
 * Lists as `candidates` the variables whose reduced costs a step uses up, each with its entry of the pivot row, but
 * none beyond one that can take the whole `excess` alone. Returns the step at which that one would pass its tolerance.
 */
function listCandidates(work: Simplex, side: f64, excess: f64): f64 {
  const moves = work.moves;
  const reduced = work.reduced;
  let top = work.candidates;
  let reach: f64 = 1e100;
  for (let entry = work.packed, end = work.packedEnd; entry < end; entry += ENTRY) {
    const at = placeAt(entry);
    const move = get(moves, at);
    const rate = side * move * valueAt(entry);
    // A free variable passes both tests, as its move is NaN.
    if (get(reduced, at) * move > reach * rate || rate <= LEAST_RATE) continue;
    const size = abs(valueAt(entry));
    if (size <= LEAST_RATE) continue;
    copyEntry(top, entry);
    top += ENTRY;
    if (size * rangeOf(work, at) < excess) continue;
    const step = (slackOf(work, at) + DUAL_TOLERANCE) / size;
    if (step < reach) reach = step;
  }
  work.candidatesEnd = top;
  work.spent += top - work.candidates;
  return reach;
}

function stepOf(work: Simplex, entry: usize): f64 {
  return slackOf(work, placeAt(entry)) / abs(valueAt(entry));
}

/** Moves the candidates from `from` up to `to` whose steps are below `bound` to the front, and returns their end. */
function partition(work: Simplex, from: usize, to: usize, bound: f64): usize {
  work.spent += (to - from) >> 1;
  for (let entry = from; entry < to; entry += ENTRY) {
    if (!(stepOf(work, entry) < bound)) continue;
    const at = placeAt(entry);
    const value = valueAt(entry);
    copyEntry(entry, from);
    setEntry(from, at, value);
    from += ENTRY;
  }
  return from;
}

/** The excess that the candidates from `from` up to `to` take by going to their other bounds. */
function gainOf(work: Simplex, from: usize, to: usize): f64 {
  let gain: f64 = 0;
  for (; from < to; from += ENTRY) gain += abs(valueAt(from)) * rangeOf(work, placeAt(from));
  return gain;
}

/** The next double above a step. */
function above(step: f64): f64 {
  return reinterpret<f64>(reinterpret<u64>(step) + 1);
}

/** Moves the candidates that the longest step passes to the front, by Hoare's selection, and returns their end. */
function passBreakpoints(work: Simplex, excess: f64): usize {
  let from = work.candidates;
  for (let to = work.candidatesEnd; from < to;) {
    const step = stepOf(work, from + ENTRY * ((to - from) / (2 * ENTRY)));
    const before = partition(work, from, to, step);
    const gain = gainOf(work, from, before);
    if (gain >= excess) to = before;
    else {
      from = partition(work, before, to, above(step));
      excess -= gain + gainOf(work, before, from);
      if (!(excess > 0) || from == before) return before;
    }
  }
  return from;
}

/**
 * The entry in `candidates` of the variable that enters, when the leaving one is `excess` beyond its bound on `side`.
 * NONE if the excess remains with every candidate at its other bound.
 */
export function ratioTest(work: Simplex, side: f64, excess: f64): usize {
  packPivotRow(work);
  let reach = listCandidates(work, side, excess);
  const end = (work.candidatesEnd = partition(work, work.candidates, work.candidatesEnd, above(reach)));
  const passed = passBreakpoints(work, excess);
  if (passed == end) return NONE;
  for (let entry = passed; entry < end; entry += ENTRY) {
    const step = (slackOf(work, placeAt(entry)) + DUAL_TOLERANCE) / abs(valueAt(entry));
    if (step < reach) reach = step;
  }
  let best = passed;
  let size: f64 = 0;
  for (let entry = passed; entry < end; entry += ENTRY) {
    if (abs(valueAt(entry)) <= size || stepOf(work, entry) > reach) continue;
    size = abs(valueAt(entry));
    best = entry;
  }
  let largest: f64 = 0;
  for (let entry = work.candidates; entry < passed; entry += ENTRY)
    if (abs(valueAt(entry)) > largest) largest = abs(valueAt(entry));
  const least = min(largest, 1) / PIVOT_PREFERENCE;
  let longest: f64 = -1;
  for (let entry = work.candidates; entry < passed && size < least; entry += ENTRY) {
    if (abs(valueAt(entry)) < least || stepOf(work, entry) <= longest) continue;
    longest = stepOf(work, entry);
    best = entry;
  }
  return best;
}
