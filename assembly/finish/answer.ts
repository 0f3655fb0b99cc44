// What the finish hands back: a tidy solution, or a ray that proves that there is none.
import { get, set } from '../base/simd';
import { Segment } from '../problem/segment';
import { Coordinate, Pivoting } from './record';
import { measureNoise } from './refine';
import { loadRight, subtractBasis, Sum } from './residual';
import { excessOf } from './round';
import { along, nearestEnd, place, rate } from './segments';
import {
  DOUBTFUL_SHARE,
  DOUBTFUL_SIZE,
  FIRM_DESCENT,
  MOST_RESIDUAL,
  MOST_UNCERTAINTY,
  NOISE_CEILING,
  NOISE_DATUM,
  RAY_ROUNDING,
  SETTLED,
  TIDY_RESIDUAL,
  TIDY_ROUNDING,
  VALUE_ROUNDING,
} from './tuning';

function writePair(work: Pivoting, at: usize, u: f64, y: f64): void {
  const primal = at < work.split;
  // Adding 0 turns −0 into 0.
  set(work.point, at, (primal ? u : y) + 0);
  set(work.partner, at, (primal ? y : u) + 0);
}

/** The whole number or end of the segment within `reach` of p, or else p; and inside the segment in any case. */
function tidied(own: Coordinate, p: f64, reach: f64): f64 {
  const segment = own.segment;
  if (own.pinned) return 0;
  const end = nearestEnd(segment, p);
  if (abs(p - end) <= reach) return end;
  if (abs(p - nearest(p)) <= min(reach, NOISE_CEILING)) p = nearest(p);
  return max(segment.lower, min(segment.upper, p));
}

/** Sets `goal` to the basic solution, tidied as far as a relative change of the data by `share` could move it. */
function tidy(work: Pivoting, share: f64): bool {
  let changed = false;
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    const p = get(work.high, at);
    const reach = work.measured ? 100 * abs(get(work.correction, at)) + share * get(work.noise, at) : 0;
    const result = tidied(own, p, reach);
    set(work.goal, at, result);
    if (abs(result - p) > 100 * abs(get(work.correction, at))) changed = true;
  }
  return changed;
}

/** The worst residual of `goal` above `floor`, as a share of its row's terms. */
function backwardError(work: Pivoting, floor: f64): f64 {
  loadRight(work, null, 0, Sum.Exact);
  subtractBasis(work, work.goal, Sum.Exact);
  let worst: f64 = 0;
  for (let at: usize = 0; at < work.end; at += 8) {
    const residual = abs(get(work.residual, at) + get(work.residualLow, at));
    if (residual > floor && residual > worst * get(work.terms, at)) worst = residual / get(work.terms, at);
  }
  return worst;
}

/** Whether the rounding of the data leaves the values their leading digits. A matrix singular but for rounding does not. */
function isDetermined(work: Pivoting): bool {
  let size: f64 = 0;
  let noise: f64 = 0;
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    size = max(size, abs(get(work.high, at)) * own.unit);
    size = max(size, get(work.terms, at) * own.scale);
    noise = max(noise, get(work.noise, at) * own.unit);
  }
  return VALUE_ROUNDING * noise <= MOST_UNCERTAINTY * size;
}

/**
 * Writes the basic solution, unless it cannot be vouched for. Data such as 0.1 are rounded, so what is whole up to
 * their rounding is made whole.
 */
export function writeAnswer(work: Pivoting): bool {
  for (let at: usize = 0; at < work.end && !work.measured; at += 8) {
    const p = get(work.high, at);
    if (p != nearest(p) && abs(p - nearest(p)) < SETTLED) measureNoise(work, null, 0);
  }
  if (tidy(work, TIDY_ROUNDING) && work.measured) {
    const error = backwardError(work, 0);
    if (error > TIDY_RESIDUAL) {
      if (tidy(work, 0) && backwardError(work, 0) > error) tidy(work, TIDY_ROUNDING);
      if (backwardError(work, NOISE_DATUM) > MOST_RESIDUAL) return false;
    }
  }
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    const p = own.pinned ? own.pin : get(work.goal, at);
    writePair(work, at, along(own.segment, true, p), along(own.segment, false, p));
    // The next problem's path leaves from here.
    place(work, at, own.origin, p - own.origin);
    own.waived = 0;
  }
  return !work.measured || isDetermined(work);
}

/**
 * Writes the ray (dz, dw) on which `blocked` goes along `entering`, and sets `descent`. On the ray the matrix has
 * Mᵀ dz = dw up to the signs of the dual rows, and any solution would make Σ dz·(w + constant) + dw·z at least 0.
 */
export function writeRay(work: Pivoting, entering: Segment, sign: f64): void {
  let sum: f64 = 0;
  let size: f64 = 0;
  let reach: f64 = 0;
  for (let at: usize = 0; at < work.end; at += 8) {
    const primal = at < work.split;
    const segment = at == work.blocked ? entering : work.coordinate(at).segment;
    const speed = at == work.blocked ? sign : -sign * get(work.high, at);
    writePair(work, at, speed * rate(segment, true), speed * rate(segment, false));
    // A true ray has no curvature.
    if (speed != 0 && segment.curvature > 0) sum = NaN;
    const constant = get(work.point, at) * get(work.constant, at);
    sum += speed * segment.level + (primal ? constant : -constant);
    const terms = abs(speed * segment.level) + abs(constant);
    size += terms;
    if (speed != 0) reach += at == work.blocked ? terms : terms * max(1, get(work.noise, at) / abs(speed));
  }
  work.descent = -sum / size;
  work.firmDescent = -sum / reach;
}

/**
 * How far the blocked coordinate is from its segment, as a share of what the data could move it by. It is 0 if rounding
 * explains that, and negative if data typed to a few digits might.
 */
export function shortfall(work: Pivoting): f64 {
  const at = work.blocked;
  const excess = excessOf(work, at);
  const own = work.coordinate(at);
  const noise = get(work.noise, at);
  if (excess <= own.tolerance || !work.endless) return 0;
  // Costs that fall plainly along the ray do so however large the costs and multipliers beside it are.
  if (own.side && work.firmDescent > FIRM_DESCENT) return work.firmDescent;
  const doubt = min(DOUBTFUL_SHARE * max(noise, work.side(own.side).extent / own.unit), DOUBTFUL_SIZE);
  return excess > doubt && work.descent > RAY_ROUNDING ? excess / noise : -1;
}
