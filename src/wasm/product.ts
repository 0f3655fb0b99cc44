/** One product with a map, outside any solve. */
import { Product } from '../../build/bindings.js';
import type { BoundMap } from '../ir/map.js';
import { withArena } from './arena.js';
import { footprint, install } from './install.js';

export type ProductKind = (typeof Product)[keyof typeof Product];

/** Multiplies a vector, of a length that is trusted, by the map in hand. */
export type Multiply = (product: ProductKind, u: ArrayLike<number>) => Float64Array;

/** Keeps `map` in Wasm memory while `work` takes products with it. */
export function withMap<T>(map: BoundMap, work: (multiply: Multiply) => T): T {
  return withArena((arena) => {
    const { core } = arena;
    const longer = Math.max(map.size, map.cols);
    arena.require(footprint(map, new Set()) + 16 * longer);
    const at = install(arena, map, new Map());
    const input = arena.doubles(longer);
    const output = arena.doubles(longer);
    return work((product, u) => {
      const size = product === Product.Apply || product === Product.Squares ? map.size : map.cols;
      core.setDoubles(input, u);
      core.doubles(output, size).fill(0);
      core.exports.multiply(product, at, output, input);
      return core.doubles(output, size).slice();
    });
  });
}

export function applyMap(map: BoundMap, product: ProductKind, u: ArrayLike<number>): Float64Array {
  return withMap(map, (multiply) => multiply(product, u));
}
