import { type Each, entryOf, largestOf, multiplyEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { joinVectors } from '../../ir/vectors.js';
import { create, type Definition, type Operator } from '../define.js';
import { bindMargin, type MarginParameters } from '../labels.js';
import { pick, triples, where } from '../structure/conic.js';
import { type Form, liftedOf } from '../structure/lifted.js';
import { EVERYWHERE, separableOf, smoothWith, withTraits } from '../traits.js';

/** t ≥ log(1 + e⁻ᵘ) when exp(−t) ≤ a and exp(−u − t) ≤ 1 − a for some a. */
function logisticForm(size: number, weight: Each, sign: Each): Form {
  const kept = where(size, (j) => entryOf(weight, j));
  const count = kept.length;
  const cones = triples(2 * count, (cone, entry, add) => {
    const [k, second] = [cone >> 1, cone & 1];
    if (entry === 0) {
      add(-second * entryOf(sign, kept[k]), kept[k]);
      add(-1, size + k);
    } else add(entry === 1 ? 1 : second);
    if (entry === 2) add(1 - 2 * second, size + count + k);
  });
  return liftedOf(2 * count, joinVectors([pick(weight, kept), new Float64Array(count)]), [cones]);
}

function logisticOf(size: number, weight: Each, sign: Each): Primitive {
  return withTraits(separableOf('logisticKernel', size, weight, sign), {
    effort: 'iterative',
    ...smoothWith(largestOf(weight) / 4),
    derivatives: EVERYWHERE,
    scaled: (factor) => logisticOf(size, multiplyEach(weight, factor), sign),
    curved: largestOf(weight) > 0,
    structure: () => logisticForm(size, weight, sign),
  });
}

export const logisticDefinition: Definition<MarginParameters> = {
  kind: 'logistic',
  fields: ['weight', 'labels'],
  bind: (parameters, site) => bindMargin(parameters, site, logisticOf),
};

/**
 * Σ weight·log(1 + e⁻ᵘ), with weight ≥ 0 (default 1). Given `labels` (0/1, ±1 or booleans), u is the score, and its
 * sign is turned where the label is not 1.
 *
 * @example
 * ```ts
 * evaluate(logistic({ labels: [1, 0] }), [0, 0]); // 2·log 2
 * ```
 */
export function logistic(parameters: MarginParameters = {}): Operator {
  return create(logisticDefinition, parameters);
}
