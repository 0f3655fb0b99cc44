// What the engine asks of a linear map M. A kernel is one function
//   (product: Product, map: Kernel, out: usize, u: usize) => void
// Every product adds to `out`, which never overlaps `u`.
import { Kernel } from '../base/kernel';
import { Offer, spread } from '../base/offer';
import { bytes, get, set } from '../base/simd';
import { sum } from '../base/vector';

export const enum Product {
  /** out += M u */
  Apply,
  /** out += Mᵀ u */
  Adjoint,
  /** out += (M∘M) u for u ≥ 0, with squared entries. A map without entries gives a deterministic estimate. */
  Squares,
  /** out += (M∘M)ᵀ u, likewise. */
  AdjointSquares,
}

export function multiply(product: Product, map: Kernel, out: usize, u: usize): void {
  call_indirect<void>(map.code, product, map, out, u);
}

export function isAdjoint(product: Product): bool {
  return (product & 1) != 0;
}

export function isSquares(product: Product): bool {
  return product >= Product.Squares;
}

/** The same product with Mᵀ in place of M. */
export function flipped(product: Product): Product {
  return product ^ 1;
}

export function outputSize(product: Product, map: Kernel): i32 {
  return isAdjoint(product) ? map.cols : map.size;
}

/** Rough nanoseconds below which a product is over before another thread could join in. */
const LEAST_WORK = 30000;

/** Returns whether the product, which takes about `work` nanoseconds, has been added to `out`. */
export function offerProduct(product: Product, map: Kernel, out: usize, u: usize, work: i32): bool {
  if (work < LEAST_WORK) return false;
  return spread(Offer.Multiply, changetype<usize>(map), 0, outputSize(product, map), product, out, u, 0) > 0;
}

/** Squares for a map with orthonormal columns, as if all its entries were equally large. */
export function addEvenSquares(product: Product, map: Kernel, out: usize, u: usize): void {
  const mean = sum(u, outputSize(flipped(product), map)) / map.size;
  for (let at: usize = 0; at < bytes(outputSize(product, map)); at += 8) set(out, at, get(out, at) + mean);
}
