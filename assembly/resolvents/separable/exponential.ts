// f(u) = Σ scale·(exp(rate·u) − offset) + slope·u, with rate > 0. Slots: scale, rate, slope (each), offset.
// With y = rate·(u − step·slope) and c = step·scale·rate², the prox has rate·p = y − ω = log(ω/c), for ω(y + log c).
import { Kernel } from '../../base/kernel';
import { add, bytes, div, mul, splat, sub, total } from '../../base/simd';
import { expLanes, logLanes, logOfSmall } from '../elementary';
import { give, take, takeEach } from '../lanes';
import { Task } from '../operator';
import { omegaLanes } from '../roots';

export function exponential(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const end = bytes(op.size);
  for (let at: usize = 0; task == Task.Resolve && at < end; at += 16) {
    const left = end - at;
    const rate = takeEach(op.each(1), at, left);
    const scale = takeEach(op.each(0), at, left);
    const moved = sub(take(u, at, left), mul(take(steps, at, left), takeEach(op.each(2), at, left)));
    const logC = logOfSmall(mul(mul(take(steps, at, left), rate), mul(scale, rate)));
    const w = v128.and(omegaLanes(add(mul(rate, moved), logC)), f64x2.ne(scale, splat(0)));
    const far = div(sub(logLanes(w), logC), rate);
    give(out, at, left, v128.bitselect(far, sub(moved, div(w, rate)), f64x2.ge(w, splat(1))));
  }
  if (task == Task.Resolve || task == Task.Pool) return 0;
  let result = splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const left = end - at;
    const x = take(u, at, left);
    const scale = takeEach(op.each(0), at, left);
    const rate = takeEach(op.each(1), at, left);
    const slope = takeEach(op.each(2), at, left);
    // A zero scale wins over an overflow.
    const grown = v128.and(mul(scale, expLanes(mul(rate, x))), f64x2.ne(scale, splat(0)));
    if (task != Task.Value) give(out, at, left, add(mul(rate, grown), slope));
    if (task == Task.Derive) give(steps, at, left, mul(rate, mul(rate, grown)));
    result = add(result, add(sub(grown, mul(scale, splat(op.number(3)))), mul(slope, x)));
  }
  return total(result);
}
