/** The infimal convolution with a square. */
import type { Range } from '../../input/check.js';
import { once } from '../../ir/csr.js';
import type { Bound, Primitive } from '../../ir/operator.js';
import type { Structure } from '../../ir/structure.js';
import { applyResolvent } from '../../wasm/apply.js';
import { create, type Definition, type Operator } from '../define.js';
import { squaredOf } from '../functions/squared.js';
import { convolutionForm } from '../structure/lifted.js';
import { changePiecewise, conjugatePiecewise } from '../structure/piecewise.js';
import { smoothWith } from '../traits.js';
import { directThrough } from './kernels.js';
import { transformOf } from './transform.js';

export const INVERTIBLE: Range = { min: 1e-300, max: 1e300, text: 'a number from 1e-300 to 1e300' };

function envelopeStructure(op: Primitive, parameter: number): Structure<Primitive> {
  const structure = op.structure?.();
  if (structure?.kind === 'piecewise')
    return conjugatePiecewise(changePiecewise(conjugatePiecewise(structure), 1, 0, 0, parameter));
  return {
    ...convolutionForm(op, squaredOf(op.size, 1 / parameter)),
    lift: (u, g) => ({ w: applyResolvent(op, u, parameter), multipliers: [g, g] }),
  };
}

export function kernelEnvelope(op: Primitive, parameter: number): Primitive {
  const { size, steps, separable, external, value, conjugate: dual } = op;
  return {
    kernel: 'envelopeKernel',
    size,
    args: [op, parameter, { doubles: size }, { doubles: size }],
    ...{ steps, separable, external },
    ...smoothWith(1 / parameter),
    value: value && 'finite',
    structure: op.structure && once(() => envelopeStructure(op, parameter)),
    conjugate: dual && (() => transformOf(dual(), { curvature: parameter })),
  };
}

export function envelopeOf(op: Bound, parameter: number): Bound {
  if (!op.form && op.steps) return kernelEnvelope(op, parameter);
  const { size } = op;
  const direct = directThrough(op, (kernel) => kernelEnvelope(kernel, parameter));
  return { form: 'parallel', size, parts: [op, squaredOf(size, 1 / parameter)], direct };
}

export const moreauEnvelopeDefinition: Definition<{ fn: Operator; parameter?: number }> = {
  kind: 'moreauEnvelope',
  fields: ['fn', 'parameter'],
  bind({ fn, parameter = 1 }, site) {
    const describe = site.operator(fn, 'fn');
    site.number(parameter, 'parameter', INVERTIBLE);
    return (size) => envelopeOf(describe(size), parameter);
  },
};

/**
 * The smooth function u ↦ min fn(p) + ‖u − p‖²/(2·parameter). Of an operator it is the Yosida approximation.
 *
 * @example
 * ```ts
 * evaluate(moreauEnvelope(l1(), 1), [3]); // 2.5
 * ```
 */
export function moreauEnvelope(fn: Operator, parameter = 1): Operator {
  return create(moreauEnvelopeDefinition, { fn, parameter });
}
