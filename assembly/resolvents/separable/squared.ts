// f(u) = ½·Σ weight·(u − centre)². Slots: weight, centre (each).
import { Kernel } from '../../base/kernel';
import { add, bytes, div, get, get2, mul, set, set2, splat, sub, total } from '../../base/simd';
import { give, take, takeEach } from '../lanes';
import { Task } from '../operator';

/** Caps step·weight, so that its product with the centre is finite. */
const STIFFEST: f64 = 1e200;

export function squared(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const weight = op.each(0);
  const centre = op.each(1);
  const end = bytes(op.size);
  let at: usize = 0;
  let result: f64 = 0;
  if (task == Task.Resolve) {
    const one = splat(1);
    for (; at + 8 < end; at += 16) {
      const pull = f64x2.pmin(mul(get2(steps, at), weight.get2(at)), splat(STIFFEST));
      set2(out, at, div(add(get2(u, at), mul(pull, centre.get2(at))), add(one, pull)));
    }
    if (at < end) {
      const pull = min(get(steps, at) * weight.get(at), STIFFEST);
      set(out, at, (get(u, at) + pull * centre.get(at)) / (1 + pull));
    }
  } else if (task == Task.Forward) {
    for (; at + 8 < end; at += 16) set2(out, at, mul(weight.get2(at), sub(get2(u, at), centre.get2(at))));
    if (at < end) set(out, at, weight.get(at) * (get(u, at) - centre.get(at)));
  } else if (task == Task.Derive) {
    let sum = splat(0);
    for (; at < end; at += 16) {
      const curvature = takeEach(weight, at, end - at);
      const gap = sub(take(u, at, end - at), takeEach(centre, at, end - at));
      give(out, at, end - at, mul(curvature, gap));
      give(steps, at, end - at, curvature);
      sum = add(sum, mul(mul(curvature, gap), gap));
    }
    result = 0.5 * total(sum);
  } else if (task == Task.Value) {
    for (; at < end; at += 8) {
      const gap = get(u, at) - centre.get(at);
      result += 0.5 * weight.get(at) * gap * gap;
    }
  }
  return result;
}
