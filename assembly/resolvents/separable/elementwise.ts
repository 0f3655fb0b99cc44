// f(u) = Σ weight·φ(u; a, b), for a function φ of one number. Slots: weight, a, b (each).
import { Kernel } from '../../base/kernel';
import { bytes, get, mul, set, splat } from '../../base/simd';
import { take, takeEach } from '../lanes';
import { Task } from '../operator';

/** The prox of step·φ at x, φ′(x) or φ(x). The step may be zero. */
export type Rule = (task: Task, x: f64, step: f64, a: f64, b: f64) => f64;

export function elementwise(task: Task, op: Kernel, out: usize, u: usize, steps: usize, rule: Rule): f64 {
  if (task == Task.Pool) return 0;
  const end = bytes(op.size);
  let result: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) {
    const weight = op.each(0).get(at);
    const step = task == Task.Resolve ? min(weight * get(steps, at), f64.MAX_VALUE) : 0;
    const y = rule(task, get(u, at), step, op.each(1).get(at), op.each(2).get(at));
    if (task == Task.Resolve) set(out, at, y);
    else if (task == Task.Forward) set(out, at, weight * y);
    // A zero weight keeps the domain.
    else result += y == Infinity ? y : weight * y;
  }
  return result;
}

/** Returns φ(x), or +∞ outside the interior of the domain, and stores weight·φ′(x) and weight·φ″(x). */
export type Derivation = (x: f64, weight: f64, a: f64, b: f64, first: usize, second: usize) => f64;

export function deriveEach(op: Kernel, out: usize, u: usize, curvature: usize, rule: Derivation): f64 {
  let result: f64 = 0;
  for (let at: usize = 0, end = bytes(op.size); at < end; at += 8) {
    const weight = op.each(0).get(at);
    const y = rule(get(u, at), weight, op.each(1).get(at), op.each(2).get(at), out + at, curvature + at);
    result += y == Infinity ? y : weight * y;
  }
  return result;
}

/** step·weight on two lanes. */
export function weightedSteps(op: Kernel, steps: usize, at: usize, left: usize): v128 {
  return f64x2.pmin(mul(takeEach(op.each(0), at, left), take(steps, at, left)), splat(f64.MAX_VALUE));
}
