/** Losses that vanish on an interval. */
import { NONNEGATIVE, type PerCoordinate } from '../../input/check.js';
import { addEach, largestOf, negateEach } from '../../ir/each.js';
import { create, type Definition, type Operator } from '../define.js';
import { piece, unbounded } from '../structure/piecewise.js';
import { elementwiseOf, smoothWith, withTraits } from '../traits.js';

export const squaredHingeDefinition: Definition<{ weight?: PerCoordinate }> = {
  kind: 'squaredHinge',
  fields: ['weight'],
  bind({ weight = 1 }, site) {
    const weights = site.each(weight, 'weight', NONNEGATIVE);
    return (size) =>
      withTraits(elementwiseOf('squaredHingeKernel', size, weights), {
        ...smoothWith(2 * largestOf(weights)),
        structure: () => unbounded([1], piece(0, addEach(weights, weights), 1), piece(0)),
      });
  },
};

/**
 * Σ weight·max(0, 1 − u)², with weight ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(squaredHinge(), [2, -1]); // 4
 * ```
 */
export function squaredHinge(parameters: { weight?: PerCoordinate } = {}): Operator {
  return create(squaredHingeDefinition, parameters);
}

export const epsilonInsensitiveDefinition: Definition<{ epsilon: PerCoordinate; weight?: PerCoordinate }> = {
  kind: 'epsilonInsensitive',
  fields: ['epsilon', 'weight'],
  bind({ epsilon, weight = 1 }, site) {
    const widths = site.each(epsilon, 'epsilon', NONNEGATIVE);
    const weights = site.each(weight, 'weight', NONNEGATIVE);
    return (size) =>
      withTraits(elementwiseOf('insensitiveKernel', size, weights, widths), {
        structure: () => unbounded([negateEach(widths), widths], piece(negateEach(weights)), piece(0), piece(weights)),
      });
  },
};

/**
 * Σ weight·max(0, |u| − epsilon), with epsilon ≥ 0 and weight ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(epsilonInsensitive({ epsilon: 1 }), [0.5, -3]); // 2
 * ```
 */
export function epsilonInsensitive(parameters: { epsilon: PerCoordinate; weight?: PerCoordinate }): Operator {
  return create(epsilonInsensitiveDefinition, parameters);
}
