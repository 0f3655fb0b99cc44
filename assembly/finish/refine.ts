// Solutions of the basis to twice the working precision, and how far the rounding of the data could move them.
import { sumError } from '../base/compensated';
import { get, set } from '../base/simd';
import { clear, combine } from '../base/vector';
import { Segment } from '../problem/segment';
import { solveBasis } from './basis';
import { Pivoting } from './record';
import { loadRight, subtractBasis, Sum } from './residual';
import { nearestEnd } from './segments';
import { FAR_OFF, MOST_REFINEMENTS, PLAIN_CORRECTION, SETTLED } from './tuning';

/**
 * Sets `noise` to an estimate of |B⁻¹|·terms for the solution in `high`, from two solves with random signs (Kenney and
 * Laub's statistical condition estimate). No choice of units changes it.
 */
export function measureNoise(work: Pivoting, entering: Segment | null, column: usize): void {
  loadRight(work, entering, column, Sum.Sizes);
  subtractBasis(work, work.high, Sum.Sizes);
  const x = work.residual;
  clear(work.noise, <i32>(work.end >> 3));
  for (let sample = 0; sample < 2; sample++) {
    for (let at: usize = 0; at < work.end; at += 8) set(x, at, get(work.terms, at) * (4 * work.random() - 6));
    solveBasis(work, x);
    for (let at: usize = 0; at < work.end; at += 8) set(work.noise, at, get(work.noise, at) + abs(get(x, at)));
  }
  work.measured = 1;
}

/** Whether `high` violates a segment by far more than the error of a plain solve, which is then left in `rough`. */
function isFarOff(work: Pivoting, largest: f64): bool {
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    const p = get(work.high, at);
    const excess = own.pinned ? abs(p) : max(own.segment.lower - p, p - own.segment.upper);
    if (excess * own.unit > FAR_OFF * largest) work.rough = SETTLED * largest;
  }
  return work.rough > 0;
}

/** Solves for (high, low) by iterative refinement, or if `hasty` perhaps without. False if that does not converge. */
export function refine(work: Pivoting, entering: Segment | null, column: usize, hasty: bool): bool {
  const size = <i32>(work.end >> 3);
  const correction = work.correction;
  clear(work.high, size);
  clear(work.low, size);
  loadRight(work, entering, column, Sum.Exact);
  work.measured = 0;
  work.rough = 0;
  let previous: f64 = Infinity;
  let count = 0;
  while (true) {
    count++;
    combine(correction, work.residual, 1, work.residualLow, size);
    solveBasis(work, correction);
    let change: f64 = 0;
    let largest: f64 = 0;
    let settled = count > 1 && !entering;
    for (let at: usize = 0; at < work.end; at += 8) {
      const own = work.coordinate(at);
      const step = get(correction, at);
      const before = get(work.high, at);
      const sum = before + step;
      const rest = get(work.low, at) + sumError(before, step, sum);
      const p = sum + rest;
      set(work.high, at, p);
      set(work.low, at, rest - (p - sum));
      if (!(abs(step) * own.unit <= change)) change = abs(step) * own.unit;
      if (abs(p) * own.unit > largest) largest = abs(p) * own.unit;
      if (!settled) continue;
      // It must be clear of zero and of its ends, by more than its rounding too.
      const gap = abs(p - nearestEnd(own.segment, p));
      settled =
        abs(step) <= SETTLED * min(abs(p), gap) && (gap == 0 || gap > SETTLED * abs(p)) && !(own.pinned && p != 0);
    }
    work.spent += work.end;
    if (settled || (hasty && count == 1 && isFarOff(work, largest))) return true;
    if (
      change == 0 ||
      count == MOST_REFINEMENTS ||
      (count > 2 && !(change < previous / 4 && change > 1e-26 * largest))
    ) {
      measureNoise(work, entering, column);
      return change <= 1e-15 * largest;
    }
    previous = change;
    subtractBasis(work, correction, change <= PLAIN_CORRECTION * largest ? Sum.Plain : Sum.Exact);
  }
}
