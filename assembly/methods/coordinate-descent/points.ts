// Between the method's point and the candidate.
//
// The dual of ½Σμx² − ⟨s, x⟩ + Σ f(Lx − r) has the variables v, with g = f*, and the rows u = Lᵀv − s, with ½u²/μ. Their
// slopes are −x. Where μ is 0 the row is an equation.
import { bytes, get, set } from '../../base/simd';
import { combine, copy, scale } from '../../base/vector';
import { CoordinateDescent } from './record';

/** Writes the point of the last survey. */
function readPrimal(work: CoordinateDescent): void {
  const problem = work.form;
  const candidate = work.candidate;
  const split = work.split;
  copy(candidate.point, work.point, problem.n);
  copy(candidate.point + split, work.slopes + split, problem.m);
  copy(candidate.partner, work.balances, problem.n);
  copy(candidate.partner + split, work.point + split, problem.m);
  combine(candidate.image + split, work.point + split, -1, work.constant + split, problem.m);
  for (let at = split; work.penalties && at < work.end; at += 8) {
    if (get(work.penalties, at)) set(candidate.partner, at, -get(work.constant, at) - get(problem.constant, at));
  }
  candidate.exact = work.exact;
}

function readDual(work: CoordinateDescent): void {
  const candidate = work.candidate;
  const n = work.problem.n;
  const m = work.problem.m;
  scale(candidate.point, -1, work.slopes + work.split, n);
  copy(candidate.point + bytes(n), work.point, m);
  scale(candidate.partner, -1, work.point + work.split, n);
  for (let at: usize = 0; work.penalties && at < bytes(n); at += 8)
    if (get(work.penalties + work.split, at)) set(candidate.partner, at, 0);
  copy(candidate.partner + bytes(n), work.balances, m);
  combine(candidate.image + bytes(n), work.problem.constant + bytes(n), -1, work.slopes, m);
  // The rounding of v can be a large error in x, so the last word is the finish's.
  candidate.exact = 0;
}

export function read(work: CoordinateDescent): void {
  if (work.dual) readDual(work);
  else readPrimal(work);
}

/** Returns the candidate's point as the form has it: its variables, and the multipliers of its rows. */
export function loadCandidate(work: CoordinateDescent): usize {
  const point = work.candidate.point;
  if (!work.dual) return point;
  copy(work.model, point + bytes(work.problem.n), work.problem.m);
  scale(work.model + work.split, -1, point, work.problem.n);
  return work.model;
}
