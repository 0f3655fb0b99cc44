import type { PerCoordinate } from '../../input/check.js';
import {
  addEach,
  type Each,
  largestOf,
  mapEach,
  multiplyEach,
  negateEach,
  smallestOf,
  toVector,
} from '../../ir/each.js';
import type { BoundMap } from '../../ir/map.js';
import type { Primitive } from '../../ir/operator.js';
import { diagonalMap, scalarMap } from '../../linear/build.js';
import { create, type Definition, type Operator } from '../define.js';
import { tiltedBy } from '../rules/transform.js';
import { piece, unbounded } from '../structure/piecewise.js';
import { bindWeighted, EVERYWHERE, separableOf, smoothWith, withTraits } from '../traits.js';

/** u ↦ weight·(u − centre). Its offset is as long as the data and seldom needed, so it is made on first use. */
class Slope {
  readonly symmetric = true;
  private made?: Float64Array;

  constructor(
    readonly matrix: BoundMap,
    private readonly weight: Each,
    private readonly centre: Each,
  ) {}

  get offset(): Float64Array {
    return (this.made ??= toVector(multiplyEach(negateEach(this.weight), this.centre), this.matrix.size));
  }
}

/** ½·Σ weight·(u − centre)² */
export function squaredOf(size: number, weight: Each, centre: Each = 0): Primitive {
  const centred = centre === 0;
  const matrix = typeof weight === 'number' ? scalarMap(weight, size) : diagonalMap(weight);
  return withTraits(separableOf('squaredKernel', size, weight, centre), {
    forward: true,
    derivatives: EVERYWHERE,
    structure: () => unbounded([], piece(0, weight, centre)),
    constants: smoothWith(largestOf(weight)).constants,
    affine: centred ? { matrix, offset: undefined, symmetric: true } : new Slope(matrix, weight, centre),
    curvature: centred ? weight : undefined,
    conjugate:
      smallestOf(weight) > 1e-300
        ? () =>
            tiltedBy(
              squaredOf(
                size,
                mapEach(weight, (w) => 1 / w),
              ),
              centre,
            )
        : undefined,
    scaled: (factor) => squaredOf(size, multiplyEach(weight, factor), centre),
    shifted: (shift) => squaredOf(size, weight, addEach(centre, shift)),
  });
}

export const squaredL2Definition: Definition<{ weight?: PerCoordinate }> = {
  kind: 'squaredL2',
  fields: ['weight'],
  bind: (parameters, site) => bindWeighted(squaredOf)(parameters, site),
};

/**
 * ½·Σ weight·u², with weight ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * prox(squaredL2({ weight: 3 }), [4, -8], 1); // [1, -2]
 * ```
 */
export function squaredL2(parameters: { weight?: PerCoordinate } = {}): Operator {
  return create(squaredL2Definition, parameters);
}
