// The objective of a minimisation, and its distance from the dual objective. That distance is the sum of
//   f(w) − f(b) − ⟨e*, w − b⟩  for each dual block, with w = L a − r: its Fenchel gap;
//   p*²/2μ                     for each primal coordinate with a quadratic of slope μ: its Fenchel gap too;
//   a·p*                       for every other primal coordinate.
// Where f is not finite everywhere, the objective takes f(b) for f(w).
import { bytes, get } from '../base/simd';
import { combine, dot } from '../base/vector';
import { Inclusion, Trait } from '../problem/inclusion';
import { value } from '../resolvents/operator';
import { Candidate, Scales, Termination } from '../state/termination';

/** Sets the test's objective from the candidate and its residuals, and returns a bound on the gap. */
export function dualityGap(problem: Inclusion, scales: Scales, candidate: Candidate, test: Termination): f64 {
  const point = candidate.point;
  let objective = dot(problem.constant, point, problem.n);
  let fenchel: f64 = 0;
  let infeasibility: f64 = 0;
  for (let index = 0; index < problem.forwardCount; index++) {
    const term = problem.forward(index);
    objective += value(term.op, point + term.offset);
  }
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const offset = block.offset;
    const op = block.resolvent;
    const primal = index < problem.primalCount;
    const valued = block.has(Trait.Finite) || block.has(Trait.Extended);
    const own = op && valued ? value(op, (primal ? point : candidate.partner) + offset) : 0;
    objective += own;
    if (primal) continue;
    const work = dot(point + offset, test.residuals + offset, block.size);
    if (op && block.has(Trait.Finite)) {
      combine(test.scratch, candidate.partner + offset, -1, test.residuals + offset, block.size);
      const change = value(op, test.scratch) - own;
      objective += change;
      fenchel += change + work;
    } else infeasibility += work;
  }
  test.objective = objective;
  let stationarity: f64 = 0;
  for (let at: usize = 0, end = bytes(problem.n); at < end; at += 8) {
    const slope = get(scales.slopes, at);
    const residual = get(test.residuals, at);
    if (slope > 0) fenchel += (residual * residual) / (2 * slope);
    else stationarity += get(point, at) * residual;
  }
  return abs(stationarity) + abs(fenchel) + abs(infeasibility);
}
