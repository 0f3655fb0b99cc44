// The dual simplex method on a dense tableau, with steepest-edge pricing and a ratio test that flips bounds.
//
// n constraints are active, at first the variables' bounds, and the tableau gives the m others and the cost in terms of
// them. A variable whose cost leads to no bound starts at an artificial one, which must not be active in the end.
import { add, bytes, get, get2, mul, set, set2, splat } from '../base/simd';
import { clear, dot, scale } from '../base/vector';
import { MARKER } from '../finish/tuning';
import { denseAdjoint, denseApply } from '../linear/dense';
import { Small } from './record';
import { ARTIFICIAL_BOUND, FEASIBLE, LEAST_PIVOT, TIE_SHARE } from './tuning';

const NONE = <usize>-1;

function costRow(work: Small): usize {
  return work.line(work.tableau, bytes(work.m));
}

/** Puts a constraint at a bound, in place k of `order`. `first` holds the equilibrated values by their places. */
function activate(work: Small, k: usize, at: usize, side: f64): void {
  work.list(k, at);
  set(work.sides, at, side);
  set(work.first, k, work.bound(at, side) * get(work.scales, at));
}

/** Loads the tableau, and starts each variable where its cost favours. Returns the largest cost. */
function start(work: Small): f64 {
  const split = work.split;
  const scales = work.scales;
  const units = work.units;
  let reach: f64 = 0;
  for (let at: usize = 0, end = work.end; at < end; at += 8) {
    work.list(at, at);
    const lower = abs(get(work.lower, at));
    const upper = abs(get(work.upper, at));
    if (lower < MARKER && lower * get(scales, at) > reach) reach = lower * get(scales, at);
    if (upper < MARKER && upper * get(scales, at) > reach) reach = upper * get(scales, at);
    if (at < split) continue;
    const row = work.line(work.tableau, at - split);
    const given = work.row(at);
    const factor = splat(get(scales, at));
    // An odd length spills into the next row, which is written afterwards.
    for (let j: usize = 0; j < split; j += 16) set2(row, j, mul(mul(factor, get2(given, j)), get2(units, j)));
  }
  let largest: f64 = 0;
  for (let at: usize = 0; at < split; at += 8) {
    const cost = get(work.constant, at) * get(units, at);
    const side: f64 = cost < 0 || (cost == 0 && get(work.lower, at) <= -MARKER) ? 1 : -1;
    set(costRow(work), at, cost);
    if (abs(cost) > largest) largest = abs(cost);
    activate(work, at, at, side);
    if (abs(work.bound(at, side)) >= MARKER) set(work.first, at, side * ARTIFICIAL_BOUND * (reach ? reach : 1));
  }
  return largest;
}

/** Computes the basic values anew, and returns the place of the one whose violation is steepest. */
function price(work: Small): usize {
  const values = work.first;
  const split = work.split;
  clear(values + split, work.m);
  denseApply(work.tableau, work.m, work.n, values + split, values);
  const lower = work.lower;
  const upper = work.upper;
  const scales = work.scales;
  let size: f64 = 0;
  for (let k: usize = 0; k < split; k += 8) if (abs(get(values, k)) > size) size = abs(get(values, k));
  let steepest = NONE;
  let most: f64 = 0;
  for (let k = split, end = work.end; k < end; k += 8) {
    const at = work.listed(k);
    const below = get(lower, at) * get(scales, at) - get(values, k);
    const excess = below > 0 ? below : get(values, k) - get(upper, at) * get(scales, at);
    if (!(excess > FEASIBLE * size && excess * excess > most)) continue;
    const row = work.line(work.tableau, k - split);
    const slope = (excess * excess) / (1 + dot(row, row, work.n));
    if (slope <= most) continue;
    most = slope;
    steepest = k;
  }
  return steepest;
}

/**
 * The place of the active constraint that gives way to a basic one, which is `excess` beyond its bound on `side`.
 * Those before it in the ratio test go to their other bounds, as long as that does not remove the excess.
 */
function ratioTest(work: Small, row: usize, side: f64, excess: f64, tie: f64): usize {
  const split = work.split;
  const ratios = work.point;
  const costs = costRow(work);
  const sides = work.sides;
  for (let k: usize = 0; k < split; k += 8) {
    const at = work.listed(k);
    const rate = side * get(sides, at) * get(row, k);
    set(ratios, k, rate > LEAST_PIVOT && !work.isEquation(at) ? (abs(get(costs, k)) + tie) / rate : Infinity);
  }
  while (true) {
    let first = NONE;
    let least: f64 = Infinity;
    for (let k: usize = 0; k < split; k += 8) {
      if (!(get(ratios, k) < least)) continue;
      least = get(ratios, k);
      first = k;
    }
    if (first == NONE) return first;
    const at = work.listed(first);
    const other = -get(work.sides, at);
    const gain = abs(get(row, first) * (work.bound(at, other) * get(work.scales, at) - get(work.first, first)));
    if (!(gain < (1 - LEAST_PIVOT) * excess)) return first;
    excess -= gain;
    activate(work, first, at, other);
    set(ratios, first, Infinity);
  }
}

function exchange(work: Small, pivotRow: usize, k: usize): void {
  const n = work.n;
  const inverse = 1 / get(pivotRow, k);
  scale(pivotRow, -inverse, pivotRow, n);
  set(pivotRow, k, inverse);
  for (let row = work.tableau, last = costRow(work), split = work.split; row <= last; row += split) {
    const entry = get(row, k);
    if (entry == 0 || row == pivotRow) continue;
    // The rows are short, and a call for each would take as long as the arithmetic.
    let j: usize = 0;
    for (; j + 8 < split; j += 16) set2(row, j, add(get2(row, j), mul(splat(entry), get2(pivotRow, j))));
    if (j < split) set(row, j, get(row, j) + entry * get(pivotRow, j));
    set(row, k, entry * inverse);
  }
}

/** Sets x, the multipliers and the sides. False if it finds no optimal vertex. */
export function dualSimplex(work: Small): bool {
  const split = work.split;
  const largest = start(work);
  for (let basic = price(work); basic != NONE; basic = price(work)) {
    const at = work.listed(basic);
    const value = get(work.first, basic) * get(work.units, at);
    const side: f64 = value > get(work.upper, at) ? 1 : -1;
    const row = work.line(work.tableau, basic - split);
    const k = ratioTest(work, row, side, work.excess(at, value) * get(work.scales, at), TIE_SHARE * (largest || 1));
    if (k == NONE || (work.budget -= 100 + 10 * work.n + work.m * (0.5 * work.n + 10)) < 0) return false;
    exchange(work, row, k);
    work.list(basic, work.listed(k));
    set(work.sides, work.listed(k), 0);
    activate(work, k, at, side);
  }
  for (let k: usize = 0; k < work.end; k += 8) {
    const at = work.listed(k);
    set(work.values, at, k < split ? work.bound(at, get(work.sides, at)) : get(work.first, k) * get(work.units, at));
    if (k >= split) continue;
    if (abs(get(work.values, at)) >= MARKER) return false;
    set(work.multipliers, at, -get(costRow(work), k) * get(work.scales, at));
  }
  return true;
}

/** Sets the steps that cancel the excesses, through the tableau, and the gradient, through its transpose. */
export function correctByTableau(work: Small): void {
  const split = work.split;
  const end = work.end;
  const moves = work.first;
  const costs = work.second;
  for (let k: usize = 0; k < end; k += 8) {
    const at = work.listed(k);
    set(moves, k, k < split ? -get(work.excesses, at) * get(work.scales, at) : 0);
    set(costs, k, at < split ? get(work.gradient, at) * get(work.units, at) : 0);
  }
  denseApply(work.tableau, work.m, work.n, moves + split, moves);
  denseAdjoint(work.tableau, work.m, work.n, costs, costs + split);
  for (let k: usize = 0; k < end; k += 8) {
    const at = work.listed(k);
    if (at < split) set(work.valueSteps, at, get(moves, k) * get(work.units, at));
    if (k < split) set(work.multiplierSteps, at, -get(costs, k) * get(work.scales, at));
  }
}
