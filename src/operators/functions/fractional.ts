/** Powers with an exponent below 1. */
import { type PerCoordinate, POSITIVE, type Range } from '../../input/check.js';
import { type Each, mapEach, multiplyEach, negateEach } from '../../ir/each.js';
import { create, type Definition, type Describe, type Operator, type Site } from '../define.js';
import { triples } from '../structure/conic.js';
import { type Form, liftedOf } from '../structure/lifted.js';
import { ABOVE_ZERO, elementwiseOf, withTraits } from '../traits.js';

const RECIPROCAL: Range = { min: 0.001, max: 1000, text: 'a number from 0.001 to 1000' };
const ROOT: Range = { min: 0.01, max: 0.99, text: 'a number from 0.01 to 0.99' };

interface FractionalParameters {
  exponent?: PerCoordinate;
  weight?: PerCoordinate;
}

/** Σ weight·u^(sign·exponent), negated where that is concave. */
function bindFractional(
  { exponent, weight = 1 }: FractionalParameters,
  site: Site,
  sign: number,
  form: (size: number, weight: Each, exponent: Each) => Form,
): Describe {
  const [usual, range] = sign < 0 ? [1, RECIPROCAL] : [0.5, ROOT];
  const exponents = site.each(exponent === undefined ? usual : exponent, 'exponent', range);
  const weights = site.each(weight, 'weight', POSITIVE);
  return (size) =>
    withTraits(elementwiseOf('fractionalKernel', size, weights, multiplyEach(exponents, sign)), {
      effort: 'iterative',
      value: 'extended',
      derivatives: ABOVE_ZERO,
      structure: () => form(size, weights, exponents),
    });
}

/** t ≥ 1/uᵖ when (t, u, 1) is in the power cone of exponent 1/(1 + p). */
function reciprocalForm(size: number, weight: Each, exponent: Each): Form {
  const shares = mapEach(exponent, (p) => 1 / (1 + p));
  return liftedOf(size, weight, [triples(size, (j, entry, add) => add(1, [size + j, j][entry]), shares)]);
}

/** t ≤ uᵖ when (u, 1, t) is in the power cone of exponent p. */
function rootForm(size: number, weight: Each, exponent: Each): Form {
  return liftedOf(size, negateEach(weight), [
    triples(size, (j, entry, add) => add(1, [j, undefined, size + j][entry]), exponent),
  ]);
}

export const reciprocalDefinition: Definition<FractionalParameters> = {
  kind: 'reciprocal',
  fields: ['exponent', 'weight'],
  bind: (parameters, site) => bindFractional(parameters, site, -1, reciprocalForm),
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
  bind: (parameters, site) => bindFractional(parameters, site, 1, rootForm),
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
