import { checkVector, NONNEGATIVE, type Vector } from '../../input/check.js';
import { refuse } from '../../input/error.js';
import { toVector } from '../../ir/each.js';
import { joinVectors } from '../../ir/vectors.js';
import { create, type Definition, type Operator } from '../define.js';
import { kinkOf } from '../sets/box.js';
import { where } from '../structure/conic.js';
import { type Form, liftedOf, termOf } from '../structure/lifted.js';
import { magnitudeTerms } from '../structure/polyhedral.js';

/** The form has a row for each coordinate and each distinct weight, and is not offered beyond this many. */
const MOST_ROWS = 2 ** 16;

/**
 * Each rise of the ascending weights adds rise·(the sum of the k largest |u|), which is rise times the least
 * k·t + Σ max(a − t, 0) with a ≥ |u|. The extra variables are a, then each t.
 */
function sortedForm(weights: Float64Array): Form | undefined {
  const size = weights.length;
  const rise = (k: number): number => weights[k] - weights[k - 1];
  const rises = where(size, (k) => rise(k) > 0);
  if (rises.length * size > MOST_ROWS) return undefined;
  const slopes = new Float64Array(rises.length * size).map((_, i) => rise(rises[Math.floor(i / size)]));
  const excess = termOf(kinkOf(slopes.length, 0, slopes, 0), (i, add) => {
    add(1, size + (i % size));
    add(-1, 2 * size + Math.floor(i / size));
  });
  const cost = joinVectors([toVector(weights[0], size), rises.map((k) => rise(k) * (size - k))]);
  return liftedOf(cost.length, cost, [...magnitudeTerms(size, (j) => size + j), excess]);
}

export const sortedL1Definition: Definition<{ weights: Vector }> = {
  kind: 'sortedL1',
  fields: ['weights'],
  bind({ weights }, site) {
    const checked = checkVector(weights, site.at('weights'), site.size, NONNEGATIVE);
    const rise = checked.findIndex((weight, k) => k > 0 && weight > checked[k - 1]);
    if (rise > 0)
      refuse(site.at(`weights[${rise}]`), `at most the weight before it, ${checked[rise - 1]}`, checked[rise]);
    checked.reverse();
    return (size) => {
      const scratch = { doubles: size };
      return {
        kernel: 'sortedL1Kernel',
        effort: 'iterative',
        size,
        args: [checked, scratch, scratch, scratch, scratch],
        steps: 'one',
        value: 'finite',
        structure: () => sortedForm(checked),
      };
    };
  },
};

/**
 * Σ weights[k]·(the k-th largest |u|), for nonincreasing weights ≥ 0: the SLOPE or ordered weighted L1 norm.
 *
 * @example
 * ```ts
 * evaluate(sortedL1({ weights: [2, 1] }), [1, -5]); // 11
 * ```
 */
export function sortedL1(parameters: { weights: Vector }): Operator {
  return create(sortedL1Definition, parameters);
}
