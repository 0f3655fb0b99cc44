import { NONNEGATIVE, type PerCoordinate, type Range } from '../../input/check.js';
import { largestOf, smallestOf } from '../../ir/each.js';
import { create, type Definition, type Operator } from '../define.js';
import { elementwiseOf, smoothWith, withTraits } from '../traits.js';

const EXPONENT: Range = { min: 1, max: 1000, text: 'a number from 1 to 1000' };

interface PowerParameters {
  exponent: PerCoordinate;
  weight?: PerCoordinate;
  oneSided?: boolean;
}

export const powerDefinition: Definition<PowerParameters> = {
  kind: 'power',
  fields: ['exponent', 'weight', 'oneSided'],
  bind({ exponent, weight = 1, oneSided = false }, site) {
    const exponents = site.each(exponent, 'exponent', EXPONENT);
    const weights = site.each(weight, 'weight', NONNEGATIVE);
    const side = Number(site.flag(oneSided, 'oneSided'));
    const least = smallestOf(exponents);
    // Only a square has a Lipschitz gradient.
    const traits =
      least === 2 && largestOf(exponents) === 2
        ? smoothWith(2 * largestOf(weights))
        : { forward: least > 1, constants: () => ({}) };
    return (size) =>
      withTraits(elementwiseOf('powerKernel', size, weights, exponents, side), { effort: 'iterative', ...traits });
  },
};

/**
 * Σ weight·|u|^exponent or, with `oneSided`, Σ weight·max(u, 0)^exponent, for exponent ≥ 1.
 *
 * @example
 * ```ts
 * evaluate(power({ exponent: 3, oneSided: true }), [2, -2]); // 8
 * ```
 */
export function power(parameters: PowerParameters): Operator {
  return create(powerDefinition, parameters);
}
