import type { PerCoordinate } from '../../input/check.js';
import { largestOf } from '../../ir/each.js';
import { create, type Definition, type Operator } from '../define.js';
import { bindWeighted, elementwiseOf, smoothWith, withTraits } from '../traits.js';

export const logisticDefinition: Definition<{ weight?: PerCoordinate }> = {
  kind: 'logistic',
  fields: ['weight'],
  bind: (parameters, site) =>
    bindWeighted((size, weight) =>
      withTraits(elementwiseOf('logisticKernel', size, weight), {
        effort: 'iterative',
        ...smoothWith(largestOf(weight) / 4),
      }),
    )(parameters, site),
};

/**
 * Σ weight·log(1 + e⁻ᵘ), with weight ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(logistic(), [0]); // log 2
 * ```
 */
export function logistic(parameters: { weight?: PerCoordinate } = {}): Operator {
  return create(logisticDefinition, parameters);
}
