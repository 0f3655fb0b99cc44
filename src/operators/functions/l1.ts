import type { PerCoordinate } from '../../input/check.js';
import { type Each, multiplyEach, negateEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator } from '../define.js';
import { boxOf, kinkOf } from '../sets/box.js';
import { simplexOf } from '../sets/simplex.js';
import { piece, unbounded } from '../structure/piecewise.js';
import { bindWeighted, separableOf, withTraits } from '../traits.js';

export function l1Of(size: number, weight: Each): Primitive {
  return withTraits(separableOf('l1Kernel', size, weight), {
    norm: { planes: 1 },
    structure: () => unbounded([0], piece(negateEach(weight)), piece(weight)),
    conjugate: () => boxOf(negateEach(weight), weight, size),
    scaled: (factor) => l1Of(size, multiplyEach(weight, factor)),
    sublevel: (level) =>
      typeof weight === 'number' && level / weight < Infinity ? simplexOf(size, level / weight, true) : undefined,
    shifted: (shift) => kinkOf(size, negateEach(weight), weight, shift),
  });
}

export const l1Definition: Definition<{ weight?: PerCoordinate }> = {
  kind: 'l1',
  fields: ['weight'],
  bind: (parameters, site) => bindWeighted(l1Of)(parameters, site),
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
  return create(l1Definition, parameters);
}
