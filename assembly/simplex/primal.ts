// The values of the basic variables, their steepest-edge weights, and the choice of the one that leaves.
import { get2, set2, splat } from '../base/simd';
import { firstMarked, wordOf, wordsUpTo } from './lists';
import { Basic, NONE, Simplex } from './record';
import { LEAST_WEIGHT, PRIMAL_TOLERANCE } from './tuning';

/** By how much a value lies outside its bounds; negative inside. */
export function excessOf(basic: Basic): f64 {
  const both = f64x2.splat(basic.lower - basic.value);
  return f64x2.extract_lane(f64x2.pmax(both, f64x2.splat(basic.value - basic.upper)), 0);
}

/** A merit is excess²/weight in single precision, whose bits rank as it does, with its place among 64 in the last six. */
function setMerit(work: Simplex, slot: usize, basic: Basic): void {
  const excess = excessOf(basic);
  const bits = reinterpret<i32>(<f32>((excess * excess) / basic.weight));
  store<i32>(
    work.merits + (slot >> 1),
    (((bits + 64) & ~63) | ((<i32>(slot >> 3)) & 63)) & -i32(excess > PRIMAL_TOLERANCE),
  );
}

function setTopMerit(work: Simplex, word: usize): void {
  const merits = work.merits + 32 * word;
  let top = i32x4.splat(0);
  for (let at: usize = 0; at < 256; at += 64) {
    const a = i32x4.max_s(v128.load(merits + at), v128.load(merits + at, 16));
    top = i32x4.max_s(top, i32x4.max_s(a, i32x4.max_s(v128.load(merits + at, 32), v128.load(merits + at, 48))));
  }
  top = i32x4.max_s(top, i32x4.shuffle(top, top, 2, 3, 0, 1));
  store<i32>(work.topMerits + (word >> 1), max(i32x4.extract_lane(top, 0), i32x4.extract_lane(top, 1)));
}

/** Takes note of a change to one basic variable. */
export function rank(work: Simplex, slot: usize): void {
  setMerit(work, slot, work.basic(slot));
  setTopMerit(work, wordOf(slot));
}

/** Takes note of a new factor, which has the basic variables in other slots. */
export function rankAll(work: Simplex): void {
  clearMerits(work);
  for (let slot: usize = 0; slot < work.height; slot += 8) setMerit(work, slot, work.basic(slot));
  for (let word: usize = 0; word < wordsUpTo(work.height); word += 8) setTopMerit(work, word);
  work.spent += work.height >> 1;
}

export function clearMerits(work: Simplex): void {
  memory.fill(work.merits, 0, 32 * wordsUpTo(work.slotsLimit));
  memory.fill(work.topMerits, 0, wordsUpTo(work.slotsLimit) >> 1);
}

/** The slot with the steepest infeasibility, if any is infeasible. */
export function chooseLeaving(work: Simplex): usize {
  let best = 0;
  let first: usize = 0;
  for (let at: usize = 0, end = wordsUpTo(work.slotsEnd) >> 1; at < end; at += 4) {
    const top = load<i32>(work.topMerits + at);
    first = top > best ? at : first;
    best = max(best, top);
  }
  work.spent += work.slotsEnd >> 7;
  return best ? (first << 7) + 8 * (best & 63) : NONE;
}

export function countInfeasible(work: Simplex): i32 {
  let count = 0;
  for (let at: usize = 0, end = work.slotsEnd >> 1; at < end; at += 4) count += i32(load<i32>(work.merits + at) != 0);
  return count;
}

/**
 * Takes step·(first lane) from the basic values, and clears the lanes. In a pivot, the second lane is the solve of the
 * leaving row of the inverse, whose squared length is `weight`, and `inverse` is 1 over the pivot; otherwise that is 0.
 */
export function moveBasics(work: Simplex, step: f64, inverse: f64, weight: f64): void {
  const pairs = work.pairs;
  let count: u64 = 0;
  for (let word: usize = 0, last = wordsUpTo(work.slotsEnd); word < last; word += 8) {
    let bits = load<u64>(work.marks + word);
    if (!bits) continue;
    store<u64>(work.marks + word, 0);
    count += 2 + popcnt(bits);
    for (; bits; bits &= bits - 1) {
      const slot = firstMarked(word, bits);
      const pair = get2(pairs, 2 * slot);
      set2(pairs, 2 * slot, splat(0));
      const entry = f64x2.extract_lane(pair, 0);
      // The second lane is often the fuller, and a pivot changes nothing where the first is 0.
      if (entry == 0 && inverse != 0) continue;
      const ratio = entry * inverse;
      const basic = work.basic(slot);
      basic.value -= step * entry;
      const next = basic.weight + ratio * (ratio * weight - 2 * f64x2.extract_lane(pair, 1));
      basic.weight = next > LEAST_WEIGHT ? next : LEAST_WEIGHT;
      setMerit(work, slot, basic);
    }
    setTopMerit(work, word);
  }
  work.spent += 5 * <f64>count;
}
