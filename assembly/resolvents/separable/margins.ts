// Losses that vanish on an interval.
import { Kernel } from '../../base/kernel';
import { clamp } from '../common';
import { Task } from '../operator';
import { elementwise } from './elementwise';

/** φ(x) = max(0, 1 − x)² */
function squaredHingeRule(task: Task, x: f64, step: f64, _a: f64, _b: f64): f64 {
  const gap = max(1 - x, 0);
  if (task != Task.Resolve) return task == Task.Forward ? -2 * gap : gap * gap;
  return gap == 0 ? x : x * (0.5 / (0.5 + step)) + step / (0.5 + step);
}

/** φ(x) = max(0, |x| − epsilon) */
function insensitiveRule(task: Task, x: f64, step: f64, epsilon: f64, _b: f64): f64 {
  return task == Task.Resolve ? copysign(clamp(epsilon, abs(x) - step, abs(x)), x) : max(abs(x) - epsilon, 0);
}

export function squaredHinge(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return elementwise(task, op, out, u, steps, squaredHingeRule);
}

export function insensitive(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return elementwise(task, op, out, u, steps, insensitiveRule);
}
