// Small pieces that many kernels share.
import { bytes, get } from '../base/simd';
import { dot, fill, sum } from '../base/vector';

/** The value of an indicator at a point that misses its set by `excess`, among numbers of size `magnitude`. */
export function indicator(excess: f64, magnitude: f64): f64 {
  return excess <= 1e-9 * magnitude + 1e-13 && excess < Infinity ? 0 : Infinity;
}

/** Pools coordinates that all share one step. */
export function average(values: usize, size: i32): void {
  fill(values, sum(values, size) / size, size);
}

export function clamp(x: f64, low: f64, high: f64): f64 {
  return min(max(x, low), high);
}

/** A NaN in `x` is kept. */
export function clamp2(x: v128, low: v128, high: v128): v128 {
  return f64x2.pmin(f64x2.pmax(x, low), high);
}

/** ‖u‖∞ */
export function peak(u: usize, size: i32): f64 {
  let result: f64 = 0;
  for (let at: usize = 0, end = bytes(size); at < end; at += 8) result = max(result, abs(get(u, at)));
  return result;
}

/** ‖u‖₂, also where its square would overflow or underflow. */
export function euclidean(u: usize, size: i32): f64 {
  let squares = dot(u, u, size);
  if (squares > 1e-280 && squares < 1e280) return sqrt(squares);
  const unit = peak(u, size);
  if (unit == 0) return 0;
  squares = 0;
  for (let at: usize = 0, end = bytes(size); at < end; at += 8) squares += (get(u, at) / unit) * (get(u, at) / unit);
  return unit * sqrt(squares);
}

/** The normal power of two at or just below x ≥ 0, by which numbers can be divided without rounding. */
export function binade(x: f64): f64 {
  return max(reinterpret<f64>(reinterpret<u64>(x) & ((<u64>0x7ff) << 52)), f64.MIN_NORMAL_VALUE);
}
