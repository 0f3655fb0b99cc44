// The direction, by L-BFGS on top of the factor, and the move along it.
import { bytes, get, set } from '../../base/simd';
import { clear, combine, copy, dot, scale } from '../../base/vector';
import { Product } from '../../linear/map';
import { absoluteSum, deriveTerms, formGradient, multiplyPieces, recompute } from './evaluate';
import { precondition } from './factor';
import { Newton } from './record';
import {
  ACCURATE_STRIDE,
  ESCAPE_FALL,
  FADED_SHARE,
  FLAT_QUADRATIC_SLOPE,
  FLAT_SLOPE,
  MOST_TRIALS,
  SHORT_STRIDE,
} from './tuning';

/** Sets d and the decrement, by the two-loop recursion. With no pairs and a new factor, d is Newton's step. */
export function findDirection(work: Newton): void {
  const n = work.n;
  const d = work.direction;
  const last = work.pairs - 1;
  const count = min(work.pairs, work.memory);
  scale(d, -1, work.gradient, n);
  for (let k = 0; k < count; k++) {
    const slot = bytes((last - k) % work.memory);
    const share = dot(work.steps + slot * n, d, n) / get(work.products, 2 * slot);
    set(work.products, 2 * slot + 8, share);
    combine(d, d, -share, work.changes + slot * n, n);
  }
  precondition(work, d);
  if (count && !work.trusted) {
    // Shanno and Phua's scaling, ⟨s, y⟩/⟨y, M⁻¹y⟩, for a factor M that may be far from the Hessian.
    const slot = bytes(last % work.memory);
    const change = work.changes + slot * n;
    copy(work.trial, change, n);
    precondition(work, work.trial);
    scale(d, get(work.products, 2 * slot) / dot(change, work.trial, n), d, n);
  }
  for (let k = count; k--;) {
    const slot = bytes((last - k) % work.memory);
    const share = dot(work.changes + slot * n, d, n) / get(work.products, 2 * slot);
    combine(d, d, get(work.products, 2 * slot + 8) - share, work.steps + slot * n, n);
  }
  work.decrement = -dot(work.gradient, d, n);
}

/** Completes the flat direction with L d. */
export function extendDirection(work: Newton): void {
  clear(work.direction + bytes(work.n), work.m);
  multiplyPieces(work.links, work.piecesEnd, Product.Apply, work.direction, 0, work.direction);
}

/**
 * Returns a length t at which F(x + t d) is nearly flat, with that point in `trial`; or 0. Trials need no product with
 * L. The search follows the slope, which stays accurate long after changes of the value are lost to rounding.
 */
function search(work: Newton): f64 {
  const d = work.direction;
  const size = work.size;
  const decrement = work.decrement;
  const quadratic = work.quadratic;
  extendDirection(work);
  clear(work.low, work.n);
  multiplyPieces(work.pieces, work.links, Product.Apply, work.low, 0, d);
  const bend = dot(work.low, d, work.n);
  // The slope of ⟨c, x⟩ + ½⟨x, P x⟩ at t = 0.
  const tilt = -decrement - dot(work.slopes, d, size);
  let short: f64 = 0;
  let long = Infinity;
  let shortSlope = -decrement;
  let longSlope = Infinity;
  for (let trials = 0, t: f64 = 1; trials < MOST_TRIALS; trials++) {
    combine(work.trial, work.point, t, d, size);
    const value = deriveTerms(work, work.trialSlopes, work.trial);
    const slope = dot(work.trialSlopes, d, size) + tilt + t * bend;
    const risen = slope > 0 && value - work.value + t * (tilt + 0.5 * t * bend) > 1e-12 * abs(value);
    if (abs(slope) <= (quadratic ? FLAT_QUADRATIC_SLOPE : FLAT_SLOPE) * decrement && !risen) {
      work.value = value;
      return t;
    }
    if (slope < 0) {
      short = t;
      shortSlope = slope;
    } else {
      long = t;
      longSlope = slope < Infinity ? slope : Infinity;
    }
    // The secant's root, kept within limits unless it is exact.
    if (long == Infinity) t *= min(decrement / max(decrement + slope, 0), quadratic ? 1e6 : 4);
    else
      t =
        short +
        (long - short) * min(max(shortSlope / (shortSlope - longSlope), quadratic ? 1e-6 : 0.1), 0.9 + 0.1 * quadratic);
  }
  return 0;
}

/** Whether a step of length t takes u outward as far as earlier ones did, for a vanishing gain, as on e⁻ˣ. */
function isEscaping(work: Newton, t: f64): bool {
  const gain = t * work.decrement;
  let largest: f64 = 0;
  let outward: f64 = 0;
  // The size of the terms that make up the gain, with each slope as steep as the mean has been.
  let terms: f64 = 0;
  work.steepest = max(work.steepest, absoluteSum(work.slopes, work.size) / work.size);
  for (let at: usize = 0, end = bytes(work.size); at < end; at += 8) {
    const change = t * get(work.direction, at);
    if (at < bytes(work.n)) terms += abs(change * get(work.constant, at));
    if (!get(work.slopes, at)) continue;
    terms += abs(change) * work.steepest;
    outward += change * get(work.point, at);
    if (abs(change) > largest) largest = abs(change);
  }
  if (!(outward > 0 && largest > 0.1 * work.markedMove && gain < work.markedGain)) {
    work.markedMove = largest;
    work.markedGain = gain;
  }
  return gain < min(ESCAPE_FALL * work.markedGain, FADED_SHARE * terms);
}

/** Moves along d, and updates the gradient and the pairs. Returns false if there is no point to move to. */
export function move(work: Newton): bool {
  const n = work.n;
  const whole = (work.trusted || work.dual != 0) && (work.stride < SHORT_STRIDE || work.quadratic != 0);
  const length = whole ? 1 : search(work);
  if (!length) return false;
  if (whole) combine(work.trial, work.point, 1, work.direction, n);
  work.escaping = i32(!whole && !work.quadratic && !work.ridge && isEscaping(work, length));
  if (!work.age++) work.firstLength = length;
  const slot = bytes(work.pairs % work.memory);
  const step = work.steps + slot * n;
  const change = work.changes + slot * n;
  combine(step, work.trial, -1, work.point, n);
  copy(change, work.gradient, n);
  copy(work.point, work.trial, whole ? n : work.size);
  copy(work.slopes, work.trialSlopes, whole ? 0 : work.size);
  work.recomputed = 0;
  if (work.quadratic || work.stride < ACCURATE_STRIDE) work.accurate |= work.delicate;
  // A callback may throw.
  work.outdated = 1;
  if (whole || work.accurate) recompute(work);
  work.outdated = 0;
  formGradient(work);
  combine(change, work.gradient, -1, change, n);
  const product = dot(step, change, n);
  set(work.products, 2 * slot, product);
  // The factor of a quadratic has nothing to learn.
  work.pairs = product > 0 && !(work.trusted && work.quadratic) ? work.pairs + 1 : 0;
  return true;
}
