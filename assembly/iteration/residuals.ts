// The optimality conditions, on the problem as it was given. At a point of the graph, the residuals are
//   p* = g + F a − s + Lᵀe*  for each primal coordinate,      e = b + r − L a  for each dual one,
// and `terms` gets the squares of the products and forward values in each. Its own terms, g and s or b and r, are
// left to the verdict.
import { multiply, Product } from '../linear/map';
import { forward } from '../resolvents/operator';
import { bytes, get, set } from '../simd';
import { combine, dot, times } from '../vector';
import { Engine } from './engine';
import { couple, Forward, Inclusion, Trait } from './inclusion';
import { Verdict } from './verdict';

/** A quadratic's gradient is a difference, whose two sides count among the terms at this share of their size. */
const CANCELLATION = 1e-7;
/** The relative change of a by which the terms of a user's forward operator are measured. */
const NUDGE = 1e-6;

/**
 * Sets the dual side of `residuals` and `terms`, given L a in `cross`. Under 'auto' a quadratic's multiplier becomes
 * its gradient at L a − r itself, so that the conditions hold for x with no slack variable in between.
 */
export function dualRows(engine: Engine, cross: usize): void {
  const problem = engine.problem;
  const verdict = engine.verdict;
  const point = verdict.point;
  const partner = verdict.partner;
  const terms = verdict.terms;
  const scratch = verdict.scratch;
  const residuals = verdict.residuals;
  const constant = problem.constant;
  const slopes = engine.metric.slopes;
  const exact = !engine.plain;
  times(scratch, point, point, problem.n);
  couple(problem, Product.Squares, terms, scratch);
  for (let at = bytes(problem.n), end = bytes(problem.size); at < end; at += 8) {
    const r = get(constant, at);
    const w = get(cross, at) - r;
    const slope = get(slopes, at);
    const squares = get(terms, at) + r * r + get(partner, at) * get(partner, at);
    let share: f64 = 0;
    if (exact && slope >= 0 && slope < Infinity) {
      set(point, at, get(point, at) + slope * (w - get(partner, at)));
      set(partner, at, w);
      share = CANCELLATION * slope;
    }
    set(residuals, at, get(partner, at) - w);
    set(scratch, at, get(point, at) * get(point, at) + share * share * squares);
  }
}

/**
 * Adds a forward operator's value to `residuals` and the size of its terms to `terms`; returns whether it is
 * nonzero. Those of a user's function are measured by its response to a small relative change of a.
 */
function addForwardRows(problem: Inclusion, verdict: Verdict, term: Forward): bool {
  const offset = term.offset;
  const size = term.op.size;
  const a = verdict.point + offset;
  const image = problem.scratch + offset;
  const terms = verdict.terms + offset;
  const scratch = verdict.scratch + offset;
  const residuals = verdict.residuals + offset;
  forward(term.op, image, a);
  combine(residuals, residuals, 1, image, size);
  for (let at: usize = 0; at < bytes(size); at += 8) set(terms, at, get(terms, at) + get(image, at) * get(image, at));
  const nonzero = dot(image, image, size) > 0;
  const matrix = term.matrix;
  if (matrix) {
    times(scratch, a, a, size);
    multiply(Product.Squares, matrix, terms, scratch);
  } else if (term.has(Trait.External) && nonzero) {
    const nudged = problem.scratch + bytes(problem.n);
    for (let j = 0; j < size; j++) set(nudged, bytes(j), get(a, bytes(j)) * (popcnt(j) & 1 ? 1 + NUDGE : 1 - NUDGE));
    forward(term.op, scratch, nudged);
    for (let at: usize = 0; at < bytes(size); at += 8) {
      const response = (get(scratch, at) - get(image, at)) / NUDGE;
      if (isFinite(response)) set(terms, at, get(terms, at) + response * response);
    }
  }
  return nonzero;
}

/** Sets the primal side of both, after `dualRows`; returns whether a user's forward operator is nonzero. */
export function primalRows(engine: Engine): bool {
  const problem = engine.problem;
  const verdict = engine.verdict;
  couple(problem, Product.Adjoint, verdict.residuals, verdict.point);
  couple(problem, Product.AdjointSquares, verdict.terms, verdict.scratch);
  for (let at: usize = 0, end = bytes(problem.n); at < end; at += 8) {
    const g = get(verdict.partner, at);
    const s = get(problem.constant, at);
    const slope = get(engine.metric.slopes, at);
    const own = slope > 0 && slope < Infinity ? CANCELLATION * slope * get(verdict.point, at) : 0;
    set(verdict.residuals, at, get(verdict.residuals, at) + g + s);
    set(verdict.terms, at, get(verdict.terms, at) + own * own);
  }
  let pushing = false;
  for (let index = 0; index < problem.forwardCount; index++) {
    const term = problem.forward(index);
    if (addForwardRows(problem, verdict, term) && term.has(Trait.External)) pushing = true;
  }
  return pushing;
}
