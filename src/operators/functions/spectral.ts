/** Functions of a matrix's singular values or eigenvalues. The matrix is stored by rows. */
import { NONNEGATIVE, POSITIVE } from '../../input/check.js';
import { InputError } from '../../input/error.js';
import { decompositionSize } from '../../ir/costs.js';
import type { Primitive } from '../../ir/operator.js';
import type { Cones, Structure } from '../../ir/structure.js';
import { create, type Definition, type Describe, type Operator, Site } from '../define.js';
import { kernelConjugate } from '../rules/conjugate.js';
import { boxOf } from '../sets/box.js';
import { simplexOf } from '../sets/simplex.js';
import { checkShape2d, type Shape } from '../shape.js';
import { conjugateStructure } from '../structure/dual.js';
import { logDetForm, nuclearForm } from '../structure/semidefinite.js';
import { l1Of } from './l1.js';
import { poissonOf } from './poisson.js';

/** A decomposition takes time cubic in this. */
const LONGEST_SHORT_SIDE = 1024;

/** `inner` acts on the values, of which there are as many as the shorter side is long. */
function spectralOf(
  inner: Primitive,
  [rows, cols]: Shape,
  symmetric: boolean,
  structure: Primitive['structure'],
): Primitive {
  const size = rows * cols;
  const count = inner.size;
  const scratch = [size, count ** 2, decompositionSize(count, size / count), 3 * count].map((doubles) => ({ doubles }));
  const dual = symmetric ? undefined : inner.conjugate;
  const op: Primitive = {
    kernel: 'spectralKernel',
    effort: 'cubic',
    size,
    args: [inner, cols, Number(symmetric), ...scratch],
    steps: 'one',
    value: inner.value,
    curved: true,
    structure,
    conjugate: dual && (() => spectralOf(dual(), [rows, cols], false, () => conjugateStructure(op, kernelConjugate))),
  };
  return op;
}

const psdStructure = (side: number): Cones => ({ kind: 'cones', cone: 'psd', dimension: side * side });
const psdOf = (side: number): Primitive =>
  spectralOf(boxOf(0, Infinity, side), [side, side], true, () => psdStructure(side));

function bindSpectral(
  shape: Shape,
  symmetric: boolean,
  site: Site,
  inner: (count: number) => Primitive,
  structure: (rows: number, cols: number) => Structure<Primitive>,
): Describe {
  const [rows, cols] = checkShape2d(shape, site);
  const count = Math.min(rows, cols);
  if (count > LONGEST_SHORT_SIDE || (symmetric && rows !== cols)) {
    const expected = `a ${symmetric ? 'square ' : ''}shape with a side of at most ${LONGEST_SHORT_SIDE}`;
    throw new InputError(site.at('shape'), `expected ${expected}, found ${rows}×${cols}`);
  }
  return () => spectralOf(inner(count), [rows, cols], symmetric, () => structure(rows, cols));
}

export const nuclearNormDefinition: Definition<{ shape: Shape; weight?: number }> = {
  kind: 'nuclearNorm',
  fields: ['shape', 'weight'],
  bind({ shape, weight = 1 }, site) {
    site.number(weight, 'weight', NONNEGATIVE);
    return bindSpectral(
      shape,
      false,
      site,
      (count) => l1Of(count, weight),
      (rows, cols) => nuclearForm(psdOf, rows, cols, weight, false),
    );
  },
};

/**
 * weight·(the sum of the singular values) of a `[rows, cols]` matrix stored by rows.
 *
 * @example
 * ```ts
 * evaluate(nuclearNorm({ shape: [2, 2] }), [3, 0, 0, -4]); // 7
 * ```
 */
export function nuclearNorm(parameters: { shape: Shape; weight?: number }): Operator {
  return create(nuclearNormDefinition, parameters);
}

export const nuclearBallDefinition: Definition<{ shape: Shape; radius?: number }> = {
  kind: 'nuclearBall',
  fields: ['shape', 'radius'],
  bind({ shape, radius = 1 }, site) {
    site.number(radius, 'radius', NONNEGATIVE);
    return bindSpectral(
      shape,
      false,
      site,
      (count) => simplexOf(count, radius, true),
      (rows, cols) => nuclearForm(psdOf, rows, cols, radius, true),
    );
  },
};

/**
 * The `[rows, cols]` matrices, stored by rows, whose singular values add up to at most `radius` (default 1).
 *
 * @example
 * ```ts
 * prox(nuclearBall({ shape: [2, 2] }), [3, 0, 0, 1], 1); // [1, 0, 0, 0]
 * ```
 */
export function nuclearBall(parameters: { shape: Shape; radius?: number }): Operator {
  return create(nuclearBallDefinition, parameters);
}

export const psdConeDefinition: Definition<{ shape: Shape }> = {
  kind: 'psdCone',
  fields: ['shape'],
  bind: ({ shape }, site) => bindSpectral(shape, true, site, (count) => boxOf(0, Infinity, count), psdStructure),
};

/**
 * The symmetric positive semidefinite `[n, n]` matrices, with all n² entries stored.
 *
 * @example
 * ```ts
 * prox(psdCone({ shape: [2, 2] }), [0, 2, 2, 0], 1); // [1, 1, 1, 1]
 * ```
 */
export function psdCone(parameters: { shape: Shape }): Operator {
  return create(psdConeDefinition, parameters);
}

export const negativeLogDetDefinition: Definition<{ shape: Shape; weight?: number }> = {
  kind: 'negativeLogDet',
  fields: ['shape', 'weight'],
  bind({ shape, weight = 1 }, site) {
    site.number(weight, 'weight', POSITIVE);
    return bindSpectral(
      shape,
      true,
      site,
      (count) => poissonOf(count, weight, 0, 1),
      (side) => logDetForm(psdOf, side, weight),
    );
  },
};

/**
 * −weight·log det U on the symmetric positive definite `[n, n]` matrices, with all n² entries stored.
 *
 * @example
 * ```ts
 * evaluate(negativeLogDet({ shape: [2, 2] }), [2, 1, 1, 2]); // -log 3
 * ```
 */
export function negativeLogDet(parameters: { shape: Shape; weight?: number }): Operator {
  return create(negativeLogDetDefinition, parameters);
}
