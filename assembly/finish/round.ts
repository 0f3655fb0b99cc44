// The start of a round of the path: an accurate basic solution, what it violates, and a perturbed point to leave from.
import { get, set } from '../base/simd';
import { clamp } from '../resolvents/common';
import { Pivoting } from './record';
import { measureNoise, refine } from './refine';
import { nearestEnd, place, typicalOf } from './segments';
import { LEAST_MARGIN, NOISE_DATUM, NOISE_ENTRY, NOISE_SLOPE, RAY_ROUNDING, VALUE_ROUNDING } from './tuning';

/** By how much the basic solution lies outside a coordinate's segment; negative inside. */
export function excessOf(work: Pivoting, at: usize): f64 {
  const goal = get(work.goal, at);
  const below = get(work.lower, at) - goal;
  const above = goal - get(work.upper, at);
  return below > above ? below : above;
}

/** Sets the tolerances. Slopes are held to far more than working precision, so that no large cost hides a small one. */
function setTolerance(work: Pivoting, at: usize): void {
  const own = work.coordinate(at);
  const share = own.waived ? RAY_ROUNDING : own.side ? VALUE_ROUNDING * 1e-12 : VALUE_ROUNDING;
  own.tolerance = work.measured
    ? 100 * abs(get(work.correction, at)) + share * get(work.noise, at)
    : work.rough / own.unit;
  // A constant or a bound may be noise for a zero as well.
  const ceiling = own.waived ? NOISE_DATUM : own.side ? NOISE_SLOPE : 0;
  own.tolerance += min((NOISE_ENTRY * work.side(own.side).extent) / own.unit, ceiling);
}

/** A pin may have left its segment: by a move to 0, or because new data have moved the segment's ends. */
function confinePins(work: Pivoting): void {
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    if (own.pinned) own.pin = clamp(own.pin, own.segment.lower, own.segment.upper);
  }
}

/** Computes the basic solution, and returns how many segments it violates; −1 if the basis is too ill-conditioned. */
export function solveRound(work: Pivoting, hasty: bool): i32 {
  confinePins(work);
  if (!refine(work, null, 0, hasty)) return -1;
  work.side(0).extent = work.side(1).extent = 0;
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    const side = work.side(own.side);
    side.extent = max(side.extent, abs(get(work.high, at)) * own.unit);
  }
  let violated = 0;
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    const p = get(work.high, at);
    const origin = own.pinned ? 0 : nearestEnd(own.segment, p);
    place(work, at, origin, get(work.here, at) + (own.origin - origin));
    set(work.goal, at, p - origin + get(work.low, at));
    if (own.waived && !work.measured && !work.rough) measureNoise(work, null, 0);
    setTolerance(work, at);
    violated += i32(excessOf(work, at) > own.tolerance || (own.pinned != 0 && at >= work.pushed && at < work.pushEnd));
  }
  work.spent += 2 * work.end;
  return violated;
}

/**
 * Moves the path's point off the ends of its segments, by random margins of at least `share` of the violations. With
 * `afresh` it first goes to the basic solution.
 */
export function perturb(work: Pivoting, share: f64, afresh: bool): void {
  const excesses = work.correction;
  for (let at: usize = 0; at < work.end; at += 8) {
    const excess = excessOf(work, at);
    set(excesses, at, excess > work.coordinate(at).tolerance ? excess : 0);
  }
  for (let index = 0; index < 2; index++) {
    const side = work.side(index);
    const violation = typicalOf(work, excesses, index, 0);

    side.margin = violation
      ? max(share * violation, share > LEAST_MARGIN ? 0 : side.margin)
      : LEAST_MARGIN * typicalOf(work, work.high, index, 1);
    side.drift = 0;
  }
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    const lower = get(work.lower, at);
    const upper = get(work.upper, at);
    const side = work.side(own.side);

    const margin = min(side.margin / own.unit, (upper - lower) / 4) * work.random();
    set(work.here, at, max(lower + margin, min(upper - margin, get(afresh ? work.goal : work.here, at))));
  }
  work.spent += 3 * work.end;
}
