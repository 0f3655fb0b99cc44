/** Log-sum-exp, and the multinomial loss. */
import { checkEach, checkIndex, checkLength, type PerCoordinate, POSITIVE, type Vector } from '../../input/check.js';
import { type Each, entryOf, largestOf, toVector } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { joinVectors } from '../../ir/vectors.js';
import { create, type Definition, type Operator, type Site } from '../define.js';
import { tiltedBy } from '../rules/transform.js';
import { boxOf } from '../sets/box.js';
import { checkBlockSize } from '../shape.js';
import { triples } from '../structure/conic.js';
import { blockTotals, type Form, liftedOf } from '../structure/lifted.js';
import { smoothWith } from '../traits.js';

/** t ≥ log Σ eᵘ when exp(u − t) ≤ a for some a with Σ a ≤ 1. The extra variables are a, then t. */
function logSumExpForm(size: number, weight: Each, length: number): Form {
  const count = size / length;
  const cones = triples(size, (j, entry, add) => {
    if (entry) return add(1, entry === 2 ? size + j : undefined);
    add(1, j);
    add(-1, 2 * size + Math.floor(j / length));
  });
  const totals = blockTotals(boxOf(-Infinity, 1, count), size, length);
  return liftedOf(size + count, joinVectors([new Float64Array(size), toVector(weight, count)]), [cones, totals]);
}

function logSumExpOf(size: number, weight: Each, length: number): Primitive {
  return {
    kernel: 'logSumExpKernel',
    effort: 'iterative',
    size,
    args: [{ each: weight }, length],
    steps: 'each',
    value: 'finite',
    ...smoothWith(largestOf(weight) / 2),
    // A group of one would stand for a diagonal Hessian.
    derivatives: length > 1 ? { group: length } : undefined,
    curved: largestOf(weight) > 0,
    structure: () => logSumExpForm(size, weight, length),
  };
}

function checkWeights(weight: unknown, length: number, site: Site): Each {
  return checkEach(weight, site.at('weight'), site.size && site.size / length, POSITIVE);
}

export const logSumExpDefinition: Definition<{ weight?: PerCoordinate; dimension?: number }> = {
  kind: 'logSumExp',
  fields: ['weight', 'dimension'],
  bind({ weight = 1, dimension }, site) {
    const weights =
      dimension === undefined
        ? site.number(weight, 'weight', POSITIVE)
        : checkWeights(weight, checkBlockSize(dimension, 'dimension', site, 1), site);
    return (size) => logSumExpOf(size, weights, dimension ?? size);
  },
};

/**
 * weight·log Σ eᵘ, with weight > 0 (default 1). With `dimension` it is the sum of that over consecutive blocks of that
 * length, such as the rows of a matrix, and there may be a weight for each.
 *
 * @example
 * ```ts
 * evaluate(logSumExp(), [0, 0]); // log 2
 * ```
 */
export function logSumExp(parameters: { weight?: PerCoordinate; dimension?: number } = {}): Operator {
  return create(logSumExpDefinition, parameters);
}

interface MultinomialParameters {
  labels: Vector;
  classes: number;
  weight?: PerCoordinate;
}

export const multinomialDefinition: Definition<MultinomialParameters> = {
  kind: 'multinomial',
  fields: ['labels', 'classes', 'weight'],
  bind({ labels, classes, weight = 1 }, site) {
    checkBlockSize(classes, 'classes', site, 2);
    const field = site.at('labels');
    const checked = new Int32Array(checkLength(labels, field, site.size && site.size / classes)).map((_, i) =>
      checkIndex(labels[i], `${field}[${i}]`, 0, classes - 1),
    );
    const weights = checkWeights(weight, classes, site);
    return (size) => {
      const slope = new Float64Array(size);
      checked.forEach((label, i) => (slope[i * classes + label] = -entryOf(weights, i)));
      return tiltedBy(logSumExpOf(size, weights, classes), slope);
    };
  },
};

/**
 * The loss of softmax regression, Σ weight·(log Σ eʳᵒʷ − row[label]). u holds a row of `classes` scores for each
 * observation, and its label is a class from 0 to `classes` − 1.
 *
 * @example
 * ```ts
 * evaluate(multinomial({ labels: [2], classes: 3 }), [0, 0, 0]); // log 3
 * ```
 */
export function multinomial(parameters: MultinomialParameters): Operator {
  return create(multinomialDefinition, parameters);
}
