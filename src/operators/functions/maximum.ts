import { NONNEGATIVE } from '../../input/check.js';
import { create, type Definition, type Operator } from '../define.js';
import { maximumOf } from '../sets/simplex.js';

export const linfDefinition: Definition<{ weight?: number }> = {
  kind: 'linf',
  fields: ['weight'],
  bind({ weight = 1 }, site) {
    site.number(weight, 'weight', NONNEGATIVE);
    return (size) => maximumOf(size, weight, true);
  },
};

/**
 * weight·max |u|, with weight ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * prox(linf(), [3, -1], 1); // [2, -1]
 * ```
 */
export function linf(parameters: { weight?: number } = {}): Operator {
  return create(linfDefinition, parameters);
}

export const maximumDefinition: Definition<{ weight?: number }> = {
  kind: 'maximum',
  fields: ['weight'],
  bind({ weight = 1 }, site) {
    site.number(weight, 'weight', NONNEGATIVE);
    return (size) => maximumOf(size, weight, false);
  },
};

/**
 * weight·max u, with weight ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(maximum(), [1, -3]); // 1
 * ```
 */
export function maximum(parameters: { weight?: number } = {}): Operator {
  return create(maximumDefinition, parameters);
}
