// A first scaling of the rows of a sparse L whose entries span many orders of magnitude. Equilibration by norms cannot
// see a small entry beside a large one; means of logarithms can (Curtis and Reid's scaling). They would also follow
// rounding noise, so entries that are too small to matter are left out of the means.
import { bytes, get, int, set } from '../base/simd';
import { clear, fill } from '../base/vector';
import { Entries } from '../factor/entries';
import { clamp } from '../resolvents/common';
import { exp } from '../resolvents/elementary';

/** A rough fit is enough, since equilibration follows. It ends after these passes, or once the levels move this little. */
const MOST_PASSES = 10;
const LEAST_MOVE = 0.02;
/** The entries to heed are chosen again after this many. */
const PASSES_PER_CHOICE = 4;

/** Within 0.006, from the bits of a double: its exponent, and a parabola through its mantissa. */
function roughLog(size: f64): f64 {
  const linear = <f64>(reinterpret<i64>(size) >> 32) / 1048576 - 1023;
  const part = linear - floor(linear);
  return size ? Math.LN2 * (linear + 0.346 * part * (1 - part)) : -Infinity;
}

/** The logarithm of an entry, less the levels of its row and column. */
function scaled(entries: Entries, e: i32, levels: usize): f64 {
  return (
    get(entries.values, bytes(e)) - get(levels, bytes(int(entries.rows, e))) - get(levels, bytes(int(entries.cols, e)))
  );
}

function raise(peaks: usize, index: i32, value: f64): void {
  if (value > get(peaks, bytes(index))) set(peaks, bytes(index), value);
}

/**
 * Moves to the front the entries to heed, and returns their number. They are those that, as scaled so far, are not
 * faint both in their row and in their column. Small units make a whole row or column small, whereas rounding noise for
 * a zero is small in both.
 */
function choose(entries: Entries, size: i32, levels: usize, counts: usize, peaks: usize, faint: f64): i32 {
  const rows = entries.rows;
  const cols = entries.cols;
  fill(peaks, -Infinity, size);
  clear(counts, size);
  for (let e = 0; e < entries.count; e++) {
    const value = scaled(entries, e, levels);
    raise(peaks, int(rows, e), value);
    raise(peaks, int(cols, e), value);
  }
  let heeded = 0;
  for (let e = 0; e < entries.count; e++) {
    const row = bytes(int(rows, e));
    const col = bytes(int(cols, e));
    const value = scaled(entries, e, levels) - faint;
    if (!(value > get(peaks, row) || value > get(peaks, col))) continue;
    set(counts, row, get(counts, row) + 1);
    set(counts, col, get(counts, col) + 1);
    if (heeded < e) {
      swap<i32>(rows, heeded, e);
      swap<i32>(cols, heeded, e);
      swap<f64>(entries.values, heeded, e);
    }
    heeded++;
  }
  return heeded;
}

function swap<T>(array: usize, a: i32, b: i32): void {
  const first = load<T>(array + a * sizeof<T>());
  store<T>(array + a * sizeof<T>(), load<T>(array + b * sizeof<T>()));
  store<T>(array + b * sizeof<T>(), first);
}

/** Adds to `sums`, at each entry's `own` index, what the level at its `other` leaves of its logarithm. */
function addRests(entries: Entries, count: i32, own: usize, other: usize, levels: usize, sums: usize): void {
  const logs = entries.values;
  for (let e = 0; e < count; e++) {
    const at = bytes(int(own, e));
    set(sums, at, get(sums, at) + get(logs, bytes(e)) - get(levels, bytes(int(other, e))));
  }
}

/** Sets the levels from `from` up to `to` to their means, and returns the largest move. */
function takeMeans(levels: usize, sums: usize, counts: usize, from: usize, to: usize): f64 {
  let moved: f64 = 0;
  for (let at = from; at < to; at += 8) {
    const mean = get(counts, at) ? get(sums, at) / get(counts, at) : 0;
    if (abs(mean - get(levels, at)) > moved) moved = abs(mean - get(levels, at));
    set(levels, at, mean);
  }
  return moved;
}

/**
 * Fits log|L_ij| ≈ levels[j] + levels[n + i], for each side in turn, and leaves the weights of the rows in their
 * place. `levels` has zeroed room for three flat vectors, and `entries` are used up. `faint` is a logarithm too.
 */
export function fitLogarithms(entries: Entries, n: i32, size: i32, levels: usize, faint: f64): void {
  const split = bytes(n);
  const end = bytes(size);
  const counts = levels + end;
  const sums = counts + end;
  for (let at: usize = 0; at < bytes(entries.count); at += 8)
    set(entries.values, at, roughLog(abs(get(entries.values, at))));
  for (let pass = 0, heeded = 0; pass < MOST_PASSES; pass++) {
    if (pass % PASSES_PER_CHOICE == 0) heeded = choose(entries, size, levels, counts, sums, faint);
    clear(sums, size);
    addRests(entries, heeded, entries.cols, entries.rows, levels, sums);
    takeMeans(levels, sums, counts, 0, split);
    addRests(entries, heeded, entries.rows, entries.cols, levels, sums);
    if (takeMeans(levels, sums, counts, split, end) > LEAST_MOVE) continue;
    // Settled: on to the next choice, unless this was one.
    if (pass % PASSES_PER_CHOICE == 0) break;
    pass += PASSES_PER_CHOICE - 1 - (pass % PASSES_PER_CHOICE);
  }
  for (let at = split; at < end; at += 8) set(levels, at, exp(-2 * clamp(get(levels, at), -100, 100)));
}
