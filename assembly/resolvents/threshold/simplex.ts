// The set 0 ≤ u ≤ cap, Σ u = total, or the ball Σ |u| ≤ total. The projection is clamp(u − step·τ, 0, cap), of |u|
// for the ball. Slots: those of level.ts, then whether it is the ball.
import { Kernel } from '../../base/kernel';
import { bytes, div, get, set, splat } from '../../base/simd';
import { copy } from '../../base/vector';
import { indicator } from '../common';
import { take } from '../lanes';
import { Task } from '../operator';
import { findLevel, setShares } from './level';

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
  for (let at: usize = 0; at < end; at += 16) {
    // Only the ratios of the steps matter, and dividing by these cannot overflow.
    const slope = div(take(steps, at, end - at), splat(least));
    const x = take(u, at, end - at);
    setShares(op, at, end - at, div(ball ? f64x2.abs(x) : x, slope), slope);
  }
  findLevel(op, out);
  // Adding zero turns −0 into 0.
  if (ball) for (let at: usize = 0; at < end; at += 8) set(out, at, copysign(get(out, at), get(u, at)) + 0);
  return 0;
}
