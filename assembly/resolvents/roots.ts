// Equations in one unknown.
import { Kernel } from '../base/kernel';
import { add, div, mul, splat, sub } from '../base/simd';
import { clamp } from './common';
import { expLanes, logLanes, plusTimes } from './elementary';

/** The root x ≥ 0 of x² = b·x + g², for g ≥ 0, without cancellation or overflow. */
export function positiveRoot(b: f64, g: f64): f64 {
  const half = 0.5 * abs(b);
  const unit = max(half, g);
  if (unit == 0) return 0;
  const far = half + unit * sqrt((half / unit) * (half / unit) + (g / unit) * (g / unit));
  return b >= 0 ? far : g * (g / far);
}

/** Halley's move δ for w·δ + log(1 + δ) = missing. */
function halley(w: v128, missing: v128): v128 {
  const rate = add(splat(1), w);
  return div(missing, sub(rate, div(mul(splat(0.5), missing), rate)));
}

/**
 * Wright's ω on two lanes: the root of ω + log ω = z. Winitzki's estimate s·(1 − log(1 + s)/(2 + s)), with
 * s = log(1 + eᶻ), is within 2%. Two steps of Halley's method follow, of which the second has log(1 + δ) by its series.
 */
export function omegaLanes(z: v128): v128 {
  const one = splat(1);
  const two = splat(2);
  const odds = expLanes(f64x2.neg(f64x2.abs(z)));
  const s = v128.bitselect(odds, add(f64x2.pmax(z, splat(0)), logLanes(add(one, odds))), f64x2.lt(z, splat(-7)));
  let w = mul(s, sub(one, div(logLanes(add(one, s)), add(two, s))));
  let missing = sub(sub(z, w), logLanes(w));
  const move = halley(w, missing);
  const t = div(move, add(two, move));
  const q = mul(t, t);
  missing = sub(
    sub(missing, mul(w, move)),
    mul(t, plusTimes(2, q, plusTimes(2.0 / 3, q, plusTimes(0.4, q, splat(2.0 / 7))))),
  );
  w = add(w, mul(w, move));
  w = add(w, mul(w, halley(w, missing)));
  return v128.bitselect(odds, v128.bitselect(z, w, f64x2.gt(z, splat(1e20))), f64x2.lt(z, splat(-37)));
}

export function omega(z: f64): f64 {
  return f64x2.extract_lane(omegaLanes(splat(z)), 0);
}

/** Numbers the doubles in order. It is its own inverse. */
function ranked(bits: i64): i64 {
  return bits < 0 ? i64.MIN_VALUE - bits : bits;
}

/**
 * Where `residual` turns from negative to positive in [low, high], to the last bits, or the end nearest that.
 * Halving the count of doubles in the bracket finds the order of magnitude; then the Illinois secant rule takes over,
 * with a halving every fourth round as a guarantee.
 */
export function findRoot(
  residual: (x: f64, data: usize, parameter: f64) => f64,
  data: usize,
  parameter: f64,
  low: f64,
  high: f64,
): f64 {
  let below: f64 = NaN;
  let above: f64 = NaN;
  let side = 0;
  for (let round = 0; round < 256; round++) {
    const from = ranked(reinterpret<i64>(low));
    const to = ranked(reinterpret<i64>(high));
    const half = (to >> 1) - (from >> 1);
    if (half <= 2) break;
    let rank = from + half;
    const secant = low + (high - low) * (below / (below - above));
    if (half < (<i64>1) << 52 && (round & 3) != 0 && isFinite(secant)) {
      rank = min(max(ranked(reinterpret<i64>(secant)), from + 2), to - 2);
    }
    const x = reinterpret<f64>(ranked(rank));
    const y = residual(x, data, parameter);
    if (y < 0) {
      if (side < 0) above *= 0.5;
      low = x;
      below = y;
      side = -1;
    } else if (y > 0) {
      if (side > 0) below *= 0.5;
      high = x;
      above = y;
      side = 1;
    } else return x;
  }
  return high;
}

/** The range of `findRootNear`. */
export const FARTHEST: f64 = 1e200;

/**
 * The root x > 0 of a residual that falls from `atZero` > 0, or the end of the range nearest it, for residuals that
 * are costly and a `guess` that is good. The last call is at the point returned, and a NaN ends the search. Where
 * secant steps do not quarter the residual in two rounds, the bracket is widened ever faster, or else halved.
 */
export function findRootNear(residual: (x: f64, op: Kernel) => f64, op: Kernel, guess: f64, atZero: f64): f64 {
  let low: f64 = 0;
  let high: f64 = Infinity;
  let before: f64 = 0;
  let last = atZero;
  let older: f64 = Infinity;
  let stride: f64 = 4;
  let x = guess;
  for (let round = 0; round <= 200; round++) {
    const y = residual(x, op);
    if (y > 0) low = x;
    else if (y < 0) high = x;
    else return x;
    if (high - low <= 1e-15 * low || low >= FARTHEST || high <= 1 / FARTHEST || round == 200) return x;
    let next = x - (x - before) * (y / (y - last));
    // A secant over a long way says little of the slope here.
    if (abs(next - x) <= 1e-15 * x && abs(x - before) < 1e-3 * x) return x;
    if (!(next > low && next < high && abs(y) <= 0.25 * older)) {
      next = low == 0 ? high / stride : high == Infinity ? low * stride : sqrt(low) * sqrt(high);
      stride *= stride;
    }
    older = abs(last);
    before = x;
    last = y;
    x = clamp(next, 1 / FARTHEST, FARTHEST);
  }
  return x;
}
