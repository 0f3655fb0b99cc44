// g(u) = factor·f(u − shift) + Σ (tilt·u + ½·curvature·u²).
// Completing the square, its resolvent is that of f at (u − step·tilt)/c − shift with the step factor·step/c, where
// c = 1 + step·curvature. Slots: f, factor, shift, tilt, curvature (each), scratch for a point and for steps.
import { Kernel } from '../../base/kernel';
import { add, bytes, div, mul, splat, sub, total } from '../../base/simd';
import { give, take, takeEach } from '../lanes';
import { run, Task } from '../operator';

export function transform(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const inner = op.child(0);
  const factor = splat(op.number(1));
  const shift = op.each(2);
  const tilt = op.each(3);
  const curvature = op.each(4);
  if (task == Task.Pool) return run(task, inner, out, curvature.mask || curvature.get(0) != 0 ? 0 : u, steps);
  const point = op.pointer(5);
  const innerSteps = op.pointer(6);
  const end = bytes(op.size);
  for (let at: usize = 0; at < end; at += 16) {
    const left = end - at;
    let x = take(u, at, left);
    if (task == Task.Resolve) {
      const step = take(steps, at, left);
      const damping = div(splat(1), add(splat(1), mul(step, takeEach(curvature, at, left))));
      x = sub(mul(damping, x), mul(mul(damping, step), takeEach(tilt, at, left)));
      give(innerSteps, at, left, mul(mul(damping, step), factor));
    }
    give(point, at, left, sub(x, takeEach(shift, at, left)));
  }
  const result = op.number(1) * run(task, inner, out, point, innerSteps);
  let added = splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const left = end - at;
    if (task == Task.Resolve) {
      give(out, at, left, add(take(out, at, left), takeEach(shift, at, left)));
      continue;
    }
    const x = take(u, at, left);
    const slope = takeEach(tilt, at, left);
    const bend = takeEach(curvature, at, left);
    if (task != Task.Value) give(out, at, left, add(add(mul(factor, take(out, at, left)), slope), mul(bend, x)));
    if (task == Task.Derive) give(steps, at, left, add(mul(factor, take(innerSteps, at, left)), bend));
    added = add(added, mul(x, add(slope, mul(mul(splat(0.5), bend), x))));
  }
  return result + total(added);
}
