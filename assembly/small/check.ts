// Refines the solution of an active set in double-double, and accepts it only where no rounding is in question.
import { sumError } from '../base/compensated';
import { get, get2, mul, set, splat } from '../base/simd';
import { clear, combine, copy, dot } from '../base/vector';
import { NOISE_CEILING, NOISE_DATUM, NOISE_ENTRY, VALUE_ROUNDING } from '../finish/tuning';
import { addDot, addRow } from '../linear/accurate';
import { denseApply } from '../linear/dense';
import { correctByFactors } from './active-set';
import { Small, Verdict } from './record';
import { correctByTableau } from './simplex';
import { CLEARLY_SLACK, MOST_ROUNDS, ROUNDING_GROWTH, ROUNDING_SHARE, ZERO_CEILING, ZERO_SHARE } from './tuning';

/** Sets the value of a row in double-double. Until the solution has been `corrected`, it has no low parts. */
function measureRow(work: Small, at: usize, corrected: bool): void {
  set(work.values, at, 0);
  set(work.valuesLow, at, corrected ? dot(work.row(at), work.valuesLow, work.n) : 0);
  addDot(work.values + at, work.valuesLow + at, work.row(at), work.values, work.n);
}

/** The value of a constraint less a number near it. */
function beyond(work: Small, at: usize, level: f64): f64 {
  return get(work.values, at) - level + get(work.valuesLow, at);
}

/** Sets the gradient and the excesses. */
function measureResiduals(work: Small, corrected: bool): void {
  const n = work.n;
  const split = work.split;
  const high = work.gradient;
  const low = work.first;
  copy(high, work.constant, n);
  copy(low, work.multipliersLow, n);
  for (let at: usize = 0, end = work.end; at < end; at += 8) {
    const side = get(work.sides, at);
    if (at < split && work.hessian) {
      const row = work.line(work.hessian, at);
      if (corrected) set(low, at, get(low, at) + dot(row, work.valuesLow, n));
      addDot(high + at, low + at, row, work.values, n);
    }
    if (!side) continue;
    if (at < split) {
      const sum = get(high, at) + get(work.multipliers, at);
      set(low, at, get(low, at) + sumError(get(high, at), get(work.multipliers, at), sum));
      set(high, at, sum);
    } else {
      addRow(high, low, get(work.multipliers, at), work.row(at), split);
      if (corrected) combine(low, low, get(work.multipliersLow, at), work.row(at), n);
      measureRow(work, at, corrected);
    }
    set(work.excesses, at, beyond(work, at, work.bound(at, side)));
  }
  combine(high, high, 1, low, n);
}

/** What double-double cannot tell from zero, where the largest equilibrated number is `size` as given. */
function zeroOf(size: f64): f64 {
  return ZERO_SHARE * size < ZERO_CEILING ? ZERO_SHARE * size : ZERO_CEILING;
}

/** Adds a step to a double-double. Returns whether it was too small to matter. */
function correct(high: usize, low: usize, step: f64, size: f64): bool {
  const before = load<f64>(high);
  const sum = before + step;
  const rest = load<f64>(low) + sumError(before, step, sum);
  store<f64>(high, sum + rest);
  store<f64>(low, rest - (sum + rest - sum));
  return abs(step) <= 1e-4 * f64.EPSILON * abs(sum) + zeroOf(size);
}

/** The largest of the first `end` bytes of a vector, in equilibrated units if `factors` are the scales or the units. */
function largestOf(vector: usize, factors: usize, end: usize): f64 {
  let pair = splat(0);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) pair = f64x2.pmax(pair, f64x2.abs(mul(get2(vector, at), get2(factors, at))));
  if (at < end) pair = f64x2.pmax(pair, splat(abs(get(vector, at) * get(factors, at))));
  return f64x2.extract_lane(f64x2.pmax(pair, splat(f64x2.extract_lane(pair, 1))), 0);
}

/** Whether a number that is this far from a bound or from a whole number may be off by the rounding of the data alone. */
function isDoubtful(distance: f64, reach: f64): bool {
  return distance != 0 && abs(distance) <= reach && abs(distance) < NOISE_CEILING;
}

/** Whether a row's excess is within the rounding of its terms. If it has no entries, its bound may be noise for a zero. */
function isExcused(work: Small, at: usize, excess: f64, size: f64): bool {
  const row = work.row(at);
  if (!dot(row, row, work.n)) return excess <= min(NOISE_ENTRY * size, NOISE_DATUM);
  let terms: f64 = 0;
  for (let j: usize = 0; j < work.split; j += 8) terms += abs(get(row, j) * get(work.values, j));
  return excess <= VALUE_ROUNDING * terms;
}

/** Writes the candidate, (x, y) and its partner (z, Ax), as far as it gets. */
export function checkAnswer(work: Small): Verdict {
  const split = work.split;
  const end = work.end;
  const scales = work.scales;
  const units = work.units;
  let valueSize = largestOf(work.values, scales, split);
  let slopeSize = max(largestOf(work.multipliers, units, end), largestOf(work.constant, units, split));
  // Curvature puts the two in the same units.
  if (work.hessian) valueSize = slopeSize = max(valueSize, slopeSize);
  let valueReach = ROUNDING_SHARE * valueSize;
  let slopeReach = ROUNDING_SHARE * slopeSize;
  let settled = false;
  for (let round = 0; !settled; round++) {
    if (round == MOST_ROUNDS) return Verdict.Declined;
    measureResiduals(work, round > 0);
    if (work.hessian) correctByFactors(work);
    else correctByTableau(work);
    valueReach = max(valueReach, ROUNDING_GROWTH * largestOf(work.valueSteps, scales, split));
    slopeReach = max(slopeReach, ROUNDING_GROWTH * largestOf(work.multiplierSteps, units, end));
    settled = true;
    for (let at: usize = 0; at < end; at += 8) {
      const move = at < split ? get(work.valueSteps, at) : 0;
      if (move != 0 && !correct(work.values + at, work.valuesLow + at, move, valueSize * get(units, at)))
        settled = false;
      const step = get(work.multiplierSteps, at);
      if (step != 0 && !correct(work.multipliers + at, work.multipliersLow + at, step, slopeSize * get(scales, at)))
        settled = false;
    }
  }
  clear(work.values + split, work.m);
  clear(work.valuesLow + split, work.m);
  denseApply(work.matrix, work.m, work.n, work.values + split, work.values);
  let verdict = Verdict.Unique;
  for (let at: usize = 0; at < end; at += 8) {
    const side = get(work.sides, at);
    const scale = get(scales, at);
    let value = work.bound(at, side);
    let multiplier = get(work.multipliers, at);
    if (side) {
      if (abs(multiplier) <= zeroOf(slopeSize * scale)) multiplier = 0;
      const free = work.isEquation(at);
      if (!free && !multiplier && !work.hessian) verdict = min(verdict, Verdict.Tied);
      if ((!free && side * multiplier < 0) || isDoubtful(multiplier - nearest(multiplier), slopeReach * scale))
        verdict = Verdict.Doubtful;
    } else {
      if (at >= split && work.excess(at, get(work.values, at)) * scale > -CLEARLY_SLACK * valueSize)
        measureRow(work, at, true);
      value = beyond(work, at, 0);
      const zero = zeroOf(valueSize * get(units, at));
      const nearer = work.bound(at, value - get(work.lower, at) < get(work.upper, at) - value ? -1 : 1);
      if (abs(beyond(work, at, nearer)) <= zero) value = nearer;
      else if (abs(value) <= zero && work.excess(at, 0) < 0) value = 0;
      else if (!(work.excess(at, value) < 0)) {
        if (at < split || !isExcused(work, at, abs(beyond(work, at, nearer)), valueSize)) verdict = Verdict.Doubtful;
        value = nearer;
      } else if (at < split) {
        const reach = valueReach * get(units, at);
        if (isDoubtful(value - nearer, reach) || isDoubtful(value - nearest(value), reach)) verdict = Verdict.Doubtful;
      }
    }
    // Adding 0 turns −0 into 0.
    set(work.point, at, (at < split ? value : multiplier) + 0);
    set(work.partner, at, (at < split ? multiplier : value) + 0);
  }
  return verdict;
}
