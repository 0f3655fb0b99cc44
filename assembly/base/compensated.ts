// Error-free transformations (Knuth's and Dekker's), from which sums and products in double-double are built. A
// double-double is a pair whose exact sum is its value, with about 32 significant digits.
import { add, mul, splat, sub } from './simd';

/** 2²⁷ + 1, which splits a double into two halves whose products are exact. */
const SPLITTER: f64 = 134217729;

/** a + b − `sum` exactly, where `sum` is their rounded sum. */
export function sumError(a: f64, b: f64, sum: f64): f64 {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

function upperHalf(a: f64): f64 {
  const spread = SPLITTER * a;
  return spread - (spread - a);
}

/** a·b − `product` exactly, where `product` is their rounded product. Wasm has no fused multiply-add. */
export function productError(a: f64, b: f64, product: f64): f64 {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Adds a·b to the double-double whose parts lie at the addresses `high` and `low`. */
export function addProduct(high: usize, low: usize, a: f64, b: f64): void {
  const product = a * b;
  const before = load<f64>(high);
  const sum = before + product;
  store<f64>(high, sum);
  store<f64>(low, load<f64>(low) + (sumError(before, product, sum) + productError(a, b, product)));
}

export function sumError2(a: v128, b: v128, sum: v128): v128 {
  const part = sub(sum, a);
  return add(sub(a, sub(sum, part)), sub(b, part));
}

function upperHalf2(a: v128): v128 {
  const spread = mul(splat(SPLITTER), a);
  return sub(spread, sub(spread, a));
}

export function productError2(a: v128, b: v128, product: v128): v128 {
  const aHigh = upperHalf2(a);
  const bHigh = upperHalf2(b);
  const aLow = sub(a, aHigh);
  const bLow = sub(b, bHigh);
  return add(add(add(sub(mul(aHigh, bHigh), product), mul(aHigh, bLow)), mul(aLow, bHigh)), mul(aLow, bLow));
}
