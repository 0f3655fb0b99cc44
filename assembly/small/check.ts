// Refines the solution of an active set in double-double, and accepts it only where no rounding is in question.
import { addProduct, sumError } from '../base/compensated';
import { get, set } from '../base/simd';
import { clear, combine, copy, dot } from '../base/vector';
import { NOISE_CEILING, NOISE_DATUM, NOISE_ENTRY, VALUE_ROUNDING } from '../finish/tuning';
import { addDot, addRow } from '../linear/accurate';
import { denseApply } from '../linear/dense';
import { correctByFactors } from './active-set';
import { Small, Verdict } from './record';
import { correctByTableau } from './simplex';
import { CLEARLY_SLACK, MOST_ROUNDS, ROUNDING_GROWTH, ROUNDING_SHARE, ZERO_CEILING, ZERO_SHARE } from './tuning';

/** Sets the value of a row in double-double. */
function measureRow(work: Small, at: usize): void {
  set(work.values, at, 0);
  set(work.valuesLow, at, dot(work.row(at), work.valuesLow, work.n));
  addDot(work.values + at, work.valuesLow + at, work.row(at), work.values, work.n);
}

/** The value of a constraint less a number near it. */
function beyond(work: Small, at: usize, level: f64): f64 {
  return get(work.values, at) - level + get(work.valuesLow, at);
}

/** Sets the gradient and the excesses. */
function measureResiduals(work: Small): void {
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
      set(low, at, get(low, at) + dot(row, work.valuesLow, n));
      addDot(high + at, low + at, row, work.values, n);
    }
    if (!side) continue;
    if (at < split) addProduct(high + at, low + at, get(work.multipliers, at), 1);
    else {
      addRow(high, low, get(work.multipliers, at), work.row(at), split);
      combine(low, low, get(work.multipliersLow, at), work.row(at), n);
      measureRow(work, at);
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

/** The largest of the first `end` bytes of a vector in equilibrated units: of values, or else of multipliers. */
function largestOf(work: Small, vector: usize, end: usize, ofValues: bool): f64 {
  let largest: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) {
    const size = abs(ofValues ? get(vector, at) * get(work.scales, at) : get(vector, at) / get(work.scales, at));
    if (!(size <= largest)) largest = size;
  }
  return largest;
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
  let valueSize = largestOf(work, work.values, split, true);
  let slopeSize = max(largestOf(work, work.multipliers, end, false), largestOf(work, work.constant, split, false));
  // Curvature puts the two in the same units.
  if (work.hessian) valueSize = slopeSize = max(valueSize, slopeSize);
  let valueReach = ROUNDING_SHARE * valueSize;
  let slopeReach = ROUNDING_SHARE * slopeSize;
  let settled = false;
  for (let round = 0; !settled; round++) {
    if (round == MOST_ROUNDS) return Verdict.Declined;
    measureResiduals(work);
    if (work.hessian) correctByFactors(work);
    else correctByTableau(work);
    valueReach = max(valueReach, ROUNDING_GROWTH * largestOf(work, work.valueSteps, split, true));
    slopeReach = max(slopeReach, ROUNDING_GROWTH * largestOf(work, work.multiplierSteps, end, false));
    settled = true;
    for (let at: usize = 0; at < end; at += 8) {
      const scale = get(scales, at);
      if (at < split && !correct(work.values + at, work.valuesLow + at, get(work.valueSteps, at), valueSize / scale))
        settled = false;
      const step = get(work.multiplierSteps, at);
      if (step != 0 && !correct(work.multipliers + at, work.multipliersLow + at, step, slopeSize * scale))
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
        measureRow(work, at);
      value = beyond(work, at, 0);
      const zero = zeroOf(valueSize / scale);
      const nearer = work.bound(at, value - get(work.lower, at) < get(work.upper, at) - value ? -1 : 1);
      if (abs(beyond(work, at, nearer)) <= zero) value = nearer;
      else if (abs(value) <= zero && work.excess(at, 0) < 0) value = 0;
      else if (!(work.excess(at, value) < 0)) {
        if (at < split || !isExcused(work, at, abs(beyond(work, at, nearer)), valueSize)) verdict = Verdict.Doubtful;
        value = nearer;
      } else if (at < split) {
        const reach = valueReach / scale;
        if (isDoubtful(value - nearer, reach) || isDoubtful(value - nearest(value), reach)) verdict = Verdict.Doubtful;
      }
    }
    // Adding 0 turns −0 into 0.
    set(work.point, at, (at < split ? value : multiplier) + 0);
    set(work.partner, at, (at < split ? multiplier : value) + 0);
  }
  return verdict;
}
