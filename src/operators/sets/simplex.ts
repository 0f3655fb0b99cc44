/** Simplices and the L1 ball, and their conjugates. All rest on assembly/resolvents/threshold/level.ts. */
import { NONNEGATIVE, type Limit } from '../../input/check.js';
import { refuse } from '../../input/error.js';
import { type Each, mapEach } from '../../ir/each.js';
import type { Argument } from '../../ir/kernel.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator } from '../define.js';
import { l1BallForm, maximumForm, simplexForm } from '../structure/polyhedral.js';
import { boxOf } from './box.js';

function levelArguments(size: number, total: number, cap: Each, absolute: boolean): Argument[] {
  const scratch = { doubles: size };
  return [total, { each: cap }, scratch, scratch, scratch, { doubles: Math.ceil(size / 2) }, Number(absolute)];
}

/** The simplex or, with `absolute`, the L1 ball. */
export function simplexOf(size: number, total: number, absolute: boolean, cap?: Each): Primitive {
  return {
    kernel: 'simplexKernel',
    size,
    args: levelArguments(size, total, cap ?? total, absolute),
    steps: 'each',
    value: 'indicator',
    structure: () => (absolute ? l1BallForm(size, total) : simplexForm(size, total, cap ?? total)),
    conjugate: cap === undefined ? () => maximumOf(size, total, absolute) : undefined,
  };
}

/** weight·max u or, with `absolute`, weight·max |u|. */
export function maximumOf(size: number, weight: number, absolute: boolean): Primitive {
  return {
    kernel: 'maximumKernel',
    size,
    args: levelArguments(size, weight, weight, absolute),
    steps: 'each',
    value: 'finite',
    structure: () => maximumForm(size, weight, absolute),
    scaled: (factor) => maximumOf(size, weight * factor, absolute),
    sublevel: (level) => (weight ? boxOf(absolute ? -level / weight : -Infinity, level / weight, size) : undefined),
    conjugate: () => simplexOf(size, weight, absolute),
  };
}

export const simplexDefinition: Definition<{ total?: number }> = {
  kind: 'simplex',
  fields: ['total'],
  bind({ total = 1 }, site) {
    site.number(total, 'total', NONNEGATIVE);
    return (size) => simplexOf(size, total, false);
  },
};

/**
 * The set u ≥ 0, Σ u = total (default 1).
 *
 * @example
 * ```ts
 * prox(simplex(), [1, 0.5, -1], 1); // [0.75, 0.25, 0]
 * ```
 */
export function simplex(parameters: { total?: number } = {}): Operator {
  return create(simplexDefinition, parameters);
}

export const cappedSimplexDefinition: Definition<{ total?: number; upper?: Limit }> = {
  kind: 'cappedSimplex',
  fields: ['total', 'upper'],
  bind({ total = 1, upper = 1 }, site) {
    site.number(total, 'total', NONNEGATIVE);
    const bounds = site.each(upper, 'upper', { min: 0, max: Infinity, text: 'a number ≥ 0', open: Infinity });
    return (size) => {
      const cap = mapEach(bounds, (bound) => Math.min(bound, total));
      const most = typeof cap === 'number' ? cap * size : cap.reduce((a, b) => a + b, 0);
      if (total > most * (1 + 1e-12)) refuse(site.at('total'), `at most ${most}, the sum of the upper bounds`, total);
      return simplexOf(size, total, false, cap);
    };
  },
};

/**
 * The set 0 ≤ u ≤ upper (default 1), Σ u = total (default 1).
 *
 * @example
 * ```ts
 * prox(cappedSimplex({ total: 2 }), [5, 0.5, 0.5], 1); // [1, 0.5, 0.5]
 * ```
 */
export function cappedSimplex(parameters: { total?: number; upper?: Limit } = {}): Operator {
  return create(cappedSimplexDefinition, parameters);
}

export const l1BallDefinition: Definition<{ radius?: number }> = {
  kind: 'l1Ball',
  fields: ['radius'],
  bind({ radius = 1 }, site) {
    site.number(radius, 'radius', NONNEGATIVE);
    return (size) => simplexOf(size, radius, true);
  },
};

/**
 * The set Σ |u| ≤ radius (default 1).
 *
 * @example
 * ```ts
 * prox(l1Ball({ radius: 1 }), [1, -0.5], 1); // [0.75, -0.25]
 * ```
 */
export function l1Ball(parameters: { radius?: number } = {}): Operator {
  return create(l1BallDefinition, parameters);
}
