// φ(x) = x²/2 for |x| ≤ threshold, and threshold·(|x| − threshold/2) beyond.
import { Kernel } from '../../base/kernel';
import { clamp } from '../common';
import { Task } from '../operator';
import { deriveEach, elementwise } from './elementwise';

export function huberRule(task: Task, x: f64, step: f64, threshold: f64, _b: f64): f64 {
  if (task == Task.Resolve) {
    const inner = x / (1 + step);
    return abs(inner) <= threshold ? inner : x - copysign(step * threshold, x);
  }
  const slope = clamp(x, -threshold, threshold);
  return task == Task.Forward ? slope : slope * (x - 0.5 * slope);
}

function huberDerivation(x: f64, weight: f64, threshold: f64, _b: f64, first: usize, second: usize): f64 {
  const slope = clamp(x, -threshold, threshold);
  store<f64>(first, weight * slope);
  store<f64>(second, weight * <f64>(slope == x));
  return slope * (x - 0.5 * slope);
}

export function huber(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Derive) return deriveEach(op, out, u, steps, huberDerivation);
  return elementwise(task, op, out, u, steps, huberRule);
}
