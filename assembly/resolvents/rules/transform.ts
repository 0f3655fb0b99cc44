// g(u) = factor·f(u − shift) + Σ (tilt·u + ½·curvature·u²).
// Completing the square, its resolvent is that of f at (u − step·tilt)/c − shift with the step factor·step/c, where
// c = 1 + step·curvature. Slots: f, factor, shift, tilt, curvature (each), scratch for a point and for steps.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { run, Task } from '../operator';

export function transform(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const inner = op.child(0);
  if (task == Task.Pool) return run(task, inner, out, u, steps);
  const factor = op.number(1);
  const shift = op.each(2);
  const tilt = op.each(3);
  const curvature = op.each(4);
  const point = op.pointer(5);
  const innerSteps = op.pointer(6);
  const end = bytes(op.size);
  for (let at: usize = 0; at < end; at += 8) {
    let x = get(u, at);
    if (task == Task.Resolve) {
      const step = get(steps, at);
      const damping = 1 / (1 + step * curvature.get(at));
      x = damping * x - damping * step * tilt.get(at);
      set(innerSteps, at, damping * step * factor);
    }
    set(point, at, x - shift.get(at));
  }
  let result = factor * run(task, inner, out, point, innerSteps);
  for (let at: usize = 0; at < end; at += 8) {
    const x = get(u, at);
    if (task == Task.Resolve) set(out, at, get(out, at) + shift.get(at));
    else if (task == Task.Forward) set(out, at, factor * get(out, at) + tilt.get(at) + curvature.get(at) * x);
    else result += x * (tilt.get(at) + 0.5 * curvature.get(at) * x);
  }
  return result;
}
