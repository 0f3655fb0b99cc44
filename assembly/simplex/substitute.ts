// Substitution with one triangle of the factor. The marks lead it from one nonzero to the next, so that its time follows
// the entries that it meets and not the size of the basis. But each of those steps is a branch that the processor cannot
// foresee. So once they have cost a good part of a plain run through all the entries that are left, it takes that run.
import { get, get2, mul, set2, splat, sub } from '../base/simd';
import { ENTRY, linkAt, List, mark, placeAt, valueAt, wordOf, wordsUpTo } from './lists';
import { Simplex } from './record';
import { NEGLIGIBLE, STEP_BYTES, SWITCH_FACTOR } from './tuning';

function isNegligible(pair: v128): bool {
  return i64x2.all_true(f64x2.le(f64x2.abs(pair), splat(NEGLIGIBLE)));
}

/** Applies the entries from `entry` to just before `end`, which lie `stride` bytes apart. */
function applyEntries(pairs: usize, inverses: usize, entry: usize, end: usize, stride: usize): void {
  for (; entry != end; entry += stride) {
    const from = linkAt(entry);
    const to = placeAt(entry) * 2;
    const factor = inverses ? valueAt(entry) * get(inverses, from) : valueAt(entry);
    set2(pairs, to, sub(get2(pairs, to), mul(get2(pairs, 2 * from), splat(factor))));
  }
}

/** Scales the pairs of the slots from `from`, the first of a word, up to `to`, and marks those that are not negligible. */
function settle(work: Simplex, inverses: usize, from: usize, to: usize): void {
  const pairs = work.pairs;
  for (; from < to; from += 512) {
    let bits: u64 = 0;
    for (let slot = min(from + 512, to); slot > from;) {
      slot -= 8;
      const pair = inverses ? mul(get2(pairs, 2 * slot), splat(get(inverses, slot))) : get2(pairs, 2 * slot);
      const kept = f64x2.gt(f64x2.abs(pair), splat(NEGLIGIBLE));
      set2(pairs, 2 * slot, v128.and(pair, kept));
      bits = bits + bits + u64(v128.any_true(kept));
    }
    store<u64>(work.marks + wordOf(from), bits);
  }
}

/** With the triangle of `lists`, over the slots from `from` up to `to`, or `backward`. */
export function substitute(work: Simplex, lists: usize, inverses: usize, from: usize, to: usize, backward: bool): void {
  const pairs = work.pairs;
  const marks = work.marks;
  const height = work.height;
  const first = wordOf(from);
  const last = wordsUpTo(to);
  // In bytes of entries, as a plain run goes through them.
  let cost: usize = 0;
  for (let next = first; next < last; next += 8) {
    const word = backward ? first + last - 8 - next : next;
    let bits = load<u64>(marks + word);
    if (!bits) continue;
    const low = (backward ? first : word) << 6;
    const high = backward ? (word + 8) << 6 : height;
    if (high <= height) {
      const start = List.at(lists, low).start;
      const end = List.at(lists, high - 8).end;
      const plain = end - start + 2 * (high - low);
      if (SWITCH_FACTOR * (cost + STEP_BYTES * <usize>popcnt(bits)) > plain) {
        if (backward) applyEntries(pairs, inverses, end - ENTRY, start - ENTRY, -ENTRY);
        else applyEntries(pairs, inverses, start, end, ENTRY);
        settle(work, inverses, low, high);
        cost += plain;
        break;
      }
    }
    for (let ahead: u64; bits; bits = load<u64>(marks + word) & ahead) {
      const bit = backward ? 63 - clz(bits) : ctz(bits);
      ahead = backward ? (u64(1) << bit) - 1 : u64(-2) << bit;
      const slot = (word << 6) + 8 * <usize>bit;
      if (slot >= to) break;
      let pair = get2(pairs, 2 * slot);
      if (inverses) set2(pairs, 2 * slot, (pair = mul(pair, splat(get(inverses, slot)))));
      if (isNegligible(pair)) {
        set2(pairs, 2 * slot, splat(0));
        store<u64>(marks + word, load<u64>(marks + word) ^ (u64(1) << bit));
        continue;
      }
      const list = List.at(lists, slot);
      cost += STEP_BYTES + 2 * list.length;
      if (slot >= height) work.overhead += (STEP_BYTES + 2 * list.length) >> 4;
      for (let entry = list.start, end = list.end; entry < end; entry += ENTRY) {
        const at = placeAt(entry);
        set2(pairs, 2 * at, sub(get2(pairs, 2 * at), mul(pair, splat(valueAt(entry)))));
        mark(marks, at);
      }
    }
  }
  work.spent += (cost >> 4) + ((last - first) >> 3);
}
