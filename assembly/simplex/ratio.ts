// The ratio test on the pivot row: Harris's, with long steps over variables that can go to their other bound.
import { get, get2, mul, splat } from '../base/simd';
import { copyEntry, ENTRY, firstMarked, placeAt, setEntry, valueAt, wordsUpTo } from './lists';
import { NONE, Simplex } from './record';
import { DUAL_TOLERANCE, LEAST_RATE, PIVOT_PREFERENCE } from './tuning';

function rangeOf(work: Simplex, at: usize): f64 {
  return get(work.upper, at) - get(work.lower, at);
}

/** How far a reduced cost is from changing its sign. */
function slackOf(work: Simplex, at: usize): f64 {
  const slack = get(work.reduced, at) * get(work.moves, at);
  return slack > 0 ? slack : 0;
}

/** Lists a candidate. Returns the step at which it passes its tolerance if it can take the `excess` alone, or `reach`. */
function addCandidate(work: Simplex, at: usize, value: f64, excess: f64, reach: f64): f64 {
  const size = abs(value);
  if (size <= LEAST_RATE) return reach;
  setEntry(work.candidatesEnd, at, value);
  work.candidatesEnd += ENTRY;
  if (size * rangeOf(work, at) < excess) return reach;
  const step = (slackOf(work, at) + DUAL_TOLERANCE) / size;
  return step < reach ? step : reach;
}

/** Two bits, for those of two variables of a dense row whose reduced costs last beyond a step of `reach`. */
function lasting(moves: v128, entries: v128, reduced: v128, side: v128, reach: v128): i32 {
  const rates = mul(mul(side, moves), entries);
  const beyond = f64x2.gt(mul(reduced, moves), mul(reach, rates));
  return i64x2.bitmask(v128.or(beyond, f64x2.le(rates, splat(LEAST_RATE))));
}

/**
 * Lists as `candidates` the variables whose reduced costs a step uses up, each with its entry of the pivot row, but
 * few beyond one that can take the whole `excess` alone. Returns the step at which that one would pass its tolerance.
 * A free variable passes every test, as its move is NaN.
 */
function listCandidates(work: Simplex, side: f64, excess: f64): f64 {
  const row = work.pivotRow;
  const moves = work.moves;
  const reduced = work.reduced;
  let reach: f64 = 1e100;
  work.candidatesEnd = work.candidates;
  if (work.denseRow) {
    for (let word: usize = 0, last = wordsUpTo(work.end); word < last; word += 8) {
      const sides = splat(side);
      const reaches = splat(reach);
      let bits: u64 = 0;
      for (let at = (word + 8) << 6, first = word << 6; at > first;) {
        at -= 32;
        const low = lasting(get2(moves, at), get2(row, at), get2(reduced, at), sides, reaches);
        const high = lasting(get2(moves, at + 16), get2(row, at + 16), get2(reduced, at + 16), sides, reaches);
        bits = 16 * bits + (4 * high + low);
      }
      for (bits = ~bits; bits; bits &= bits - 1)
        reach = addCandidate(work, firstMarked(word, bits), get(row, firstMarked(word, bits)), excess, reach);
    }
  } else {
    for (let entry = work.packed, end = work.packedEnd; entry < end; entry += ENTRY) {
      const at = placeAt(entry);
      const move = get(moves, at);
      const rate = side * move * valueAt(entry);
      if (get(reduced, at) * move > reach * rate || rate <= LEAST_RATE) continue;
      reach = addCandidate(work, at, valueAt(entry), excess, reach);
    }
  }
  work.spent += work.candidatesEnd - work.candidates;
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
