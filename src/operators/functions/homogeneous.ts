/** The geometric mean and a square over a linear term, of the whole argument or summed over consecutive blocks. */
import { POSITIVE } from '../../input/check.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Describe, type Operator, type Site } from '../define.js';
import { boxOf } from '../sets/box.js';
import { checkDimension } from '../shape.js';
import { conesOf, triples } from '../structure/conic.js';
import { blockTotals, type Form, liftedOf, termOf } from '../structure/lifted.js';

interface BlockParameters {
  weight?: number;
  dimension?: number;
}

function bindBlocks(
  { weight = 1, dimension }: BlockParameters,
  site: Site,
  kernel: Primitive['kernel'],
  least: number,
  form: (size: number, weight: number, length: number) => Form,
): Describe {
  site.number(weight, 'weight', POSITIVE);
  checkDimension(dimension, site, least);
  return (size) => ({
    kernel,
    effort: 'iterative',
    size,
    args: [weight, dimension ?? size, { doubles: 2 }],
    steps: 'each',
    value: 'extended',
    structure: () => form(size, weight, dimension ?? size),
  });
}

/** t is at most the mean when t·exp(r/t) ≤ u for some r with Σ r ≥ 0. The extra variables are r, then t. */
function geometricMeanForm(size: number, weight: number, length: number): Form {
  const count = size / length;
  return liftedOf(size + count, new Float64Array(size + count).fill(-weight, size), [
    triples(size, (j, entry, add) => add(1, [size + j, 2 * size + Math.floor(j / length), j][entry])),
    blockTotals(boxOf(0, Infinity, count), size, length),
  ]);
}

export const negativeGeometricMeanDefinition: Definition<BlockParameters> = {
  kind: 'negativeGeometricMean',
  fields: ['weight', 'dimension'],
  bind: (parameters, site) => bindBlocks(parameters, site, 'geometricMeanKernel', 1, geometricMeanForm),
};

/**
 * −weight·(u₁·…·uₙ)^(1/n) on u ≥ 0, with weight > 0 (default 1). With `dimension` it is the sum of that over
 * consecutive blocks of that length.
 *
 * @example
 * ```ts
 * evaluate(negativeGeometricMean(), [2, 8]); // -4
 * ```
 */
export function negativeGeometricMean(parameters: BlockParameters = {}): Operator {
  return create(negativeGeometricMeanDefinition, parameters);
}

/** 2s ≥ ‖z‖²/t when (s, t, …z) is in the rotated cone. */
function ratioForm(size: number, weight: number, length: number): Form {
  const count = size / length;
  const cones = termOf(conesOf('rotated', size + count, length + 1), (i, add) => {
    const block = Math.floor(i / (length + 1));
    add(1, i % (length + 1) ? i - block - 1 : size + block);
  });
  return liftedOf(count, 2 * weight, [cones]);
}

export const quadraticOverLinearDefinition: Definition<BlockParameters> = {
  kind: 'quadraticOverLinear',
  fields: ['weight', 'dimension'],
  bind: (parameters, site) => bindBlocks(parameters, site, 'quadraticOverLinearKernel', 2, ratioForm),
};

/**
 * weight·‖z‖₂²/t for u = (t, …z) with t > 0, and 0 at the origin. With `dimension` it is the sum of that over
 * consecutive blocks of that length.
 *
 * @example
 * ```ts
 * evaluate(quadraticOverLinear(), [5, 3, 4]); // 5
 * ```
 */
export function quadraticOverLinear(parameters: BlockParameters = {}): Operator {
  return create(quadraticOverLinearDefinition, parameters);
}
