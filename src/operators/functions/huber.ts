import { NONNEGATIVE, type PerCoordinate, POSITIVE } from '../../input/check.js';
import { largestOf, mapEach, negateEach, zipEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator } from '../define.js';
import { transformOf } from '../rules/transform.js';
import { boxOf } from '../sets/box.js';
import { piece, unbounded } from '../structure/piecewise.js';
import { elementwiseOf, EVERYWHERE, smoothWith, withTraits } from '../traits.js';

export const huberDefinition: Definition<{ threshold?: PerCoordinate; weight?: PerCoordinate }> = {
  kind: 'huber',
  fields: ['threshold', 'weight'],
  bind({ threshold = 1, weight = 1 }, site) {
    const thresholds = site.each(threshold, 'threshold', POSITIVE);
    const weights = site.each(weight, 'weight', NONNEGATIVE);
    const limits = zipEach(weights, thresholds, (w, t) => w * t);
    const dual = (size: number): Primitive =>
      transformOf(boxOf(negateEach(limits), limits, size), { curvature: mapEach(weights, (w) => w && 1 / w) });
    return (size) =>
      withTraits(elementwiseOf('huberKernel', size, weights, thresholds), {
        ...smoothWith(largestOf(weights)),
        conjugate: () => dual(size),
        derivatives: EVERYWHERE,
        structure: () =>
          unbounded([negateEach(thresholds), thresholds], piece(negateEach(limits)), piece(0, weights), piece(limits)),
      });
  },
};

/**
 * Σ weight·h(u), where h(u) is u²/2 for |u| ≤ threshold (default 1) and threshold·(|u| − threshold/2) beyond.
 *
 * @example
 * ```ts
 * prox(huber({ threshold: 1 }), [1.5, 5], 1); // [0.75, 4]
 * ```
 */
export function huber(parameters: { threshold?: PerCoordinate; weight?: PerCoordinate } = {}): Operator {
  return create(huberDefinition, parameters);
}
