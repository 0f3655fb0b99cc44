// φ(x) = |x|^exponent or, one-sided, max(x, 0)^exponent, with exponent ≥ 1.
import { Kernel } from '../../kernel';
import { Task } from '../operator';
import { elementwise } from './elementwise';

/** x^exponent for x ≥ 0, by squaring when the exponent is a small whole number. */
function raise(x: f64, exponent: f64): f64 {
  if (exponent > 64 || exponent != floor(exponent)) return Math.exp(exponent * Math.log(x));
  let result: f64 = 1;
  for (let bits = <i32>exponent; bits != 0; bits >>= 1, x *= x) if (bits & 1) result *= x;
  return result;
}

/**
 * The root of a·t + b·t^m = goal, for m > 1. The left side is convex, so Newton's method descends to the root from
 * the lesser of the roots of the two terms alone, which is within a factor 2 of it.
 */
function descend(a: f64, b: f64, m: f64, goal: f64): f64 {
  let t = goal / a;
  let bend = b * raise(t, m - 1);
  if (bend > a) {
    t = Math.exp((Math.log(goal) - Math.log(b)) / m);
    bend = goal / t;
  }
  for (let round = 0; round < 60; round++) {
    const before = t;
    t = (goal + (m - 1) * bend * t) / (a + m * bend);
    if (!(m * (before - t) > 1e-8 * t)) break;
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

export function power(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return elementwise(task, op, out, u, steps, powerRule);
}
