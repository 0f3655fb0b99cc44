/** Functions with a term u·log u. */
import { type PerCoordinate, POSITIVE } from '../../input/check.js';
import { type Each, entryOf, largestOf, mapEach, zipEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Describe, type Operator, Site } from '../define.js';
import { triples } from '../structure/conic.js';
import { type Form, liftedOf } from '../structure/lifted.js';
import { ABOVE_ZERO, elementwiseOf, withTraits } from '../traits.js';
import { exponentialOf } from './exponential.js';

/** t ≥ u·log(u/reference) − slope·(u − reference) when (slope·(reference − u) − t, u, reference) is in the cone. */
function entropyForm(size: number, weight: Each, reference: Each, slope: number): Form {
  const cones = triples(size, (j, entry, add) => {
    if (entry === 1) return add(1, j);
    add((entry ? 1 : slope) * entryOf(reference, j));
    if (entry) return;
    add(-slope, j);
    add(-1, size + j);
  });
  return liftedOf(size, weight, [cones]);
}

function entropyOf(size: number, weight: Each, reference: Each, slope: number): Primitive {
  const op = withTraits(elementwiseOf('entropyKernel', size, weight, reference, slope), {
    effort: 'iterative',
    value: 'extended',
    derivatives: ABOVE_ZERO,
    curved: largestOf(weight) > 0,
    structure: () => entropyForm(size, weight, reference, slope),
    // Σ weight·reference·(exp(v/weight + slope − 1) − slope)
    conjugate() {
      const scale = zipEach(weight, reference, (w, r) => w * r * Math.exp(slope - 1));
      const rate = mapEach(weight, (w) => 1 / w);
      return withTraits(exponentialOf(size, scale, rate, 0, slope), { conjugate: () => op });
    },
  });
  return op;
}

function bindEntropy(weight: PerCoordinate, reference: Each, slope: number, site: Site): Describe {
  const weights = site.each(weight, 'weight', POSITIVE);
  return (size) => entropyOf(size, weights, reference, slope);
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
