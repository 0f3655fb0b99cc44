// f(u) = weight·max u, or weight·max |u|. The resolvent cuts u off at the level τ where Σ (u − τ)₊/step = weight.
// Slots: those of level.ts with the weight as total and cap, then whether to take absolute values.
import { Kernel } from '../../base/kernel';
import { bytes, div, get, set, splat } from '../../base/simd';
import { clamp } from '../common';
import { take } from '../lanes';
import { Task } from '../operator';
import { findLevel, setShares } from './level';

export function maximum(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const absolute = op.number(6) != 0;
  const end = bytes(op.size);
  if (task == Task.Value) {
    let most: f64 = -Infinity;
    for (let at: usize = 0; at < end; at += 8) most = max(most, absolute ? abs(get(u, at)) : get(u, at));
    return op.number(0) * most;
  }
  if (task != Task.Resolve) return 0;
  for (let at: usize = 0; at < end; at += 16) {
    const x = take(u, at, end - at);
    setShares(op, at, end - at, absolute ? f64x2.abs(x) : x, div(splat(1), take(steps, at, end - at)));
  }
  let level = op.number(0) == 0 ? Infinity : findLevel(op, out);
  if (absolute) level = max(level, 0);
  for (let at: usize = 0; at < end; at += 8) set(out, at, clamp(get(u, at), absolute ? -level : -Infinity, level));
  return 0;
}
