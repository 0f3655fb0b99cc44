/** Functions with a term u·log u. */
import { type PerCoordinate, POSITIVE } from '../../input/check.js';
import type { Each } from '../../ir/each.js';
import { create, type Definition, type Describe, type Operator, Site } from '../define.js';
import { elementwiseOf, withTraits } from '../traits.js';

function bindEntropy(weight: PerCoordinate, reference: Each, slope: number, site: Site): Describe {
  const weights = site.each(weight, 'weight', POSITIVE);
  return (size) =>
    withTraits(elementwiseOf('entropyKernel', size, weights, reference, slope), {
      effort: 'iterative',
      value: 'extended',
    });
}

export const negativeEntropyDefinition: Definition<{ weight?: PerCoordinate }> = {
  kind: 'negativeEntropy',
  fields: ['weight'],
  bind: ({ weight = 1 }, site) => bindEntropy(weight, 1, 0, site),
};

/**
 * Σ weight·u·log u on u ≥ 0, with weight > 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(negativeEntropy(), [0.5, 0.5]); // -log 2
 * ```
 */
export function negativeEntropy(parameters: { weight?: PerCoordinate } = {}): Operator {
  return create(negativeEntropyDefinition, parameters);
}

export const kullbackLeiblerDefinition: Definition<{ reference: PerCoordinate; weight?: PerCoordinate }> = {
  kind: 'kullbackLeibler',
  fields: ['reference', 'weight'],
  bind: ({ reference, weight = 1 }, site) => bindEntropy(weight, site.each(reference, 'reference', POSITIVE), 1, site),
};

/**
 * Σ weight·(u·log(u/reference) − u + reference) on u ≥ 0, with reference > 0. For the divergence with its arguments
 * the other way round, see `poisson`.
 *
 * @example
 * ```ts
 * evaluate(kullbackLeibler({ reference: [1, 2] }), [1, 0]); // 2
 * ```
 */
export function kullbackLeibler(parameters: { reference: PerCoordinate; weight?: PerCoordinate }): Operator {
  return create(kullbackLeiblerDefinition, parameters);
}
