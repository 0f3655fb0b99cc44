/** Sums and parallel sums. */
import { checkList } from '../../input/check.js';
import { addEach, type Each } from '../../ir/each.js';
import type { Bound, Combined, Primitive } from '../../ir/operator.js';
import { create, type Definition, type Describe, MAX_OPERATORS, type Operator, Site } from '../define.js';
import { INVERTIBLE, kernelEnvelope } from './envelope.js';
import { directThrough } from './kernels.js';
import { tiltedBy, transformOf } from './transform.js';

/** The kernel of a sum in which all parts but one are linear or squared terms. */
function directSum(parts: readonly Bound[]): Combined['direct'] {
  const isFolded = (part: Bound): boolean =>
    !part.form && ((!!part.affine && !part.affine.matrix) || part.curvature !== undefined);
  const main = Math.max(
    parts.findIndex((part) => !isFolded(part)),
    0,
  );
  const others = parts.filter((_, k) => k !== main) as Primitive[];
  if (!others.every(isFolded)) return undefined;
  const op = parts[main];
  const slope = others.reduce<Each>((total, part) => addEach(total, part.affine?.offset ?? 0), 0);
  const curvature = others.reduce<Each>((total, part) => addEach(total, part.curvature ?? 0), 0);
  if (typeof curvature !== 'number' && (op.form || op.steps !== 'each')) return undefined;
  return directThrough(op, (kernel) =>
    curvature === 0 ? tiltedBy(kernel, slope) : transformOf(kernel, { slope, curvature }),
  );
}

/** The kernel of the parallel sum of two parts, of which one is a multiple of the square. */
function directParallel(parts: readonly Bound[]): Combined['direct'] {
  for (let k = 0; parts.length === 2 && k < 2; k++) {
    const { curvature } = parts[k] as Primitive;
    if (typeof curvature !== 'number' || curvature < INVERTIBLE.min) continue;
    return directThrough(parts[1 - k], (kernel) => kernelEnvelope(kernel, 1 / curvature));
  }
  return undefined;
}

export function checkParts(parts: unknown, site: Site): unknown[] {
  return checkList(parts, site.at('parts'), `an array of 1 to ${MAX_OPERATORS} parts`, 1, MAX_OPERATORS);
}

function bindCombined(form: Combined['form'], operands: unknown, site: Site, directFor: typeof directSum): Describe {
  const describers = checkParts(operands, site).map((part, k) => site.operator(part, `parts[${k}]`));
  return (size) => {
    const parts = describers
      .map((describe) => describe(size))
      .flatMap((part) => (part.form === form ? part.parts : [part]));
    return parts.length === 1 ? parts[0] : { form, size, parts, direct: directFor(parts) };
  };
}

export const sumDefinition: Definition<{ parts: Operator[] }> = {
  kind: 'sum',
  fields: ['parts'],
  bind: ({ parts }, site) => bindCombined('sum', parts, site, directSum),
};

/**
 * The sum of functions or of operators. The sum of sets is their intersection.
 *
 * @example
 * ```ts
 * prox(sum(l1(), squaredL2()), [5], 1); // [2]
 * ```
 */
export function sum(...parts: Operator[]): Operator {
  return create(sumDefinition, { parts });
}

export const infimalConvolutionDefinition: Definition<{ parts: Operator[] }> = {
  kind: 'infimalConvolution',
  fields: ['parts'],
  bind: ({ parts }, site) => bindCombined('parallel', parts, site, directParallel),
};

/**
 * The least g(p) + h(q) + … with p + q + … = u. That of sets is their Minkowski sum.
 *
 * @example
 * ```ts
 * evaluate(infimalConvolution(l1(), squaredL2()), [3]); // 2.5
 * ```
 */
export function infimalConvolution(...parts: Operator[]): Operator {
  return create(infimalConvolutionDefinition, { parts });
}

export const parallelSumDefinition: Definition<{ parts: Operator[] }> = {
  kind: 'parallelSum',
  fields: ['parts'],
  bind: ({ parts }, site) => bindCombined('parallel', parts, site, directParallel),
};

/**
 * The parallel sum (B⁻¹ + D⁻¹ + …)⁻¹ of monotone operators.
 *
 * @example
 * ```ts
 * const one = parallelSum(affine({ matrix: 2 }), affine({ matrix: 2 }));
 * ```
 */
export function parallelSum(...parts: Operator[]): Operator {
  return create(parallelSumDefinition, { parts });
}
