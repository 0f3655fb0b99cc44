// What the engine asks of a factorisation of the quasi-definite matrix
//   K = [ H + diag(d₁)    Lᵀ       ]
//       [ L              −diag(d₂) ]      with d = (d₁, d₂) > 0 and H monotone.
// A kernel is one function (job: Job, factor: Kernel, vector: usize) => bool. A factorisation goes in slices, and its
// result does not depend on where they end.
import { Kernel } from '../base/kernel';
import { Elimination } from './panel';
import { FIRST_MARGIN, MARGIN_GROWTH, SLICE } from './tuning';

export const enum Job {
  /** Begins an attempt at factorising K. */
  Begin,
  /** Goes on with it until the budget is spent. Returns whether it is complete. */
  Proceed,
  /** vector ← K⁻¹ vector */
  Solve,
}

function perform(job: Job, work: Elimination, vector: usize): bool {
  return call_indirect<bool>(work.code, job, work, vector);
}

function beginAttempt(work: Elimination, margin: f64): void {
  work.margin = margin;
  work.failed = work.column = work.depthDone = work.widthDone = 0;
  perform(Job.Begin, work, 0);
}

/** The first slice of a factorisation for the diagonal d, which must stay as it is until the last. True when done. */
export function startFactorising(factor: Kernel, diagonal: usize): bool {
  const work = changetype<Elimination>(factor);
  work.shifts = diagonal;
  work.repaired = 0;
  beginAttempt(work, FIRST_MARGIN);
  return resumeFactorising(factor);
}

/** One more slice. True when done. */
export function resumeFactorising(factor: Kernel): bool {
  const work = changetype<Elimination>(factor);
  work.budget = SLICE;
  while (perform(Job.Proceed, work, 0)) {
    if (!work.failed || MARGIN_GROWTH * work.margin >= work.widestMargin) return true;
    beginAttempt(work, MARGIN_GROWTH * work.margin);
  }
  return false;
}

/** The number of pivots that the last factorisation had to replace. */
export function repairedPivots(factor: Kernel): i32 {
  return changetype<Elimination>(factor).repaired;
}

/** Whether no margin gave every pivot its sign: K is not finite, or not quasi-definite. Its solves then mean nothing. */
export function hasFailed(factor: Kernel): bool {
  return changetype<Elimination>(factor).failed != 0;
}

/** All the slices at once. Returns the number of pivots that had to be replaced. */
export function factorise(factor: Kernel, diagonal: usize): i32 {
  let done = startFactorising(factor, diagonal);
  while (!done) done = resumeFactorising(factor);
  return repairedPivots(factor);
}

export function backsolve(factor: Kernel, vector: usize): void {
  perform(Job.Solve, changetype<Elimination>(factor), vector);
}
