// The curvature of a function that gives only its gradient.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { combine, copy, dot, fill, sum } from '../../base/vector';
import { forward } from '../../resolvents/operator';
import { Newton } from './record';
import { MOST_PROBED, PROBE } from './tuning';

/** A number in [0, 1) for each offset, in no pattern that data could share. */
export function scattered(at: usize): f64 {
  const index = <u32>at + 8;
  return <f64>(index * index * 0x9e3779b1 + index * 0x85ebca6b) / 4294967296;
}

/**
 * The curvature along one coordinate, or 0, given the gradient at `u` in `low`. The coordinate's unit is not known, so
 * the step shrinks until the secant stays the same.
 */
function probeCoordinate(work: Newton, op: Kernel, u: usize, at: usize, step: f64): f64 {
  const moved = work.trialSlopes;
  copy(moved, u, op.size);
  for (let round = 0, last: f64 = 0; round < 5; round++, step *= 1e-3) {
    set(moved, at, get(u, at) + step);
    forward(op, work.scratch, moved);
    const secant = (get(work.scratch, at) - get(work.low, at)) / step;
    if (secant > 0.5 * last && secant < 2 * last) return last;
    last = secant;
  }
  return 0;
}

/**
 * Adds to `out` the curvatures of a term that gives only its gradient, from differences in two directions. If they
 * disagree, the term couples its coordinates. A few of them are then probed one by one, and many get the mean.
 */
export function estimateCurvatures(work: Newton, op: Kernel, out: usize, u: usize): void {
  const end = bytes(op.size);
  const moved = work.trialSlopes;
  const base = work.low;
  const response = work.scratch;
  const first = work.argument;
  const typical = sqrt(dot(u, u, op.size) / op.size) || 1;
  let mismatch: f64 = 0;
  forward(op, base, u);
  for (let round: usize = 0; round < 2; round++) {
    for (let at: usize = 0; at < end; at += 8) {
      const share = round ? 2 * PROBE * (0.5 + scattered(at)) : PROBE;
      set(moved, at, get(u, at) + share * (abs(get(u, at)) + typical));
    }
    forward(op, response, moved);
    for (let at: usize = 0; at < end; at += 8) {
      const secant = (get(response, at) - get(base, at)) / (get(moved, at) - get(u, at));
      if (round) mismatch += abs(secant - get(first, at));
      set(first, at, secant);
    }
  }
  const total = abs(sum(first, op.size));
  if (!(mismatch <= 1e3 * PROBE * total)) {
    fill(first, (total + mismatch) / op.size, op.size);
    work.guessed = 1;
    for (let at: usize = 0; at < end && op.size <= MOST_PROBED; at += 8) {
      set(first, at, probeCoordinate(work, op, u, at, PROBE * (abs(get(u, at)) + typical)) || get(first, at));
    }
  }
  combine(out, out, 1, first, op.size);
}
