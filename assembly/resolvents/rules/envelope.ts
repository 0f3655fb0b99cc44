// The Moreau envelope min f(p) + ‖u − p‖²/(2μ), and the distance to a set.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { combine, copy, fill } from '../../base/vector';
import { average, euclidean } from '../common';
import { resolve, run, Task, value } from '../operator';

/**
 * The gradient is (u − J(u))/μ, where J takes the step μ. The resolvent lies between u and J(u) for the step
 * μ + step, in the ratio step : μ. Slots: f, μ, scratch for a point and for steps.
 */
export function envelope(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const inner = op.child(0);
  if (task == Task.Pool) return run(task, inner, out, 0, steps);
  const mu = op.number(1);
  const nearest = op.pointer(2);
  const innerSteps = op.pointer(3);
  const end = bytes(op.size);
  for (let at: usize = 0; at < end; at += 8) set(innerSteps, at, task == Task.Resolve ? mu + get(steps, at) : mu);
  resolve(inner, nearest, u, innerSteps);
  let result: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) {
    const gap = get(u, at) - get(nearest, at);
    const joined = get(innerSteps, at);
    if (task == Task.Value) result += 0.5 * gap * (gap / mu);
    else if (task == Task.Forward) set(out, at, gap / mu);
    else if (get(steps, at) < mu) set(out, at, get(u, at) - gap * (get(steps, at) / joined));
    else set(out, at, get(nearest, at) + gap * (mu / joined));
  }
  return task == Task.Value ? result + value(inner, nearest) : 0;
}

/** weight·‖u − P(u)‖₂. The resolvent moves by step·weight toward P(u). Slots: the set, weight, two vectors of scratch. */
export function distance(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const size = op.size;
  if (task == Task.Pool) {
    average(out, size);
    return 0;
  }
  const nearest = op.pointer(2);
  const gap = op.pointer(3);
  // Until it holds the gap, this holds the equal steps that make the projection Euclidean.
  fill(gap, 1, size);
  resolve(op.child(0), nearest, u, gap);
  combine(gap, u, -1, nearest, size);
  const length = euclidean(gap, size);
  if (task == Task.Value) return op.number(1) * length;
  const reach = op.number(1) * get(steps, 0);
  if (length <= reach) copy(out, nearest, size);
  else combine(out, u, -reach / length, gap, size);
  return 0;
}
