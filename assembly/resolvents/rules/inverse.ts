// The inverse of an operator; of a function, its conjugate. Slots: the operator, then four vectors of scratch.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { clear, combine, copy, dot, fill } from '../../base/vector';
import { indicator, peak } from '../common';
import { resolve, run, Task, value } from '../operator';

/**
 * f*(v) = sup ⟨v, x⟩ − f(x), by the proximal point method with ever longer steps. Each round gives a point x at
 * which v − move/step is a subgradient, so Fenchel's equality holds once move/step is negligible. If it never is,
 * v lies outside the domain.
 */
function conjugateValue(op: Kernel, v: usize): f64 {
  const inner = op.child(0);
  const size = op.size;
  const argument = op.pointer(1);
  const steps = op.pointer(2);
  const x = op.pointer(3);
  const next = op.pointer(4);
  const extent = peak(v, size);
  clear(x, size);
  for (let step: f64 = 1; step < 1e60; step *= 10) {
    fill(steps, step, size);
    combine(argument, x, step, v, size);
    resolve(inner, next, argument, steps);
    combine(argument, next, -1, x, size);
    copy(x, next, size);
    if (indicator(peak(argument, size) / step, extent) == 0) return dot(v, x, size) - value(inner, x);
  }
  return Infinity;
}

export function inverse(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Pool) return run(task, op.child(0), out, u, steps);
  if (task == Task.Value) return conjugateValue(op, u);
  // Moreau's identity: out = u − step·J(u/step), where J takes the step 1/step.
  const end = bytes(op.size);
  const argument = op.pointer(1);
  const innerSteps = op.pointer(2);
  for (let at: usize = 0; at < end; at += 8) {
    set(argument, at, get(u, at) / get(steps, at));
    set(innerSteps, at, 1 / get(steps, at));
  }
  resolve(op.child(0), out, argument, innerSteps);
  // In this order the result is exactly 0 wherever J leaves its argument alone.
  for (let at: usize = 0; at < end; at += 8) set(out, at, get(steps, at) * (get(argument, at) - get(out, at)));
  return 0;
}
