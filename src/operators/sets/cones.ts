/** Products of cones on consecutive blocks of coordinates. */
import { checkEach, type PerCoordinate, type Range } from '../../input/check.js';
import { refuse } from '../../input/error.js';
import { create, type Definition, type Describe, type Operator, Site } from '../define.js';
import { checkDimension } from '../shape.js';
import { conesOf } from '../structure/conic.js';
import { differencesForm } from '../structure/polyhedral.js';
import { boxOf } from './box.js';

const FRACTION: Range = { min: 1e-9, max: 1 - 1e-9, text: 'a number between 0 and 1' };

function bindCones(
  cone: 'secondOrder' | 'rotated',
  least: number,
  dimension: number | undefined,
  site: Site,
): Describe {
  checkDimension(dimension, site, least);
  return (size) => conesOf(cone, size, dimension ?? size);
}

/** The number of triples, where the size is known. */
function checkTriples({ size, field }: Site): number | undefined {
  if (size && size % 3 !== 0) refuse(field, 'a size that is a multiple of 3', size);
  return size && size / 3;
}

export const secondOrderConeDefinition: Definition<{ dimension?: number }> = {
  kind: 'secondOrderCone',
  fields: ['dimension'],
  bind: ({ dimension }, site) => bindCones('secondOrder', 1, dimension, site),
};

/**
 * The set of (t, …z) with ‖z‖₂ ≤ t. With `dimension`, each consecutive block of that length is in such a cone.
 *
 * @example
 * ```ts
 * prox(secondOrderCone(), [0, 2], 1); // [1, 1]
 * ```
 */
export function secondOrderCone(parameters: { dimension?: number } = {}): Operator {
  return create(secondOrderConeDefinition, parameters);
}

export const rotatedConeDefinition: Definition<{ dimension?: number }> = {
  kind: 'rotatedCone',
  fields: ['dimension'],
  bind: ({ dimension }, site) => bindCones('rotated', 2, dimension, site),
};

/**
 * The set of (a, b, …z) with ‖z‖₂² ≤ 2ab, a ≥ 0 and b ≥ 0. With `dimension`, each consecutive block of that length is
 * in such a cone.
 *
 * @example
 * ```ts
 * evaluate(rotatedCone(), [1, 2, 2]); // 0
 * ```
 */
export function rotatedCone(parameters: { dimension?: number } = {}): Operator {
  return create(rotatedConeDefinition, parameters);
}

export const exponentialConeDefinition: Definition<object> = {
  kind: 'exponentialCone',
  fields: [],
  bind(_, site) {
    checkTriples(site);
    return (size) => conesOf('exponential', size, 3);
  },
};

/**
 * Each consecutive triple (x, y, z) is in the closure of the set y·exp(x/y) ≤ z, y > 0.
 *
 * @example
 * ```ts
 * evaluate(exponentialCone(), [1, 1, 3]); // 0
 * ```
 */
export function exponentialCone(): Operator {
  return create(exponentialConeDefinition, {});
}

export const powerConeDefinition: Definition<{ exponent: PerCoordinate }> = {
  kind: 'powerCone',
  fields: ['exponent'],
  bind({ exponent }, site) {
    const exponents = checkEach(exponent, site.at('exponent'), checkTriples(site), FRACTION);
    return (size) => conesOf('power', size, 3, exponents);
  },
};

/**
 * Each consecutive triple (x, y, z) has |z| ≤ x^exponent·y^(1 − exponent), x ≥ 0 and y ≥ 0. The exponent lies between
 * 0 and 1, and there may be one for each triple.
 *
 * @example
 * ```ts
 * evaluate(powerCone({ exponent: 0.5 }), [1, 4, -2]); // 0
 * ```
 */
export function powerCone(parameters: { exponent: PerCoordinate }): Operator {
  return create(powerConeDefinition, parameters);
}

export const monotoneConeDefinition: Definition<{ decreasing?: boolean }> = {
  kind: 'monotoneCone',
  fields: ['decreasing'],
  bind({ decreasing = false }, site) {
    const direction = site.flag(decreasing, 'decreasing') ? -1 : 1;
    return (size) => ({
      kernel: 'isotonicKernel',
      size,
      args: [direction, { doubles: size }, { doubles: size }],
      steps: 'each',
      value: 'indicator',
      structure: () => differencesForm(decreasing ? boxOf(-Infinity, 0, size - 1) : boxOf(0, Infinity, size - 1)),
    });
  },
};

/**
 * The set u[0] ≤ u[1] ≤ …, or the reverse with `decreasing`. Projecting on it is isotonic regression.
 *
 * @example
 * ```ts
 * prox(monotoneCone(), [1, 3, 2], 1); // [1, 2.5, 2.5]
 * ```
 */
export function monotoneCone(parameters: { decreasing?: boolean } = {}): Operator {
  return create(monotoneConeDefinition, parameters);
}
