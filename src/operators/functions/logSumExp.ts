import { POSITIVE } from '../../input/check.js';
import { create, type Definition, type Operator } from '../define.js';
import { smoothWith } from '../traits.js';

export const logSumExpDefinition: Definition<{ weight?: number }> = {
  kind: 'logSumExp',
  fields: ['weight'],
  bind({ weight = 1 }, site) {
    const args = [site.number(weight, 'weight', POSITIVE)];
    return (size) => ({
      kernel: 'logSumExpKernel',
      effort: 'iterative',
      size,
      args,
      steps: 'each',
      value: 'finite',
      ...smoothWith(weight / 2),
    });
  },
};

/**
 * weight·log Σ eᵘ, with weight > 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(logSumExp(), [0, 0]); // log 2
 * ```
 */
export function logSumExp(parameters: { weight?: number } = {}): Operator {
  return create(logSumExpDefinition, parameters);
}
