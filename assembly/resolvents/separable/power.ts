// φ(x) = |x|^exponent or, one-sided, max(x, 0)^exponent, with exponent ≥ 1.
import { Kernel } from '../../base/kernel';
import { exp, log } from '../elementary';
import { Task } from '../operator';
import { deriveEach, elementwise } from './elementwise';

/** x^exponent for x ≥ 0, by squaring when the exponent is a small whole number. */
function raise(x: f64, exponent: f64): f64 {
  if (exponent > 64 || exponent != floor(exponent)) return exp(exponent * log(x));
  let result: f64 = 1;
  for (let bits = <i32>exponent; bits != 0; bits >>= 1, x *= x) if (bits & 1) result *= x;
  return result;
}

/**
 * The root of a·t + b·t^m = goal, for m > 1. Halley's method starts from the lesser of the roots of the two terms
 * alone, which is above the root by at most a factor 2.
 */
function descend(a: f64, b: f64, m: f64, goal: f64): f64 {
  let t = goal / a;
  let bend = b * raise(t, m - 1);
  if (bend > a) {
    t = exp((log(goal) - log(b)) / m);
    bend = goal / t;
  }
  for (let round = 0; round < 60; round++) {
    const rate = a + m * bend;
    // Newton's move, then Halley's, as shares of t.
    const newton = (a + bend - goal / t) / rate;
    const move = newton / (1 - 0.5 * (m - 1) * newton * ((m * bend) / rate));
    if (!isFinite(move)) break;
    t -= t * move;
    if (m * abs(move) < 5e-6) break;
    bend = b * raise(t, m - 1);
  }
  return t;
}

function powerRule(task: Task, x: f64, step: f64, exponent: f64, oneSided: f64): f64 {
  if (x == 0 || (x < 0 && oneSided != 0)) return task == Task.Resolve ? x : 0;
  const size = abs(x);
  const q = exponent - 1;
  if (task == Task.Value) return raise(size, exponent);
  if (task == Task.Forward) return copysign(exponent * raise(size, q), x);
  // The prox solves p + c·p^q = |x|. For q < 1 that is convex in t = p^q.
  const c = min(step * exponent, 1e300);
  if (q == 0 || c == 0) return copysign(max(size - c, 0), x);
  if (q == 1) return x / (1 + c);
  return copysign(q > 1 ? descend(1, c, q, size) : raise(descend(c, 1, 1 / q, size), 1 / q), x);
}

function powerDerivation(x: f64, weight: f64, exponent: f64, oneSided: f64, first: usize, second: usize): f64 {
  const lower = x < 0 && oneSided != 0 ? 0 : raise(abs(x), exponent - 2);
  store<f64>(first, weight * exponent * lower * x);
  store<f64>(second, weight * exponent * (exponent - 1) * lower);
  return lower * x * x;
}

export function power(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Derive) return deriveEach(op, out, u, steps, powerDerivation);
  return elementwise(task, op, out, u, steps, powerRule);
}
