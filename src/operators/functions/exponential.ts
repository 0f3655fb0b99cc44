/** Functions with a term eᵘ. */
import { NONNEGATIVE, type PerCoordinate } from '../../input/check.js';
import { type Each, entryOf, largestOf, multiplyEach, negateEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator } from '../define.js';
import { pick, triples, where } from '../structure/conic.js';
import { liftedOf, termOn } from '../structure/lifted.js';
import { bindWeighted, constantOf, EVERYWHERE, LOCALLY_SMOOTH, separableOf, withTraits } from '../traits.js';

/** Σ scale·(exp(rate·u) − offset) + slope·u */
export function exponentialOf(size: number, scale: Each, rate: Each = 1, slope: Each = 0, offset = 0): Primitive {
  const op = separableOf('exponentialKernel', size, scale, rate, slope);
  return withTraits(op, {
    args: [...op.args, offset],
    effort: 'iterative',
    ...LOCALLY_SMOOTH,
    derivatives: EVERYWHERE,
    curved: largestOf(scale) > 0,
    structure() {
      const kept = where(size, (j) => entryOf(scale, j));
      // (rate·u, 1, t + offset) is in the exponential cone.
      const cones = triples(kept.length, (k, entry, add) => {
        if (entry) add(entry === 1 ? 1 : offset);
        else add(entryOf(rate, kept[k]), kept[k]);
        if (entry === 2) add(1, size + k);
      });
      return liftedOf(kept.length, pick(scale, kept), [cones, termOn(constantOf(size, slope))]);
    },
  });
}

export const exponentialDefinition: Definition<{ weight?: PerCoordinate }> = {
  kind: 'exponential',
  fields: ['weight'],
  bind: (parameters, site) => bindWeighted(exponentialOf)(parameters, site),
};

/**
 * Σ weight·eᵘ, with weight ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(exponential({ weight: 2 }), [0, 0]); // 4
 * ```
 */
export function exponential(parameters: { weight?: PerCoordinate } = {}): Operator {
  return create(exponentialDefinition, parameters);
}

export const logPoissonDefinition: Definition<{ counts: PerCoordinate; weight?: PerCoordinate }> = {
  kind: 'logPoisson',
  fields: ['counts', 'weight'],
  bind({ counts, weight = 1 }, site) {
    const observed = site.each(counts, 'counts', NONNEGATIVE);
    const weights = site.each(weight, 'weight', NONNEGATIVE);
    return (size) => exponentialOf(size, weights, 1, negateEach(multiplyEach(weights, observed)));
  },
};

/**
 * Σ weight·(eᵘ − counts·u): the negative log-likelihood of Poisson counts with mean eᵘ, up to a constant. It is the loss
 * of Poisson regression with a log link.
 *
 * @example
 * ```ts
 * evaluate(logPoisson({ counts: [3, 0] }), [0, 0]); // 2
 * ```
 */
export function logPoisson(parameters: { counts: PerCoordinate; weight?: PerCoordinate }): Operator {
  return create(logPoissonDefinition, parameters);
}
