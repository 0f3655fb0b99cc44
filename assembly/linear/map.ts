// What the engine asks of a linear map M. A kernel is one function
//   (product: Product, map: Kernel, out: usize, u: usize) => void
// Every product adds to `out`, which never overlaps `u`.
import { Kernel } from '../kernel';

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
