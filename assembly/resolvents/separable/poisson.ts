// φ(x) = slope·x − count·log x on x > 0, and also at 0 when the count is zero.
// The prox solves p² = (x − step·slope)·p + step·count.
import { Kernel } from '../../base/kernel';
import { log } from '../elementary';
import { Task } from '../operator';
import { positiveRoot } from '../roots';
import { deriveEach, elementwise } from './elementwise';

function poissonRule(task: Task, x: f64, step: f64, slope: f64, count: f64): f64 {
  if (task == Task.Resolve) {
    return max(positiveRoot(x - step * slope, sqrt(step) * sqrt(count)), count > 0 ? f64.MIN_VALUE : 0);
  }
  return x < 0 ? Infinity : slope * x - (count > 0 ? count * log(x) : 0);
}

function poissonDerivation(x: f64, weight: f64, slope: f64, count: f64, first: usize, second: usize): f64 {
  store<f64>(first, weight * (slope - count / x));
  store<f64>(second, (weight * (count / x)) / x);
  return x > 0 ? slope * x - count * log(x) : Infinity;
}

export function poisson(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Derive) return deriveEach(op, out, u, steps, poissonDerivation);
  return elementwise(task, op, out, u, steps, poissonRule);
}
