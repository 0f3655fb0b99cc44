/** Powers with an exponent below 1. */
import { type PerCoordinate, POSITIVE, type Range } from '../../input/check.js';
import { type Each, mapEach, negateEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator } from '../define.js';
import { triples } from '../structure/conic.js';
import { type Form, liftedOf } from '../structure/lifted.js';
import { ABOVE_ZERO, elementwiseOf, withTraits } from '../traits.js';

const RECIPROCAL: Range = { min: 0.001, max: 1000, text: 'a number from 0.001 to 1000' };
const ROOT: Range = { min: 0.01, max: 0.99, text: 'a number from 0.01 to 0.99' };

interface FractionalParameters {
  exponent?: PerCoordinate;
  weight?: PerCoordinate;
}

function fractionalOf(size: number, weight: Each, exponent: Each, structure: () => Form): Primitive {
  return withTraits(elementwiseOf('fractionalKernel', size, weight, exponent), {
    effort: 'iterative',
    value: 'extended',
    derivatives: ABOVE_ZERO,
    structure,
  });
}

export const reciprocalDefinition: Definition<FractionalParameters> = {
  kind: 'reciprocal',
  fields: ['exponent', 'weight'],
  bind({ exponent = 1, weight = 1 }, site) {
    const exponents = site.each(exponent, 'exponent', RECIPROCAL);
    const weights = site.each(weight, 'weight', POSITIVE);
    return (size) =>
      fractionalOf(size, weights, negateEach(exponents), () => {
        // t ≥ 1/uᵖ when (t, u, 1) is in the power cone of exponent 1/(1 + p).
        const shares = mapEach(exponents, (p) => 1 / (1 + p));
        return liftedOf(size, weights, [triples(size, (j, entry, add) => add(1, [size + j, j][entry]), shares)]);
      });
  },
};

/**
 * Σ weight/u^exponent on u > 0, with exponent > 0 (default 1) and weight > 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(reciprocal(), [2, 4]); // 0.75
 * ```
 */
export function reciprocal(parameters: FractionalParameters = {}): Operator {
  return create(reciprocalDefinition, parameters);
}

export const negativeRootDefinition: Definition<FractionalParameters> = {
  kind: 'negativeRoot',
  fields: ['exponent', 'weight'],
  bind({ exponent = 0.5, weight = 1 }, site) {
    const exponents = site.each(exponent, 'exponent', ROOT);
    const weights = site.each(weight, 'weight', POSITIVE);
    // t ≤ uᵖ when (u, 1, t) is in the power cone of exponent p.
    return (size) =>
      fractionalOf(size, weights, exponents, () =>
        liftedOf(size, negateEach(weights), [
          triples(size, (j, entry, add) => add(1, [j, undefined, size + j][entry]), exponents),
        ]),
      );
  },
};

/**
 * −Σ weight·u^exponent on u ≥ 0, with an exponent between 0 and 1 (default 0.5, the square root) and weight > 0.
 * Minimising it maximises a sum of roots.
 *
 * @example
 * ```ts
 * evaluate(negativeRoot(), [4, 9]); // -5
 * ```
 */
export function negativeRoot(parameters: FractionalParameters = {}): Operator {
  return create(negativeRootDefinition, parameters);
}
