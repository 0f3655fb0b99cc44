/** Scaling, translation and tilt of any operator. */
import { Product } from '../../../build/bindings.js';
import { type PerCoordinate, POSITIVE } from '../../input/check.js';
import { type Each, toVector } from '../../ir/each.js';
import type { Bound, Primitive } from '../../ir/operator.js';
import { scalarMap } from '../../linear/build.js';
import { applyMap } from '../../wasm/product.js';
import { create, type Definition, type Operator } from '../define.js';
import { linearOf } from '../functions/linear.js';
import { directThrough } from './kernels.js';
import { scaled, tiltedBy, translated } from './transform.js';

/** Every compound is positively homogeneous in its parts. */
function scaleOf(op: Bound, factor: number): Bound {
  const change = (kernel: Primitive): Primitive => scaled(kernel, factor);
  if (!op.form) return change(op);
  const direct = directThrough(op, change);
  if ('parts' in op) return { ...op, parts: op.parts.map((part) => scaleOf(part, factor)), direct };
  return { ...op, inner: scaleOf(op.inner, factor), direct };
}

function translationOf(op: Bound, shift: Each): Bound {
  if (!op.form) return translated(op, shift);
  const { size } = op;
  const direct = directThrough(op, (kernel) => translated(kernel, shift));
  if ('parts' in op) {
    // A sum moves with all its parts, and a parallel sum with any one.
    const parts = op.parts.map((part, k) => (op.form === 'sum' || k === 0 ? translationOf(part, shift) : part));
    return { ...op, parts, direct };
  }
  const moved = toVector(shift, size);
  if (op.form === 'image') return { form: 'composed', size, inner: op, map: scalarMap(1, size), minus: moved, direct };
  const minus = applyMap(op.map, Product.Apply, moved).map((entry, i) => entry + (op.minus?.[i] ?? 0));
  return { ...op, minus, direct };
}

export function tiltOf(op: Bound, slope: Each): Bound {
  if (!op.form) return tiltedBy(op, slope);
  const { size } = op;
  return {
    form: 'sum',
    size,
    parts: [op, linearOf(size, slope)],
    direct: directThrough(op, (kernel) => tiltedBy(kernel, slope)),
  };
}

export const scaleDefinition: Definition<{ fn: Operator; factor: number }> = {
  kind: 'scale',
  fields: ['fn', 'factor'],
  bind({ fn, factor }, site) {
    const describe = site.operator(fn, 'fn');
    site.number(factor, 'factor', POSITIVE);
    return (size) => scaleOf(describe(size), factor);
  },
};

/**
 * factor·fn(u), with factor > 0.
 *
 * @example
 * ```ts
 * evaluate(scale(l2(), 2), [3, 4]); // 10
 * ```
 */
export function scale(fn: Operator, factor: number): Operator {
  return create(scaleDefinition, { fn, factor });
}

export const translateDefinition: Definition<{ fn: Operator; shift: PerCoordinate }> = {
  kind: 'translate',
  fields: ['fn', 'shift'],
  bind({ fn, shift }, site) {
    const describe = site.operator(fn, 'fn');
    const shifts = site.each(shift, 'shift');
    return (size) => translationOf(describe(size), shifts);
  },
};

/**
 * fn(u − shift). A set moves by `shift`.
 *
 * @example
 * ```ts
 * prox(translate(l2Ball(), [5, 0]), [0, 0], 1); // [4, 0]
 * ```
 */
export function translate(fn: Operator, shift: PerCoordinate): Operator {
  return create(translateDefinition, { fn, shift });
}

export const tiltDefinition: Definition<{ fn: Operator; coefficients: PerCoordinate }> = {
  kind: 'tilt',
  fields: ['fn', 'coefficients'],
  bind({ fn, coefficients }, site) {
    const describe = site.operator(fn, 'fn');
    const slope = site.each(coefficients, 'coefficients');
    return (size) => tiltOf(describe(size), slope);
  },
};

/**
 * fn(u) + Σ coefficients·u. To an operator it adds the constant `coefficients`.
 *
 * @example
 * ```ts
 * prox(tilt(nonnegative(), [1, -1]), [0, 0], 1); // [0, 1]
 * ```
 */
export function tilt(fn: Operator, coefficients: PerCoordinate): Operator {
  return create(tiltDefinition, { fn, coefficients });
}
