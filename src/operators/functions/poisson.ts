/** Functions with a term −log u. */
import { NONNEGATIVE, type PerCoordinate, POSITIVE } from '../../input/check.js';
import { type Each, entryOf, largestOf, multiplyEach, smallestOf } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator } from '../define.js';
import { boxOf } from '../sets/box.js';
import { pick, triples, where } from '../structure/conic.js';
import { type Form, liftedOf, termAt, termOn } from '../structure/lifted.js';
import { ABOVE_ZERO, constantOf, elementwiseOf, withTraits } from '../traits.js';

/** t ≥ −log u when (−t, 1, u) is in the exponential cone. Where the count is zero, u ≥ 0 is all that is left. */
function poissonForm(size: number, weight: Each, slope: number, counts: Each): Form {
  const seen = where(size, (j) => entryOf(counts, j));
  const unseen = where(size, (j) => !entryOf(counts, j));
  return liftedOf(seen.length, pick(multiplyEach(weight, counts), seen), [
    triples(seen.length, (k, entry, add) => (entry === 1 ? add(1) : entry ? add(1, seen[k]) : add(-1, size + k))),
    termAt(boxOf(0, Infinity, unseen.length), unseen),
    termOn(constantOf(size, multiplyEach(weight, slope))),
  ]);
}

/** Σ weight·(slope·u − counts·log u) */
export function poissonOf(size: number, weight: Each, slope: number, counts: Each): Primitive {
  return withTraits(elementwiseOf('poissonKernel', size, weight, slope, counts), {
    value: 'extended',
    derivatives: ABOVE_ZERO,
    curved: smallestOf(weight) > 0 && largestOf(counts) > 0,
    structure: () => poissonForm(size, weight, slope, counts),
  });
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
