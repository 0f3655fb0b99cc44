/** Affine operators, and the quadratic functions whose gradients they are. */
import type { PerCoordinate } from '../../input/check.js';
import { InputError } from '../../input/error.js';
import { once } from '../../ir/csr.js';
import { toVector } from '../../ir/each.js';
import type { BoundMap } from '../../ir/map.js';
import type { Primitive } from '../../ir/operator.js';
import { bindMap, type LinearMap } from '../../linear/bind.js';
import { scaleMap } from '../../linear/build.js';
import { spectralNorm } from '../../wasm/norm.js';
import { create, type Definition, type Operator } from '../define.js';
import { linearOf } from '../functions/linear.js';
import { withTraits } from '../traits.js';
import { checkConstants, type Constants } from './constants.js';
import { cocoercivityOf, examineMatrix } from './examine.js';
import { rootOf, squaresForm, squaresOf } from './squares.js';

/** The largest size at which a resolvent is offered, by dense elimination. */
const LARGEST_DENSE = 2048;

function eliminating(op: Primitive): Primitive {
  const { size } = op;
  const args = [...op.args, { doubles: size * size }, { doubles: size }, { doubles: size }, { doubles: size }];
  return { ...op, kernel: 'eliminationKernel', args, steps: 'each', preferForward: true, direct: undefined };
}

export function affineOf(
  matrix: BoundMap | undefined,
  offset: Float64Array | undefined,
  symmetric: boolean,
  size: number,
  given: Constants = {},
): Primitive {
  if (!matrix) return linearOf(size, offset ?? 0);
  const op: Primitive = {
    kernel: 'affineKernel',
    size,
    args: [offset ?? { doubles: size }, matrix, { doubles: size }],
    forward: true,
    value: symmetric ? 'finite' : undefined,
    affine: { matrix, offset, symmetric },
    constants: once(() => {
      const lipschitz = given.lipschitz ?? spectralNorm(matrix);
      const cocoercivity = given.cocoercivity ?? (symmetric ? 1 / lipschitz : cocoercivityOf(matrix, lipschitz));
      return { lipschitz, cocoercivity };
    }),
    direct: size > LARGEST_DENSE ? undefined : once(() => eliminating(op)),
  };
  return op;
}

interface AffineParameters {
  matrix?: LinearMap;
  offset?: PerCoordinate;
  cocoercivity?: number;
  lipschitz?: number;
}

export const affineDefinition: Definition<AffineParameters> = {
  kind: 'affine',
  fields: ['matrix', 'offset', 'cocoercivity', 'lipschitz'],
  bind({ matrix, offset = 0, ...rest }, site) {
    const offsets = site.each(offset, 'offset');
    const given = checkConstants(rest, site);
    return (size) => {
      if (matrix === undefined)
        return {
          ...linearOf(size, offsets),
          constants: () => ({ lipschitz: given.lipschitz ?? 0, cocoercivity: given.cocoercivity ?? Infinity }),
        };
      const map = bindMap(matrix, site.at('matrix'), size, size);
      const { symmetric = false, monotone = true, cleaned = map } = examineMatrix(map);
      if (!monotone)
        throw new InputError(
          site.at('matrix'),
          'expected a monotone matrix, found one with uᵀ·matrix·u < 0 for some u',
        );
      return affineOf(cleaned, toVector(offsets, size), symmetric, size, given);
    };
  },
};

/**
 * The operator u ↦ matrix·u + offset, where matrix + matrixᵀ is positive semidefinite. Constants that are left out are
 * worked out.
 *
 * @example
 * ```ts
 * const rotation = affine({ matrix: [[0, 1], [-1, 0]], offset: [1, 0] });
 * ```
 */
export function affine(parameters: AffineParameters = {}): Operator {
  return create(affineDefinition, parameters);
}

function quadraticOf(matrix: BoundMap, offset: Float64Array): Primitive {
  const { size } = matrix;
  const op = affineOf(matrix, offset, true, size);
  const { direct } = op;
  const root = once(() => rootOf(matrix));
  return Object.assign({}, op, {
    scaled: (factor) =>
      quadraticOf(
        scaleMap(factor, matrix),
        offset.map((entry) => factor * entry),
      ),
    factored: direct && (() => squaresOf(root(), offset)),
    direct: direct && (() => withTraits(direct(), { structure: () => squaresForm(root(), offset) })),
  } satisfies Partial<Primitive>);
}

export const quadraticDefinition: Definition<{ matrix: LinearMap; coefficients?: PerCoordinate }> = {
  kind: 'quadratic',
  fields: ['matrix', 'coefficients'],
  bind({ matrix, coefficients = 0 }, site) {
    const offsets = site.each(coefficients, 'coefficients');
    return (size) => {
      const map = bindMap(matrix, site.at('matrix'), size, size);
      const { symmetric = true, monotone = true, cleaned = map } = examineMatrix(map);
      if (symmetric && monotone) return quadraticOf(cleaned, toVector(offsets, size));
      const fault = symmetric ? 'positive semidefinite' : 'symmetric';
      throw new InputError(
        site.at('matrix'),
        `expected a symmetric positive semidefinite matrix, found one that is not ${fault}`,
      );
    };
  },
};

/**
 * ½·uᵀ·matrix·u + Σ coefficients·u, for a symmetric positive semidefinite matrix.
 *
 * @example
 * ```ts
 * evaluate(quadratic({ matrix: [[2, 1], [1, 2]], coefficients: [-3, -3] }), [1, 1]); // -3
 * ```
 */
export function quadratic(parameters: { matrix: LinearMap; coefficients?: PerCoordinate }): Operator {
  return create(quadraticDefinition, parameters);
}
