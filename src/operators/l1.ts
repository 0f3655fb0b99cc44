import { checkEach, NONNEGATIVE, type PerCoordinate } from '../input/check.js';
import { create, type Definition, type Operator } from './define.js';

const definition: Definition<{ weight?: PerCoordinate }> = {
  kind: 'l1',
  fields: ['weight'],
  bind: ({ weight = 1 }, field, size) => ({
    kernel: 'l1Kernel',
    size: size ?? 0,
    args: [{ each: checkEach(weight, `${field}.weight`, size, NONNEGATIVE) }],
    steps: 'each',
    separable: true,
    value: 'finite',
  }),
};

/**
 * Σ weight·|u|, with weight ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * prox(l1({ weight: 0.5 }), [2, -0.2], 1); // [1.5, 0]
 * ```
 */
export function l1(parameters: { weight?: PerCoordinate } = {}): Operator {
  return create(definition, parameters);
}
