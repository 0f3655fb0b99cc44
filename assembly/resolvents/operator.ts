// What the engine asks of an operator. A kernel is one function
//   (task: Task, op: Kernel, out: usize, u: usize, steps: usize) => f64
// and is asked only for the tasks that its description declares. `out` never overlaps `u`, which is left unchanged.
import { Kernel } from '../base/kernel';

export const enum Task {
  /** out ← (Id + diag(steps)·A)⁻¹ u. `steps` has one entry for each coordinate, equal wherever Pool ties them. */
  Resolve,
  /** out ← A u, the gradient of a smooth function. */
  Forward,
  /** Returns f(u), which is +∞ outside the domain. */
  Value,
  /**
   * Replaces each entry of `out` by the mean over the coordinates that must share its step. If `u` is not 0, a cone
   * may grade them instead, and return more than 0: it fits `out` by unequal steps that it can take. These stay valid
   * when all are multiplied by one number or inverted, but not when a number is added.
   */
  Pool,
  /**
   * Returns f(u), and writes the gradient to `out` and the curvature c to `steps`. The Hessian is diag(c), less
   * ccᵀ/Σc on each group of coordinates where the description's `derivatives` has groups. Outside the interior of the
   * domain it returns +∞. At a point where the curvature jumps, either side's will do.
   */
  Derive,
}

export function run(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return call_indirect<f64>(op.code, task, op, out, u, steps);
}

/** A sublevel set returns its multiplier. */
export function resolve(op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return run(Task.Resolve, op, out, u, steps);
}

export function forward(op: Kernel, out: usize, u: usize): void {
  run(Task.Forward, op, out, u, 0);
}

export function value(op: Kernel, u: usize): f64 {
  return run(Task.Value, op, 0, u, 0);
}

export function pool(op: Kernel, values: usize): void {
  run(Task.Pool, op, values, 0, 0);
}

/** Returns whether some part of the operator took unequal steps in place of the mean. */
export function grade(op: Kernel, values: usize): bool {
  return run(Task.Pool, op, values, 1, 0) > 0;
}

export function derive(op: Kernel, gradient: usize, u: usize, curvature: usize): f64 {
  return run(Task.Derive, op, gradient, u, curvature);
}
