/** Operators from the public constructors, used through their kernels alone. */
import { Product } from '../../build/bindings.ts';
import { bindOperator } from '../../src/operators/define.ts';
import { directOf } from '../../src/operators/internal.ts';
import { applyResolvent, applyValue } from '../../src/wasm/apply.ts';
import { withArena } from '../../src/wasm/arena.ts';
import { install } from '../../src/wasm/install.ts';
import { applyMap } from '../../src/wasm/product.ts';
import { minus } from '../algebra.js';

export const bind = (fn, size) => bindOperator(fn, 'fn', size);
export const kernelOf = (fn, size) => directOf(bind(fn, size))();
export const resolve = (op, u, steps = 1) =>
  Array.from(applyResolvent(op, Float64Array.from(u), typeof steps === 'number' ? steps : Float64Array.from(steps)));
export const prox = (fn, u, steps) => resolve(kernelOf(fn, u.length), u, steps);

export const derive = (op, u) =>
  withArena((arena) => {
    const [first, second] = [0, 1].map(() => arena.doubles(new Float64Array(op.size).fill(NaN)));
    const value = arena.core.exports.derive(install(arena, op), first, arena.doubles(Float64Array.from(u)), second);
    const [gradient, curvature] = [first, second].map((at) => Array.from(arena.core.doubles(at, op.size)));
    return { value, gradient, curvature };
  });

/** The value of a kernel, or of sums and compositions of kernels; NaN for anything that needs a minimisation. */
export function valueOf(op, u) {
  if (!op.form) return applyValue(op, Float64Array.from(u));
  if (op.form === 'sum') return op.parts.reduce((sum, part) => sum + valueOf(part, u), 0);
  if (op.form !== 'composed') return NaN;
  const image = applyMap(op.map, Product.Apply, u);
  return valueOf(op.inner, op.minus ? minus(image, op.minus) : image);
}

export const evaluate = (fn, u) => valueOf(bind(fn, u.length), u);
