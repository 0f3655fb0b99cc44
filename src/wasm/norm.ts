/** The largest singular value of a map, from above. */
import { Product } from '../../build/bindings.js';
import type { BoundMap } from '../ir/map.js';
import { dot, euclidean, noise } from '../ir/vectors.js';
import { withMap } from './product.js';

/**
 * After k Lanczos steps from a random start in n dimensions, the chance that the largest eigenvalue is underestimated
 * by a share ε is at most 1.648·√n·exp(−√ε·(2k − 1)), whatever the spectrum (Kuczyński and Woźniakowski). With these
 * values that is under 2e-11·√n.
 */
const STEPS = 64;
const SHARE = 0.04;
/** A residual this small, next to the norm, means that the steps have spanned an invariant subspace. */
const EXHAUSTED = 1e-13;
const ROUNDING = 1e-9;

/** The largest singular value of the bidiagonal matrix with these entries, by bisection on its Sturm sequence. */
function largestSingularValue(entries: readonly number[]): number {
  const scale = Math.max(...entries);
  if (!(scale > 0 && scale < Infinity)) return scale;
  let [low, high] = [1, 2];
  for (let round = 0; round < 40; round++) {
    const middle = (low + high) / 2;
    let pivot = middle;
    if (entries.every((entry) => (pivot = middle - (entry / scale) ** 2 / pivot) > 0)) high = middle;
    else low = middle;
  }
  return high * scale;
}

/**
 * At most about 2% above ‖M‖₂, by Golub–Kahan bidiagonalisation from a fixed start. A map with a short side is
 * reorthogonalised until that side is spanned, which gives its norm to rounding.
 */
export function spectralNorm(map: BoundMap): number {
  if (map.scalar !== undefined) return Math.abs(map.scalar);
  const side = Math.min(map.size, map.cols);
  if (side === 0) return 0;
  const products = side === map.cols ? [Product.Apply, Product.Adjoint] : [Product.Adjoint, Product.Apply];
  return withMap(map, (multiply) => {
    const entries: number[] = [];
    const basis: Float64Array[] = [];
    let current = noise(side, 1);
    let previous: Float64Array | undefined;
    let length = euclidean(current);
    for (let step = 0; step < 2 * STEPS; step++) {
      for (let j = 0; j < current.length; j++) current[j] /= length;
      const next = multiply(products[step % 2], current);
      if (previous) subtract(next, length, previous);
      if (side <= STEPS && step % 2 === 0) basis.push(current);
      else for (const known of basis) subtract(next, dot(next, known), known);
      entries.push((length = euclidean(next)));
      if (!(length > EXHAUSTED * entries[0]) || basis.length === side) {
        return largestSingularValue(entries) * (1 + ROUNDING);
      }
      [previous, current] = [current, next];
    }
    return largestSingularValue(entries) / Math.sqrt(1 - SHARE);
  });
}

function subtract(u: Float64Array, factor: number, w: Float64Array): void {
  for (let j = 0; j < u.length; j++) u[j] -= factor * w[j];
}
