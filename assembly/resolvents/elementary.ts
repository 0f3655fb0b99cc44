// exp and log to about one rounding. The standard library's versions bring 6 kB of tables that do not compress.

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
