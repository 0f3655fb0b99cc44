// f(u) = Σ weight·log(1 + exp(−sign·u)), where each sign is ±1. Slots: weight, sign (each).
import { Kernel } from '../../base/kernel';
import { add, bytes, div, mul, splat, sub, total } from '../../base/simd';
import { expLanes, logLanes } from '../elementary';
import { give, take, takeEach } from '../lanes';
import { Task } from '../operator';
import { weightedSteps } from './elementwise';

/** Bytes of coordinates that take their rounds together, so that the processor can overlap their exponentials. */
const BATCH: usize = 128;

/**
 * The prox at u is the root of h(x) = x − u − step/(1 + eˣ). As φ(−x) = φ(x) + x, a negative root is the opposite of
 * the one for max(u, −u − step), which Halley's method climbs to from a lower bound. As 1 + eˣ ≤ 2eˣ, one such bound is
 * c − log(c − u), with c = log(step/2). No higher derivative of h exceeds h′, so a move under 5e-6 leaves an error under
 * 1e-16. The sign bit in `out` then marks the root as found, which keeps it independent of its neighbours.
 */
function resolveBatch(op: Kernel, out: usize, u: usize, steps: usize, from: usize, end: usize): void {
  const zero = splat(0);
  const half = splat(0.5);
  const one = splat(1);
  for (let round = 0, open = true; open && round < 40; round++) {
    let moving = zero;
    for (let at = from; at < end; at += 16) {
      const left = end - at;
      const step = weightedSteps(op, steps, at, left);
      const margin = mul(take(u, at, left), takeEach(op.each(1), at, left));
      const target = f64x2.pmax(margin, sub(f64x2.neg(margin), step));
      let state = round ? take(out, at, left) : add(f64x2.pmax(target, zero), zero);
      if (!round && v128.any_true(f64x2.gt(step, splat(8)))) {
        const c = logLanes(mul(half, step));
        const useful = v128.and(f64x2.gt(step, splat(8)), f64x2.gt(sub(c, target), one));
        state = f64x2.pmax(state, v128.and(useful, sub(c, logLanes(sub(c, target)))));
      }
      const x = f64x2.abs(state);
      const odds = expLanes(f64x2.neg(x));
      const share = div(one, add(one, odds));
      const pull = mul(mul(step, odds), share);
      const missing = add(sub(target, x), pull);
      const rate = add(one, mul(pull, share));
      // Halley's correction for h″, held to twice Newton's move.
      const bend = mul(mul(missing, sub(share, half)), sub(one, div(one, rate)));
      const found = i64x2.lt_s(state, zero);
      const move = v128.andnot(div(missing, f64x2.pmax(sub(rate, bend), mul(half, rate))), found);
      const far = f64x2.gt(f64x2.abs(move), splat(5e-6));
      moving = v128.or(moving, far);
      give(out, at, left, v128.or(f64x2.pmax(add(x, move), zero), v128.andnot(splat(-0.0), far)));
    }
    open = v128.any_true(moving);
  }
  for (let at = from; at < end; at += 16) {
    const left = end - at;
    const sign = takeEach(op.each(1), at, left);
    const negative = f64x2.lt(mul(take(u, at, left), sign), mul(splat(-0.5), weightedSteps(op, steps, at, left)));
    give(out, at, left, mul(f64x2.abs(take(out, at, left)), v128.bitselect(f64x2.neg(sign), sign, negative)));
  }
}

export function logistic(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const end = bytes(op.size);
  if (task == Task.Resolve)
    for (let at: usize = 0; at < end; at += BATCH) resolveBatch(op, out, u, steps, at, min(at + BATCH, end));
  if (task == Task.Resolve || task == Task.Pool) return 0;
  const one = splat(1);
  let result = splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const left = end - at;
    const weight = takeEach(op.each(0), at, left);
    const sign = f64x2.neg(takeEach(op.each(1), at, left));
    const loss = mul(sign, take(u, at, left));
    const odds = expLanes(f64x2.neg(f64x2.abs(loss)));
    const rounded = add(one, odds);
    const share = div(one, rounded);
    const lesser = mul(odds, share);
    if (task != Task.Value)
      give(out, at, left, mul(mul(weight, sign), v128.bitselect(share, lesser, f64x2.gt(loss, splat(0)))));
    if (task == Task.Forward) continue;
    if (task == Task.Derive) give(steps, at, left, mul(weight, mul(lesser, share)));
    // The second term undoes the rounding of 1 + odds.
    const logarithm = add(logLanes(rounded), mul(sub(odds, sub(rounded, one)), share));
    result = add(result, mul(weight, add(f64x2.pmax(loss, splat(0)), logarithm)));
  }
  return total(result);
}
