// The survey at the start of an iteration: the quadratic model at the point, and the variables that want to move.
import { addProduct } from '../../base/compensated';
import { bytes, get, int, set } from '../../base/simd';
import { clear, combine, copy, fill } from '../../base/vector';
import { addDot, addLineAccurately } from '../../linear/accurate';
import { addLine } from '../../linear/line';
import { Trait } from '../../problem/inclusion';
import { derive } from '../../resolvents/operator';
import { costOf, diagonalOfModel, dotRowsOf } from './columns';
import { weighEquations } from './equations';
import { forgetFactor, isFree } from './factor';
import { CoordinateDescent } from './record';
import { slopeOn } from './sweep';
import { FIRST_GROWTH, LEAST_GROWTH, SECANT_SHARE, SLOPE_ROUNDING, STALE_RATIO } from './tuning';

/** Adds (Px, Lx) to `high`: in double-double with `low`, unless that is 0. */
export function addImageOf(work: CoordinateDescent, high: usize, low: usize, x: usize): void {
  for (let at: usize = 0, split = work.split; at < split; at += 8) {
    const factor = get(x, at);
    for (let line = work.lines(at); line && factor != 0; line = line.next) {
      work.spent += (low ? 3 : 1) * costOf(line);
      if (low) addLineAccurately(high, low, factor, line);
      else addLine(high, factor, line);
    }
  }
}

/** Writes the slopes and curvatures of the smooth f at the rows of `u`, and returns the sum of their values. */
export function deriveRows(work: CoordinateDescent, slopes: usize, u: usize, curvatures: usize): f64 {
  const problem = work.form;
  let sum: f64 = 0;
  for (let index = problem.primalCount; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const offset = block.offset;
    if (block.has(Trait.Smooth)) sum += derive(block.resolvent!, slopes + offset, u + offset, curvatures + offset);
  }
  work.spent += (work.quadratic ? 2 : 15) * problem.m;
  return sum;
}

/** Takes the new weights in `first`. What was computed with the old ones goes, unless it is near enough. */
function takeWeights(work: CoordinateDescent): void {
  let changed = false;
  let stale = false;
  for (let at = work.split, end = work.end; at < end; at += 8) {
    let weight = get(work.first, at);
    if (!(weight > 0)) weight = SECANT_SHARE * abs(get(work.slopes, at) / get(work.point, at));
    if (!(weight < Infinity)) weight = 0;
    const held = get(work.factorWeights, at);
    if (weight != get(work.weights, at)) changed = true;
    if (weight > STALE_RATIO * held || held > STALE_RATIO * weight) stale = true;
    set(work.weights, at, weight);
  }
  if (changed) fill(work.diagonal, -1, work.form.n);
  if (stale) forgetFactor(work);
  if (!work.count) copy(work.factorWeights, work.weights, work.form.size);
}

/** The gradient of a free variable in double-double, given the parts of c + Px in `model` and `second`. */
function accurateSlope(work: CoordinateDescent, at: usize): f64 {
  const high = work.third;
  set(high, 0, get(work.model, at));
  set(high, 8, get(work.second, at));
  for (let line = work.lines(at); line; line = line.next) {
    if (line.first < work.split) continue;
    const slopes = work.slopes + line.first;
    work.spent += 3 * costOf(line);
    if (!line.indices) addDot(high, high + 8, line.values, slopes, line.count);
    else
      for (let k = 0; k < line.count; k++)
        addProduct(high, high + 8, get(line.values, bytes(k)), get(slopes, bytes(int(line.indices, k))));
  }
  return get(high, 0) + get(high, 8);
}

/** The slope of g that comes nearest to balancing the smooth part's. */
function balancingSlope(work: CoordinateDescent, at: usize): f64 {
  const segment = work.segment(at);
  if (!segment.isKink) return slopeOn(segment, get(work.point, at));
  return max(segment.lower, min(segment.upper, -get(work.slopes, at)));
}

/** Keeps the free variables, and the `room` others whose scores in `first` are highest. */
function chooseWorkingSet(work: CoordinateDescent, room: i32, highest: f64): void {
  const scores = work.first;
  const split = work.split;
  let least: f64 = 0;
  work.crowded = i32(work.violators > room);
  for (let round = 0, step = highest / 2; work.crowded && round < 12; round++, step /= 2) {
    let above = 0;
    for (let at: usize = 0; at < split; at += 8) above += i32(get(scores, at) > least + step);
    if (above >= room) least += step;
  }
  let end = work.working;
  for (let at: usize = 0; at < split; at += 8) {
    if (!isFree(work, at) && !(get(scores, at) > least)) continue;
    store<usize>(end, at);
    end += 4;
  }
  work.workingEnd = end;
  work.spent += (work.crowded ? 3 : 1) * split;
}

/** Evaluates everything at the model's iterate, which becomes the point. */
export function survey(work: CoordinateDescent): void {
  const problem = work.form;
  const split = work.split;
  const low = work.accurate ? work.second : 0;
  let entered = -work.free;
  for (let k = work.working; k < work.workingEnd; k += 4)
    entered += i32(get(work.trial, load<usize>(k)) != get(work.point, load<usize>(k)));
  copy(work.point, work.trial, problem.n);
  copy(work.model, work.constant, problem.size);
  clear(work.second, problem.size);
  addImageOf(work, work.model, low, work.point);
  combine(work.point + split, work.model + split, 1, work.second + split, problem.m);
  work.value = deriveRows(work, work.slopes, work.point, work.first);
  work.imbalance = weighEquations(work, work.first);
  takeWeights(work);
  copy(work.model + split, work.slopes + split, problem.m);

  // A gradient's terms are about the root of its diagonal entry times this.
  let squares: f64 = 0;
  let weights: f64 = 0;
  for (let at = split, end = work.end; at < end; at += 8) {
    squares += get(work.slopes, at) * get(work.slopes, at);
    weights += get(work.weights, at);
  }
  const typical = weights ? squares / weights : 0;
  let free = 0;
  let highest: f64 = 0;
  let worst: f64 = 0;
  work.violators = 0;
  for (let at: usize = 0; at < split; at += 8) {
    const moves = isFree(work, at);
    const own = get(work.model, at);
    set(work.slopes, at, moves && low ? accurateSlope(work, at) : own + dotRowsOf(work, at, work.slopes));
    const balance = balancingSlope(work, at);
    const excess = abs(get(work.slopes, at) + balance);
    set(work.balances, at, balance);
    free += i32(moves);
    set(work.first, at, 0);
    if (excess == 0) continue;
    const h = diagonalOfModel(work, at);
    const bend = h * get(work.point, at);
    const cost = get(work.constant, at);
    const relative = excess / sqrt(typical * h + balance * balance + own * own + cost * cost + 1e-12 * bend * bend);
    if (!(relative <= worst)) worst = relative;
    if (moves || !(relative > SLOPE_ROUNDING)) continue;
    work.violators++;
    set(work.first, at, h > 0 ? excess / sqrt(h) : Infinity);
    if (h > 0) highest = max(highest, get(work.first, at));
  }
  work.spent += 3 * work.end;
  work.violation = max(worst, work.imbalance);
  const room = !work.room ? FIRST_GROWTH : 2 * entered >= work.room ? 2 * work.room : work.room / 2;
  work.room = max(work.crowded || !work.room ? room : work.room, max(LEAST_GROWTH, free >> 3));
  work.free = free;
  chooseWorkingSet(work, work.room, highest);
  work.gain = work.lastGain = 0;
  work.sweeps = 0;
}
