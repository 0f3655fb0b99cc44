// The Cholesky factor of the model on the free variables, which follows them as they come and go.
import { add, bytes, get, get2, int, mul, set, set2, splat } from '../../base/simd';
import { dot } from '../../base/vector';
import { solveLower, solveUpper } from '../../factor/triangle';
import { placeOf } from '../../linear/line';
import { costOf } from './columns';
import { CoordinateDescent } from './record';
import { LEAST_DESCENT_PIVOT } from './tuning';

/** Whether a variable is between breakpoints. */
export function isFree(work: CoordinateDescent, at: usize): bool {
  return !work.segment(at).isKink;
}

export function forgetFactor(work: CoordinateDescent): void {
  for (; work.count;) set(work.held, work.listed(--work.count), -1);
}

/** u ← L⁻¹u, for the first `count` rows. */
export function solveForward(work: CoordinateDescent, u: usize, count: i32): void {
  solveLower(work.triangle, 0, count, u);
  work.spent += count * (10 + 0.15 * count);
}

/** u ← L⁻ᵀu */
export function solveBackward(work: CoordinateDescent, u: usize): void {
  solveUpper(work.triangle, 0, work.count, u);
  work.spent += work.count * (10 + 0.15 * work.count);
}

/** Takes the variable in place `gone` out. Each later row moves up, and Givens rotations clear its last entry. */
export function remove(work: CoordinateDescent, gone: i32): void {
  const cosines = work.second;
  const sines = work.third;
  const first = bytes(gone);
  set(work.held, work.listed(gone), -1);
  const count = --work.count;
  for (let k = gone; k < count; k++) {
    const from = work.row(k + 1);
    const to = work.row(k);
    const last = bytes(k);
    store<usize>(work.order + 4 * k, work.listed(k + 1));
    set(work.reduced, last, get(work.reduced, last + 8));
    memory.copy(to, from, first);
    let carried = get(from, first);
    for (let at = first; at < last; at += 8) {
      const next = get(from, at + 8);
      set(to, at, get(cosines, at) * carried + get(sines, at) * next);
      carried = get(cosines, at) * next - get(sines, at) * carried;
    }
    const pivot = 1 / get(from, last + 8);
    const inverse = 1 / sqrt(carried * carried + pivot * pivot);
    set(cosines, last, carried * inverse);
    set(sines, last, pivot * inverse);
    set(to, last, inverse);
  }
  work.spent += (count - gone) * (30 + (count - gone) + 0.1 * gone);
}

/** Writes the weighted column of a variable to one lane of the batch, or clears it from there. */
function spreadColumn(work: CoordinateDescent, at: usize, lane: usize, kept: bool): void {
  for (let line = work.lines(at); line; line = line.next) {
    for (let k = 0; k < line.count; k++) {
      const to = placeOf(line, k);
      const cell = work.batch + 4 * to + lane;
      store<f64>(cell, kept ? load<f64>(cell) + get(line.values, bytes(k)) * get(work.weights, to) : 0);
    }
    work.spent += 1.5 * line.count;
  }
}

/** Writes to `out` the model's four entries between a variable and those of the batch. */
function correlateBatch(work: CoordinateDescent, at: usize, out: usize): void {
  let left = get2(work.batch, 4 * at);
  let right = get2(work.batch + 16, 4 * at);
  let otherLeft = splat(0);
  let otherRight = otherLeft;
  for (let line = work.lines(at); line; line = line.next) {
    if (line.first < work.split) continue;
    const batch = work.batch + 4 * line.first;
    const indices = line.indices;
    const values = line.values;
    const count = line.count;
    work.spent += 2 * costOf(line);
    let k = 0;
    for (const last = indices ? 0 : count - 1; k < last; k += 2) {
      const cells = batch + 4 * bytes(k);
      const entry = v128.load64_splat(values + bytes(k));
      const next = v128.load64_splat(values + bytes(k), 8);
      left = add(left, mul(entry, v128.load(cells)));
      right = add(right, mul(entry, v128.load(cells, 16)));
      otherLeft = add(otherLeft, mul(next, v128.load(cells, 32)));
      otherRight = add(otherRight, mul(next, v128.load(cells, 48)));
    }
    for (; k < count; k++) {
      const cells = batch + 4 * bytes(indices ? int(indices, k) : k);
      const entry = v128.load64_splat(values + bytes(k));
      left = add(left, mul(entry, v128.load(cells)));
      right = add(right, mul(entry, v128.load(cells, 16)));
    }
  }
  set2(out, 0, add(left, otherLeft));
  set2(out, 16, add(right, otherRight));
}

/**
 * Appends up to four free variables of the working set, so that the others' columns are read once for them all. It stops
 * after one that depends on those before it. False if there are no more.
 */
export function extend(work: CoordinateDescent): bool {
  const first = work.count;
  const start = work.cursor;
  for (; work.cursor < work.workingEnd && work.count < min(first + 4, work.capacity); work.cursor += 4) {
    const at = load<usize>(work.cursor);
    if (!isFree(work, at) || work.isHeld(at)) continue;
    spreadColumn(work, at, bytes(work.count - first), true);
    store<usize>(work.order + 4 * work.count++, at);
    set(work.held, at, work.segment(at).curvature);
  }
  const count = work.count;
  if (count == first) return false;
  work.factorisations += i32(!first);
  for (let other = 0; other < count; other++) {
    correlateBatch(work, work.listed(other), work.first);
    for (let k = max(first, other); k < count; k++) set(work.row(k), bytes(other), get(work.first, bytes(k - first)));
  }
  for (let k = first; k < count; k++) {
    const at = work.listed(k);
    const row = work.row(k);
    spreadColumn(work, at, bytes(k - first), false);
    if (work.singularAt) {
      set(work.held, at, -1);
      continue;
    }
    const diagonal = get(row, bytes(k)) + get(work.held, at);
    solveForward(work, row, k);
    const pivot = diagonal - dot(row, row, k);
    const least = diagonal > 0 ? LEAST_DESCENT_PIVOT * diagonal : 1;
    set(row, bytes(k), 1 / sqrt(pivot > least ? pivot : least));
    if (pivot > least) continue;
    work.count = work.singularAt = k + 1;
    for (work.cursor = start + 4; load<usize>(work.cursor - 4) != at;) work.cursor += 4;
  }
  return true;
}

/** Starts to bring the factor up to date, by removing the variables that have left the segments on which it holds them. */
export function prune(work: CoordinateDescent): void {
  work.cursor = work.working;
  work.singularAt = work.deficient = 0;
  for (let k = work.count - 1; k >= 0; k--) {
    const at = work.listed(k);
    if (work.segment(at).curvature != get(work.held, at)) remove(work, k);
  }
}

/** The work of bringing the factor up to date and taking a step with it. Infinite if it would not fit. */
export function newtonCost(work: CoordinateDescent): f64 {
  let free: f64 = 0;
  let missing: f64 = 0;
  let columns: f64 = 0;
  let rows: f64 = 0;
  for (let k = work.working; k < work.workingEnd; k += 4) {
    const at = load<usize>(k);
    if (!isFree(work, at)) continue;
    free++;
    missing += f64(!work.isHeld(at));
    for (let line = work.lines(at); line; line = line.next) {
      columns += costOf(line);
      if (line.first >= work.split) rows += costOf(line);
    }
  }
  if (free > work.capacity) return Infinity;
  const mean = free - missing / 2;
  // About every other newcomer leaves again.
  const leaving = work.count - (free - missing) + missing / 2;
  return (
    2.5 * columns + 0.3 * free * free * (1 + leaving) + missing * mean * (0.15 * mean + (0.5 * rows) / max(free, 1))
  );
}
