// One thread's part of a product.
import { Kernel } from '../base/kernel';
import { dense, denseSlice } from './dense';
import { flipped, multiply, outputSize, Product } from './map';
import { sparse, sparseSlice } from './sparse';
import { transposed } from './transposed';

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
