/** Sets bounded by one hyperplane or two parallel ones. */
import { checkVector, LOWER_BOUND, UPPER_BOUND, type Vector } from '../../input/check.js';
import { InputError } from '../../input/error.js';
import { euclidean } from '../../ir/vectors.js';
import { create, type Definition, type Describe, type Operator, Site } from '../define.js';
import { orthogonalForm } from '../structure/polyhedral.js';
import { boxOf, checkBounds } from './box.js';

function bindSlab(normal: Vector, lower: number, upper: number, site: Site): Describe {
  const direction = checkVector(normal, site.at('normal'), site.size);
  const length = euclidean(direction);
  if (!(length > 0)) throw new InputError(site.at('normal'), 'expected an entry that is not zero, found none');
  // A power of two brings the length near 1 without rounding.
  const unit = 2 ** Math.min(Math.floor(Math.log2(length)), 1023);
  const args = [direction.map((entry) => entry / unit), lower / unit, upper / unit] as const;
  return (size) => ({
    kernel: 'slabKernel',
    size,
    args,
    steps: 'each',
    value: 'indicator',
    structure: () => orthogonalForm(boxOf(args[1], args[2], 1), args[0], size),
  });
}

export const halfSpaceDefinition: Definition<{ normal: Vector; upper?: number | null }> = {
  kind: 'halfSpace',
  fields: ['normal', 'upper'],
  bind: ({ normal, upper = 0 }, site) => bindSlab(normal, -Infinity, site.number(upper, 'upper', UPPER_BOUND), site),
};

/**
 * The set Σ normal·u ≤ upper (default 0).
 *
 * @example
 * ```ts
 * prox(halfSpace({ normal: [1, 1], upper: 1 }), [1, 1], 1); // [0.5, 0.5]
 * ```
 */
export function halfSpace(parameters: { normal: Vector; upper?: number | null }): Operator {
  return create(halfSpaceDefinition, parameters);
}

interface SlabParameters {
  normal: Vector;
  lower?: number | null;
  upper?: number | null;
}

export const slabDefinition: Definition<SlabParameters> = {
  kind: 'slab',
  fields: ['normal', 'lower', 'upper'],
  bind({ normal, lower = -Infinity, upper = Infinity }, site) {
    const [low, high] = [site.number(lower, 'lower', LOWER_BOUND), site.number(upper, 'upper', UPPER_BOUND)];
    checkBounds(low, high, site, 1);
    return bindSlab(normal, low, high, site);
  },
};

/**
 * The set lower ≤ Σ normal·u ≤ upper. Equal bounds give a hyperplane, and one that is left out is open.
 *
 * @example
 * ```ts
 * prox(slab({ normal: [1, 1], lower: 1, upper: 2 }), [0, 0], 1); // [0.5, 0.5]
 * ```
 */
export function slab(parameters: SlabParameters): Operator {
  return create(slabDefinition, parameters);
}
