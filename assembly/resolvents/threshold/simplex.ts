// The set 0 ≤ u ≤ cap, Σ u = total, or the ball Σ |u| ≤ total. The projection is clamp(u − step·τ, 0, cap), of |u|
// for the ball. Slots: those of level.ts, then whether it is the ball.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { copy } from '../../base/vector';
import { indicator } from '../common';
import { Task } from '../operator';
import { findLevel, setShare } from './level';

export function simplex(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  if (task == Task.Pool) return 0;
  const goal = op.number(0);
  const ball = op.number(6) != 0;
  const end = bytes(op.size);
  let mass: f64 = 0;
  let excess: f64 = 0;
  let least: f64 = Infinity;
  for (let at: usize = 0; at < end; at += 8) {
    const x = get(u, at);
    mass += abs(x);
    if (task == Task.Resolve) least = min(least, get(steps, at));
    else excess = max(excess, max(-x, x - op.each(1).get(at)));
  }
  if (task == Task.Value) return indicator(ball ? mass - goal : max(excess, abs(mass - goal)), goal);
  if (ball && mass <= goal) {
    copy(out, u, op.size);
    return 0;
  }
  for (let at: usize = 0; at < end; at += 8) {
    // Only the ratios of the steps matter, and dividing by these cannot overflow.
    const slope = get(steps, at) / least;
    setShare(op, at, (ball ? abs(get(u, at)) : get(u, at)) / slope, slope);
  }
  findLevel(op, out);
  // Adding zero turns −0 into 0.
  if (ball) for (let at: usize = 0; at < end; at += 8) set(out, at, copysign(get(out, at), get(u, at)) + 0);
  return 0;
}
