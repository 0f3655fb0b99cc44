import { checkVector, NONNEGATIVE, type Vector } from '../../input/check.js';
import { refuse } from '../../input/error.js';
import { create, type Definition, type Operator } from '../define.js';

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
