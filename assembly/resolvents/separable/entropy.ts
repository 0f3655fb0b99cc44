// φ(x) = x·log(x/reference) − slope·(x − reference) on x ≥ 0.
// The prox solves p/step + log p = z, where z = x/step + log reference + slope − 1, so p/step = ω(z − log step).
import { Kernel } from '../../base/kernel';
import { add, bytes, div, mul, splat, sub } from '../../base/simd';
import { expLanes, log, logOfSmall } from '../elementary';
import { give, take, takeEach } from '../lanes';
import { Task } from '../operator';
import { omegaLanes } from '../roots';
import { deriveEach, elementwise, weightedSteps } from './elementwise';

function resolveEntropy(op: Kernel, out: usize, u: usize, steps: usize): void {
  const reference = op.each(1);
  let centre = logOfSmall(takeEach(reference, 0, bytes(op.size)));
  for (let at: usize = 0, end = bytes(op.size); at < end; at += 16) {
    const left = end - at;
    const x = take(u, at, left);
    const step = weightedSteps(op, steps, at, left);
    if (reference.mask) centre = logOfSmall(take(reference.values, at, left));
    const z = add(add(div(x, step), centre), sub(takeEach(op.each(2), at, left), splat(1)));
    const ratio = omegaLanes(sub(z, logOfSmall(step)));
    let p = mul(step, ratio);
    // The ratio may underflow where p does not.
    const tiny = f64x2.lt(ratio, splat(1e-200));
    if (v128.any_true(tiny)) p = v128.bitselect(expLanes(z), p, tiny);
    give(out, at, left, v128.bitselect(p, f64x2.pmax(x, splat(0)), f64x2.lt(f64x2.abs(z), splat(1e30))));
  }
}

function entropyRule(_task: Task, x: f64, _step: f64, reference: f64, slope: f64): f64 {
  return x < 0 ? Infinity : (x > 0 ? x * (log(x) - log(reference)) : 0) - slope * (x - reference);
}

function entropyDerivation(x: f64, weight: f64, reference: f64, slope: f64, first: usize, second: usize): f64 {
  const logarithm = log(x / reference);
  store<f64>(first, weight * (logarithm + (1 - slope)));
  store<f64>(second, weight / x);
  return x > 0 ? x * logarithm - slope * (x - reference) : Infinity;
}

export function entropy(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Derive) return deriveEach(op, out, u, steps, entropyDerivation);
  if (task != Task.Resolve) return elementwise(task, op, out, u, steps, entropyRule);
  resolveEntropy(op, out, u, steps);
  return 0;
}
