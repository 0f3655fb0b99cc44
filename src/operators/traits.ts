/** What the descriptions of many kernels have in common. */
import { NONNEGATIVE, type PerCoordinate } from '../input/check.js';
import { type Each, toVector } from '../ir/each.js';
import type { Primitive } from '../ir/operator.js';
import type { Derivatives } from '../ir/structure.js';
import type { Definition } from './define.js';
import { piece, unbounded } from './structure/piecewise.js';

/** A finite function that is a sum over coordinates, with one slot for each parameter. */
export function separableOf(kernel: Primitive['kernel'], size: number, ...parameters: Each[]): Primitive {
  return { kernel, size, args: parameters.map((each) => ({ each })), steps: 'each', separable: true, value: 'finite' };
}

/** Σ weight·φ(u; a, b), in the slots of assembly/resolvents/separable/elementwise.ts. */
export function elementwiseOf(
  kernel: Primitive['kernel'],
  size: number,
  weight: Each,
  a: Each = 0,
  b: Each = 0,
): Primitive {
  return separableOf(kernel, size, weight, a, b);
}

/** Adds to a description that was just made. A spread followed by more fields takes V8 several microseconds. */
export function withTraits(fresh: Primitive, traits: Partial<Primitive>): Primitive {
  return Object.assign(fresh, traits);
}

/** Of a separable function that is twice differentiable everywhere, or wherever u > 0. */
export const EVERYWHERE: Derivatives = { group: 1 };
export const ABOVE_ZERO: Derivatives = { group: 1, lower: 0 };

/** Smooth, with no Lipschitz constant. */
export const LOCALLY_SMOOTH: Pick<Primitive, 'forward' | 'constants'> = { forward: true, constants: () => ({}) };

/** A convex function whose gradient has this Lipschitz constant is cocoercive with its reciprocal. */
export function smoothWith(lipschitz: number): Pick<Primitive, 'forward' | 'constants'> {
  return { forward: true, constants: () => ({ lipschitz, cocoercivity: 1 / lipschitz }) };
}

/** The constant operator, which is the gradient of Σ slope·u. */
export function constantOf(size: number, slope: Each): Primitive {
  return withTraits(separableOf('constantKernel', size, slope), {
    ...smoothWith(0),
    affine: { offset: toVector(slope, size), symmetric: true },
    derivatives: EVERYWHERE,
    structure: () => unbounded([], piece(slope)),
  });
}

/** The definition of a function whose one parameter is a weight for each coordinate. */
export function bindWeighted(
  describe: (size: number, weight: Each) => Primitive,
): Definition<{ weight?: PerCoordinate }>['bind'] {
  return ({ weight = 1 }, site) => {
    const weights = site.each(weight, 'weight', NONNEGATIVE);
    return (size) => describe(size, weights);
  };
}
