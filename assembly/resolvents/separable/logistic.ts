// φ(x) = log(1 + e⁻ˣ).
import { Kernel } from '../../base/kernel';
import { exp, log } from '../elementary';
import { Task } from '../operator';
import { elementwise } from './elementwise';

/**
 * The root of h(x) = x − u − step/(1 + eˣ), given that it is not negative, by Halley's method from a lower bound.
 * As 1 + eˣ ≤ 2eˣ, one such bound is c − log(c − u), with c = log(step/2). No higher derivative of h exceeds h′, so
 * a move under 5e-6 leaves an error under 1e-16.
 */
function climb(u: f64, step: f64): f64 {
  let x = max(u, 0);
  if (step > 8) {
    const c = log(0.5 * step);
    if (c - u > 1) x = max(x, c - log(c - u));
  }
  for (let round = 0; round < 40; round++) {
    const odds = exp(-x);
    const share = 1 / (1 + odds);
    const pull = step * odds * share;
    const missing = u - x + pull;
    const rate = 1 + pull * share;
    // Halley's correction for h″, held to twice Newton's move.
    const move = missing / max(rate - missing * (share - 0.5) * (1 - 1 / rate), 0.5 * rate);
    x += move;
    if (!(abs(move) > 5e-6)) break;
  }
  return x;
}

function logisticRule(task: Task, x: f64, step: f64, _a: f64, _b: f64): f64 {
  // φ(−x) = φ(x) + x turns a negative root into a positive one.
  if (task == Task.Resolve) return x < -0.5 * step ? -climb(-x - step, step) : climb(x, step);
  if (task == Task.Forward) return -1 / (1 + exp(x));
  const odds = exp(-abs(x));
  const rounded = 1 + odds;
  // The quotient undoes the rounding of 1 + odds.
  return max(-x, 0) + (rounded == 1 ? odds : (log(rounded) * odds) / (rounded - 1));
}

export function logistic(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return elementwise(task, op, out, u, steps, logisticRule);
}
