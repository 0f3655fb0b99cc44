/** Losses that vanish on an interval. */
import { NONNEGATIVE, type PerCoordinate } from '../../input/check.js';
import { type Each, largestOf, negateEach, zipEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import type { Piece } from '../../ir/structure.js';
import { create, type Definition, type Operator } from '../define.js';
import { bindMargin, type MarginParameters } from '../labels.js';
import { piece, unbounded } from '../structure/piecewise.js';
import { elementwiseOf, EVERYWHERE, smoothWith, withTraits } from '../traits.js';

function squaredHingeOf(size: number, weight: Each, sign: Each): Primitive {
  const bent = (side: number): Piece =>
    piece(
      0,
      zipEach(weight, sign, (w, s) => (s === side ? 2 * w : 0)),
      sign,
    );
  return withTraits(elementwiseOf('squaredHingeKernel', size, weight, sign), {
    ...smoothWith(2 * largestOf(weight)),
    derivatives: EVERYWHERE,
    structure: () => unbounded([sign], bent(1), bent(-1)),
  });
}

export const squaredHingeDefinition: Definition<MarginParameters> = {
  kind: 'squaredHinge',
  fields: ['weight', 'labels'],
  bind: (parameters, site) => bindMargin(parameters, site, squaredHingeOf),
};

/**
 * Σ weight·max(0, 1 − u)², with weight ≥ 0 (default 1). Given `labels` (0/1, ±1 or booleans), u is the score, and its
 * sign is turned where the label is not 1.
 *
 * @example
 * ```ts
 * evaluate(squaredHinge(), [2, -1]); // 4
 * ```
 */
export function squaredHinge(parameters: MarginParameters = {}): Operator {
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
