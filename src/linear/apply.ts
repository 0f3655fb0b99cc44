/** Using a map on its own. */
import { Product } from '../../build/bindings.js';
import { checkNumber, checkVector, NONNEGATIVE, type Vector } from '../input/check.js';
import { dot, euclidean, noise } from '../ir/vectors.js';
import { applyMap as applyBound, withMap } from '../wasm/product.js';
import { bindMap, type LinearMap } from './bind.js';

/**
 * M u
 *
 * @example
 * ```ts
 * applyMap([[1, 2], [3, 4]], [1, 1]); // [3, 7]
 * ```
 */
export function applyMap(map: LinearMap, u: Vector): Float64Array {
  const vector = checkVector(u, 'u');
  return applyBound(bindMap(map, 'map', undefined, vector.length), Product.Apply, vector);
}

/**
 * Mᵀ u
 *
 * @example
 * ```ts
 * applyAdjoint([[1, 2], [3, 4]], [1, 1]); // [4, 6]
 * ```
 */
export function applyAdjoint(map: LinearMap, u: Vector): Float64Array {
  const vector = checkVector(u, 'u');
  return applyBound(bindMap(map, 'map', vector.length), Product.Adjoint, vector);
}

const TRIALS = 4;

/**
 * Tests ⟨M u, v⟩ = ⟨u, Mᵀ v⟩ on a few fixed random vectors. `error` is the largest difference, relative to the
 * typical size of either side, and `ok` says whether it is within `tolerance`. A map that is not linear fails too.
 *
 * @example
 * ```ts
 * const shift = linearMap({
 *   shape: [3, 3],
 *   apply: (u, out) => out.set(u.subarray(1)),
 *   adjoint: (u, out) => out.set(u.subarray(0, 2), 1),
 * });
 * checkAdjoint(shift).ok; // true
 * ```
 */
export function checkAdjoint(map: LinearMap, tolerance = 1e-9): { ok: boolean; error: number } {
  checkNumber(tolerance, 'tolerance', NONNEGATIVE);
  const bound = bindMap(map, 'map');
  return withMap(bound, (multiply) => {
    let error = 0;
    for (let trial = 0; trial < TRIALS; trial++) {
      const u = noise(bound.cols, 2 * trial + 1);
      const v = noise(bound.size, 2 * trial + 2);
      const image = multiply(Product.Apply, u);
      const back = multiply(Product.Adjoint, v);
      const difference = Math.abs(dot(image, v) - dot(u, back));
      if (difference !== 0) error = Math.max(error, difference / Math.max(euclidean(image), euclidean(back)));
    }
    return { ok: error <= tolerance, error };
  });
}
