/** The Euclidean norm, its ball and its Huber function. */
import { NONNEGATIVE, POSITIVE } from '../../input/check.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator } from '../define.js';
import { transformOf } from '../rules/transform.js';
import { normsForm } from '../structure/conic.js';
import { convolutionForm } from '../structure/lifted.js';
import { smoothWith } from '../traits.js';
import { squaredOf } from './squared.js';

/** weight·‖u‖₂ or, with `ball`, the set ‖u‖₂ ≤ weight. */
export function l2Of(size: number, weight: number, ball: boolean): Primitive {
  return {
    kernel: 'l2Kernel',
    size,
    args: [weight, Number(ball)],
    steps: 'each',
    value: ball ? 'indicator' : 'finite',
    scaled: (factor) => l2Of(size, weight * factor, ball),
    sublevel: (level) => (!ball && level / weight < Infinity ? l2Of(size, level / weight, true) : undefined),
    conjugate: () => l2Of(size, weight, !ball),
    curved: ball || weight > 0,
    structure: () =>
      normsForm(
        size,
        weight,
        ball,
        1,
        () => size,
        (_, k) => k,
      ),
  };
}

export const l2Definition: Definition<{ weight?: number }> = {
  kind: 'l2',
  fields: ['weight'],
  bind({ weight = 1 }, site) {
    site.number(weight, 'weight', NONNEGATIVE);
    return (size) => l2Of(size, weight, false);
  },
};

/**
 * weight·‖u‖₂, with weight ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * prox(l2(), [3, 4], 1); // [2.4, 3.2]
 * ```
 */
export function l2(parameters: { weight?: number } = {}): Operator {
  return create(l2Definition, parameters);
}

export const l2BallDefinition: Definition<{ radius?: number }> = {
  kind: 'l2Ball',
  fields: ['radius'],
  bind({ radius = 1 }, site) {
    site.number(radius, 'radius', NONNEGATIVE);
    return (size) => l2Of(size, radius, true);
  },
};

/**
 * The set ‖u‖₂ ≤ radius (default 1).
 *
 * @example
 * ```ts
 * prox(l2Ball(), [3, 4], 1); // [0.6, 0.8]
 * ```
 */
export function l2Ball(parameters: { radius?: number } = {}): Operator {
  return create(l2BallDefinition, parameters);
}

export const huberNormDefinition: Definition<{ threshold?: number; weight?: number }> = {
  kind: 'huberNorm',
  fields: ['threshold', 'weight'],
  bind({ threshold = 1, weight = 1 }, site) {
    const args = [site.number(weight, 'weight', NONNEGATIVE), site.number(threshold, 'threshold', POSITIVE)];
    return (size) => ({
      kernel: 'huberNormKernel',
      size,
      args,
      steps: 'each',
      value: 'finite',
      ...smoothWith(weight),
      conjugate: () => transformOf(l2Of(size, weight * threshold, true), { curvature: weight && 1 / weight }),
      structure: () => convolutionForm(l2Of(size, weight * threshold, false), squaredOf(size, weight)),
    });
  },
};

/**
 * weight·h(‖u‖₂), where h(r) is r²/2 up to the threshold (default 1) and threshold·(r − threshold/2) beyond.
 *
 * @example
 * ```ts
 * evaluate(huberNorm(), [3, 4]); // 4.5
 * ```
 */
export function huberNorm(parameters: { threshold?: number; weight?: number } = {}): Operator {
  return create(huberNormDefinition, parameters);
}
