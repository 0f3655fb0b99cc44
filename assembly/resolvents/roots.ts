// Equations in one unknown.
import { exp, log } from './elementary';

/** The root x ≥ 0 of x² = b·x + g², for g ≥ 0, without cancellation or overflow. */
export function positiveRoot(b: f64, g: f64): f64 {
  const half = 0.5 * abs(b);
  const unit = max(half, g);
  if (unit == 0) return 0;
  const far = half + unit * sqrt((half / unit) * (half / unit) + (g / unit) * (g / unit));
  return b >= 0 ? far : g * (g / far);
}

/** Wright's ω: the root of ω + log ω = z, by Newton's method. The left side is concave. */
export function omega(z: f64): f64 {
  if (z > 1e20) return z;
  let w = z > 1 ? z - log(z) : exp(z);
  if (z < -37) return w;
  if (z <= 1) w /= 1 + 0.6 * w;
  for (let round = 0; round < 8; round++) {
    const change = (z - w - log(w)) / (1 + w);
    w += w * change;
    if (!(abs(change) > 1e-8)) break;
  }
  return w;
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
