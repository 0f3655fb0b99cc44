// What the engine asks of a linear map M. A kernel is one function
//   (product: Product, map: Kernel, out: usize, u: usize) => void
// Every product adds to `out`, which never overlaps `u`.
import { Kernel } from '../kernel';
import { dense, denseSlice } from './dense';
import { sparse, sparseSlice } from './sparse';
import { transposed } from './transposed';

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

/** Where slice `part` begins: on a cache line of `out`, since threads that write to one line take turns at it. */
function boundary(out: usize, size: i32, part: i32, parts: i32): i32 {
  if (part == parts) return size;
  const even = <i32>((<i64>size * part) / parts);
  return max(0, even - ((<i32>(out >> 3) + even) & 7));
}

/**
 * Slice `part` of `parts` of the output. Parts write to disjoint coordinates, and together give the bits of
 * `multiply`. Dense and sparse maps and their transposes are split; any other does all its work in part 0.
 */
export function multiplyPart(product: Product, map: Kernel, out: usize, u: usize, part: i32, parts: i32): void {
  for (; map.code == transposed.index; map = map.child(0)) product = flipped(product);
  const size = outputSize(product, map);
  const from = boundary(out, size, part, parts);
  const to = boundary(out, size, part + 1, parts);
  if (map.code == dense.index) denseSlice(product, map, out, u, from, to);
  else if (map.code == sparse.index) sparseSlice(product, map, out, u, from, to);
  else if (part == 0) multiply(product, map, out, u);
}
