// Losses that vanish on an interval.
import { Kernel } from '../../base/kernel';
import { clamp } from '../common';
import { Task } from '../operator';
import { deriveEach, elementwise } from './elementwise';

/** φ(x) = max(0, 1 − sign·x)², where the sign is ±1. */
function squaredHingeRule(task: Task, x: f64, step: f64, sign: f64, _b: f64): f64 {
  const gap = max(1 - sign * x, 0);
  if (task != Task.Resolve) return task == Task.Forward ? -2 * sign * gap : gap * gap;
  return gap == 0 ? x : x * (0.5 / (0.5 + step)) + (sign * step) / (0.5 + step);
}

/** φ(x) = max(0, |x| − epsilon) */
function insensitiveRule(task: Task, x: f64, step: f64, epsilon: f64, _b: f64): f64 {
  return task == Task.Resolve ? copysign(clamp(epsilon, abs(x) - step, abs(x)), x) : max(abs(x) - epsilon, 0);
}

function squaredHingeDerivation(x: f64, weight: f64, sign: f64, _b: f64, first: usize, second: usize): f64 {
  const gap = max(1 - sign * x, 0);
  store<f64>(first, -2 * weight * sign * gap);
  store<f64>(second, 2 * weight * <f64>(gap > 0));
  return gap * gap;
}

export function squaredHinge(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Derive) return deriveEach(op, out, u, steps, squaredHingeDerivation);
  return elementwise(task, op, out, u, steps, squaredHingeRule);
}

export function insensitive(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return elementwise(task, op, out, u, steps, insensitiveRule);
}
