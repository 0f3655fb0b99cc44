// φ(x) = x^exponent on x > 0 for an exponent below 0, and −x^exponent on x ≥ 0 for one between 0 and 1.
import { Kernel } from '../../base/kernel';
import { exp, log } from '../elementary';
import { Task } from '../operator';
import { deriveEach, elementwise } from './elementwise';

/**
 * The prox solves p − c/pᵐ = x, with c = step·|exponent| and m = 1 − exponent. The left side is concave, so Newton's
 * method climbs to the root from a lower bound, which comes from the root r for x = 0.
 */
function fractionalRule(task: Task, x: f64, step: f64, exponent: f64, _b: f64): f64 {
  if (task != Task.Resolve) return x < 0 ? Infinity : copysign(exp(exponent * log(x)), -exponent);
  const m = 1 - exponent;
  const logC = log(step * abs(exponent));
  const r = exp(logC / (1 + m));
  let p = max(x >= 0 ? max(x, r) : exp((logC - log(r - x)) / m), f64.MIN_NORMAL_VALUE);
  for (let round = 0; round < 200; round++) {
    const pull = exp(logC - m * log(p));
    const move = (x - p + pull) / (p + m * pull);
    if (move > 0) p += p * move;
    if (!((1 + m) * move > 1e-8)) break;
  }
  return p;
}

function fractionalDerivation(x: f64, weight: f64, exponent: f64, _b: f64, first: usize, second: usize): f64 {
  const y = fractionalRule(Task.Value, x, 0, exponent, 0);
  const slope = weight * exponent * (y / x);
  store<f64>(first, slope);
  store<f64>(second, (exponent - 1) * (slope / x));
  return x > 0 ? y : Infinity;
}

export function fractional(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Derive) return deriveEach(op, out, u, steps, fractionalDerivation);
  return elementwise(task, op, out, u, steps, fractionalRule);
}
