// exp and log to about one rounding. The standard library's versions bring 6 kB of tables that do not compress.
import { add, div, mul, splat, sub } from '../base/simd';
import { clamp2 } from './common';

/** log 2 in two parts. The first has so few bits that its product with an exponent is exact. */
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;

function powerOfTwo(exponent: i64): f64 {
  return reinterpret<f64>((exponent + 1023) << 52);
}

/** With x = k·log 2 + r, eʳ = 1 + 2r/(r·coth(r/2) − r), and r·coth(r/2) has a short series in r². */
export function exp(x: f64): f64 {
  if (!(abs(x) < 750)) return x < 0 ? 0 : x + Infinity;
  const k = nearest(x * Math.LOG2E);
  const r = x - k * LN2_HIGH - k * LN2_LOW;
  const s = r * r;
  const tail = 1.0 / 15120 - s * (1.0 / 604800) + s * s * (1.0 / 23950080 - s * (691.0 / 653837184000));
  const c = r - s * (1.0 / 6 - s * (1.0 / 360) + s * s * tail);
  // 2ᵏ alone may be out of range.
  const half = (<i64>k) >> 1;
  return (1 + (r + (r * c) / (2 - c))) * powerOfTwo(half) * powerOfTwo(<i64>k - half);
}

/** With x = 2ᵏ·(1 + f) and 1 + f between √½ and √2, log(1 + f) = 2·atanh(t) for t = f/(2 + f). */
export function log(x: f64): f64 {
  if (!(x > 0 && x < Infinity)) return x == 0 ? -Infinity : sqrt(x);
  const boost = x < 1e-300 ? 64 : 0;
  const bits = reinterpret<i64>(x * powerOfTwo(boost));
  const exponent = (bits - reinterpret<i64>(Math.SQRT1_2)) >> 52;
  const f = reinterpret<f64>(bits - (exponent << 52)) - 1;
  const t = f / (2 + f);
  const s = t * t;
  const q = s * s;
  const odd = s * (2.0 / 3 + q * (2.0 / 7 + q * (2.0 / 11 + q * (2.0 / 15 + q * (2.0 / 19)))));
  const even = q * (2.0 / 5 + q * (2.0 / 9 + q * (2.0 / 13 + q * (2.0 / 17 + q * (2.0 / 21)))));
  const k = <f64>(exponent - boost);
  return k * LN2_HIGH + (f - (t * (f - (odd + even)) - k * LN2_LOW));
}

/** a + b·c */
export function plusTimes(a: f64, b: v128, c: v128): v128 {
  return add(splat(a), mul(b, c));
}

/** Adding this rounds to a whole number, which then stands in the low bits. */
const ROUNDER: f64 = 6755399441055744;

/** `exp` on two lanes, by the same formula. */
export function expLanes(x: v128): v128 {
  x = clamp2(x, splat(-750), splat(750));
  const rounded = plusTimes(ROUNDER, x, splat(Math.LOG2E));
  const k = sub(rounded, splat(ROUNDER));
  const r = sub(sub(x, mul(k, splat(LN2_HIGH))), mul(k, splat(LN2_LOW)));
  const s = mul(r, r);
  const q = mul(s, s);
  const tail = add(
    plusTimes(1.0 / 15120, s, splat(-1.0 / 604800)),
    mul(q, plusTimes(1.0 / 23950080, s, splat(-691.0 / 653837184000))),
  );
  const c = sub(r, mul(s, add(plusTimes(1.0 / 6, s, splat(-1.0 / 360)), mul(q, tail))));
  const reduced = add(splat(1), add(r, div(mul(r, c), sub(splat(2), c))));
  const biased = i64x2.add(rounded, i64x2.splat(2046));
  const half = i64x2.shr_u(biased, 1);
  return mul(mul(reduced, i64x2.shl(half, 52)), i64x2.shl(i64x2.sub(biased, half), 52));
}

/** `log` on two lanes, for normal positive numbers only. */
export function logLanes(x: v128): v128 {
  const above = i64x2.sub(x, splat(Math.SQRT1_2));
  const f = sub(i64x2.sub(x, v128.and(above, i64x2.splat((<i64>-1) << 52))), splat(1));
  const t = div(f, add(splat(2), f));
  const s = mul(t, t);
  const q = mul(s, s);
  const odd = plusTimes(
    2.0 / 3,
    q,
    plusTimes(2.0 / 7, q, plusTimes(2.0 / 11, q, plusTimes(2.0 / 15, q, splat(2.0 / 19)))),
  );
  const even = plusTimes(
    2.0 / 5,
    q,
    plusTimes(2.0 / 9, q, plusTimes(2.0 / 13, q, plusTimes(2.0 / 17, q, splat(2.0 / 21)))),
  );
  const k = f64x2.convert_low_i32x4_s(i32x4.shr_s(v128.shuffle<i32>(above, above, 1, 3, 1, 3), 20));
  const series = mul(t, sub(f, add(mul(s, odd), mul(q, even))));
  return add(mul(k, splat(LN2_HIGH)), sub(f, sub(series, mul(k, splat(LN2_LOW)))));
}

/** `logLanes` for any x ≥ 0, where one that has underflowed counts as the least normal number. */
export function logOfSmall(x: v128): v128 {
  return logLanes(f64x2.pmax(x, splat(f64.MIN_NORMAL_VALUE)));
}
