// φ(x) = x·log(x/reference) − slope·(x − reference) on x ≥ 0.
// The prox solves p/step + log p = z, where z = x/step + log reference + slope − 1, so p/step = ω(z − log step).
import { Kernel } from '../../base/kernel';
import { exp, log } from '../elementary';
import { Task } from '../operator';
import { omega } from '../roots';
import { deriveEach, elementwise } from './elementwise';

function entropyRule(task: Task, x: f64, step: f64, reference: f64, slope: f64): f64 {
  const centre = log(reference);
  if (task != Task.Resolve) return x < 0 ? Infinity : (x > 0 ? x * (log(x) - centre) : 0) - slope * (x - reference);
  const z = x / step + centre + slope - 1;
  if (!(abs(z) < 1e30)) return max(x, 0);
  const ratio = omega(z - log(step));
  return ratio < 1 ? exp(z - ratio) : step * ratio;
}

function entropyDerivation(x: f64, weight: f64, reference: f64, slope: f64, first: usize, second: usize): f64 {
  const logarithm = log(x / reference);
  store<f64>(first, weight * (logarithm + (1 - slope)));
  store<f64>(second, weight / x);
  return x > 0 ? x * logarithm - slope * (x - reference) : Infinity;
}

export function entropy(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Derive) return deriveEach(op, out, u, steps, entropyDerivation);
  return elementwise(task, op, out, u, steps, entropyRule);
}
