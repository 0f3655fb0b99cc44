/** Functions with a term −log u. */
import { NONNEGATIVE, type PerCoordinate, POSITIVE } from '../../input/check.js';
import type { Each } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator } from '../define.js';
import { elementwiseOf, withTraits } from '../traits.js';

/** Σ weight·(slope·u − counts·log u) */
export function poissonOf(size: number, weight: Each, slope: number, counts: Each): Primitive {
  return withTraits(elementwiseOf('poissonKernel', size, weight, slope, counts), { value: 'extended' });
}

export const poissonDefinition: Definition<{ counts: PerCoordinate; weight?: PerCoordinate }> = {
  kind: 'poisson',
  fields: ['counts', 'weight'],
  bind({ counts, weight = 1 }, site) {
    const observed = site.each(counts, 'counts', NONNEGATIVE);
    const weights = site.each(weight, 'weight', POSITIVE);
    return (size) => poissonOf(size, weights, 1, observed);
  },
};

/**
 * Σ weight·(u − counts·log u) on u > 0, and on u ≥ 0 where the count is zero: the negative log-likelihood of Poisson
 * counts with mean u, up to a constant.
 *
 * @example
 * ```ts
 * evaluate(poisson({ counts: [3, 0] }), [1, 2]); // 3
 * ```
 */
export function poisson(parameters: { counts: PerCoordinate; weight?: PerCoordinate }): Operator {
  return create(poissonDefinition, parameters);
}

export const logBarrierDefinition: Definition<{ weight?: PerCoordinate }> = {
  kind: 'logBarrier',
  fields: ['weight'],
  bind({ weight = 1 }, site) {
    const weights = site.each(weight, 'weight', POSITIVE);
    return (size) => poissonOf(size, weights, 0, 1);
  },
};

/**
 * −Σ weight·log u on u > 0, with weight > 0 (default 1).
 *
 * @example
 * ```ts
 * prox(logBarrier(), [0], 4); // [2]
 * ```
 */
export function logBarrier(parameters: { weight?: PerCoordinate } = {}): Operator {
  return create(logBarrierDefinition, parameters);
}
