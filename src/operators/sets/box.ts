/** Boxes and their conjugates, the functions with one kink in each coordinate. */
import { checkEach, type Limit, LOWER_BOUND, NONNEGATIVE, type PerCoordinate, UPPER_BOUND } from '../../input/check.js';
import { refuse } from '../../input/error.js';
import { addEach, type Each, entryOf, multiplyEach, negateEach, zipEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator, Site } from '../define.js';
import { tiltedBy } from '../rules/transform.js';
import { piece, piecewise } from '../structure/piecewise.js';
import { separableOf, withTraits } from '../traits.js';

export function boxOf(lower: Each, upper: Each, size = (lower as Float64Array).length): Primitive {
  // Small programs make two of these at each call, and one literal is the quickest to make.
  return {
    kernel: 'boxKernel',
    size,
    args: [{ each: lower }, { each: upper }],
    steps: 'each',
    separable: true,
    bounds: { lower, upper },
    value: 'indicator',
    structure: () => piecewise([lower, upper], piece(0)),
    conjugate: () => ({ ...kinkOf(size, lower, upper, 0), value: 'extended', scaled: undefined }),
    shifted: (shift) => boxOf(addEach(lower, shift), addEach(upper, shift), size),
  };
}

/** Σ max(left·(u − corner), right·(u − corner)) */
export function kinkOf(size: number, left: Each, right: Each, corner: Each): Primitive {
  return withTraits(separableOf('kinkKernel', size, left, right, corner), {
    scaled: (factor) => kinkOf(size, multiplyEach(left, factor), multiplyEach(right, factor), corner),
    conjugate: () => tiltedBy(boxOf(left, right, size), corner),
    structure: () => {
      // An infinite slope ends the domain at the corner. Its piece is empty, and takes the other's slope.
      const end = (slope: Each, open: number): Each => zipEach(slope, corner, (s, at) => (s === open ? at : open));
      const level = (slope: Each, other: Each): Each =>
        zipEach(slope, other, (a, b) => (Number.isFinite(a) ? a : Number.isFinite(b) ? b : 0));
      const breaks = [end(left, -Infinity), corner, end(right, Infinity)];
      return piecewise(breaks, piece(level(left, right)), piece(level(right, left)));
    },
  });
}

export function zeroPoint(size: number): Primitive {
  return boxOf(0, 0, size);
}

/** Checks bounds for `size` coordinates. */
export function checkBounds(lower: unknown, upper: unknown, site: Site, size: number | undefined): [Each, Each] {
  const low = checkEach(lower, site.at('lower'), size, LOWER_BOUND);
  const high = checkEach(upper, site.at('upper'), typeof low === 'number' ? size : low.length, UPPER_BOUND);
  const count = typeof low !== 'number' ? low.length : typeof high !== 'number' ? high.length : 1;
  for (let j = 0; j < count; j++) {
    if (entryOf(low, j) <= entryOf(high, j)) continue;
    const field = site.at(typeof high === 'number' ? 'upper' : `upper[${j}]`);
    refuse(field, `at least the lower bound ${entryOf(low, j)}`, entryOf(high, j));
  }
  return [low, high];
}

export const boxDefinition: Definition<{ lower?: Limit; upper?: Limit }> = {
  kind: 'box',
  fields: ['lower', 'upper'],
  bind({ lower = -Infinity, upper = Infinity }, site) {
    const [low, high] = checkBounds(lower, upper, site, site.size);
    return (size) => boxOf(low, high, size);
  },
};

/**
 * The set lower ≤ u ≤ upper. A bound that is left out, or is `null` or ±Infinity, is open.
 *
 * @example
 * ```ts
 * prox(box({ lower: 0, upper: [1, Infinity] }), [2, 2], 1); // [1, 2]
 * ```
 */
export function box(parameters: { lower?: Limit; upper?: Limit } = {}): Operator {
  return create(boxDefinition, parameters);
}

export const nonnegativeDefinition: Definition<object> = {
  kind: 'nonnegative',
  fields: [],
  bind: () => (size) => boxOf(0, Infinity, size),
};

/**
 * The set u ≥ 0.
 *
 * @example
 * ```ts
 * prox(nonnegative(), [2, -1], 1); // [2, 0]
 * ```
 */
export function nonnegative(): Operator {
  return create(nonnegativeDefinition, {});
}

export const nonpositiveDefinition: Definition<object> = {
  kind: 'nonpositive',
  fields: [],
  bind: () => (size) => boxOf(-Infinity, 0, size),
};

/**
 * The set u ≤ 0.
 *
 * @example
 * ```ts
 * prox(nonpositive(), [2, -1], 1); // [0, -1]
 * ```
 */
export function nonpositive(): Operator {
  return create(nonpositiveDefinition, {});
}

export const pointDefinition: Definition<{ at?: PerCoordinate }> = {
  kind: 'point',
  fields: ['at'],
  bind({ at = 0 }, site) {
    const member = site.each(at, 'at');
    return (size) => boxOf(member, member, size);
  },
};

/**
 * The set whose only member is `at` (default 0). In a term it states an equation.
 *
 * @example
 * ```ts
 * prox(point({ at: [1, 2] }), [5, 5], 1); // [1, 2]
 * ```
 */
export function point(parameters: { at?: PerCoordinate } = {}): Operator {
  return create(pointDefinition, parameters);
}

export const linfBallDefinition: Definition<{ radius?: PerCoordinate }> = {
  kind: 'linfBall',
  fields: ['radius'],
  bind({ radius = 1 }, site) {
    const radii = site.each(radius, 'radius', NONNEGATIVE);
    return (size) => boxOf(negateEach(radii), radii, size);
  },
};

/**
 * The set |u| ≤ radius (default 1) in every coordinate.
 *
 * @example
 * ```ts
 * prox(linfBall({ radius: 2 }), [3, -1], 1); // [2, -1]
 * ```
 */
export function linfBall(parameters: { radius?: PerCoordinate } = {}): Operator {
  return create(linfBallDefinition, parameters);
}
