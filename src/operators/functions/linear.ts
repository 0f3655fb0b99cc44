import type { PerCoordinate } from '../../input/check.js';
import { type Each, multiplyEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator } from '../define.js';
import { boxOf } from '../sets/box.js';
import { constantOf, withTraits } from '../traits.js';

export function linearOf(size: number, coefficients: Each): Primitive {
  return withTraits(constantOf(size, coefficients), {
    scaled: (factor) => linearOf(size, multiplyEach(coefficients, factor)),
    conjugate: () => boxOf(coefficients, coefficients, size),
  });
}

export const linearDefinition: Definition<{ coefficients: PerCoordinate }> = {
  kind: 'linear',
  fields: ['coefficients'],
  bind({ coefficients }, site) {
    const checked = site.each(coefficients, 'coefficients');
    return (size) => linearOf(size, checked);
  },
};

/**
 * Σ coefficients·u.
 *
 * @example
 * ```ts
 * evaluate(linear({ coefficients: [1, 2] }), [3, 4]); // 11
 * ```
 */
export function linear(parameters: { coefficients: PerCoordinate }): Operator {
  return create(linearDefinition, parameters);
}
