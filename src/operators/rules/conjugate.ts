/** The conjugate of a function, which for an operator is its inverse. */
import { InputError } from '../../input/error.js';
import { once } from '../../ir/csr.js';
import type { Bound, Primitive } from '../../ir/operator.js';
import { transposeMap } from '../../linear/build.js';
import { create, type Definition, type Describe, type Operator, Site } from '../define.js';
import { conjugateStructure } from '../structure/dual.js';
import { tiltOf } from './change.js';
import { directOf, directThrough } from './kernels.js';

export function kernelConjugate(op: Primitive): Primitive {
  const { size, steps, separable, external, value } = op;
  const scratch = { doubles: size };
  return (
    op.conjugate?.() ?? {
      kernel: 'inverseKernel',
      size,
      args: [op, scratch, scratch, scratch, scratch],
      ...{ steps, separable, external },
      value: value && 'extended',
      conjugate: () => op,
      curved: op.curved,
      structure: once(() => conjugateStructure(op, kernelConjugate)),
    }
  );
}

function conjugateOf(op: Bound, field: string): Bound {
  const { size } = op;
  if (!op.form) {
    const kernel = op.conjugate ? op : directOf(op)?.();
    if (kernel) return kernelConjugate(kernel);
    throw new InputError(field, 'expected an operator with a resolvent, found one that can only be applied forward');
  }
  const direct = directThrough(op, kernelConjugate);
  if ('parts' in op) {
    return {
      form: op.form === 'sum' ? 'parallel' : 'sum',
      size,
      parts: op.parts.map((part) => conjugateOf(part, field)),
      direct,
    };
  }
  const inner = conjugateOf(op.inner, field);
  const map = transposeMap(op.map);
  if (op.form === 'image') return { form: 'composed', size, inner, map, direct };
  // The conjugate of g(Lu − m) is the least g*(p) + ⟨m, p⟩ with Lᵀp = v.
  return { form: 'image', size, inner: op.minus ? tiltOf(inner, op.minus) : inner, map, direct };
}

function bindConjugate(operand: Operator, name: string, site: Site): Describe {
  const describe = site.operator(operand, name);
  return (size) => conjugateOf(describe(size), site.at(name));
}

export const conjugateDefinition: Definition<{ fn: Operator }> = {
  kind: 'conjugate',
  fields: ['fn'],
  bind: ({ fn }, site) => bindConjugate(fn, 'fn', site),
};

/**
 * The conjugate v ↦ sup ⟨v, u⟩ − fn(u). That of a set is its support function.
 *
 * @example
 * ```ts
 * prox(conjugate(l1()), [3, 0.4], 2); // [1, 0.4]
 * ```
 */
export function conjugate(fn: Operator): Operator {
  return create(conjugateDefinition, { fn });
}

export const inverseDefinition: Definition<{ operator: Operator }> = {
  kind: 'inverse',
  fields: ['operator'],
  bind: ({ operator }, site) => bindConjugate(operator, 'operator', site),
};

/**
 * The inverse of a monotone operator. That of a subdifferential is the subdifferential of the conjugate.
 *
 * @example
 * ```ts
 * const half = inverse(affine({ matrix: 2 }));
 * ```
 */
export function inverse(operator: Operator): Operator {
  return create(inverseDefinition, { operator });
}
