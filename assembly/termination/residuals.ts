// The optimality conditions, on the problem as it was given. At a point of the graph, the residuals are
//   p* = g + F a − s + Lᵀe*  for each primal coordinate,      e = b + r − L a  for each dual one,
// and `terms` gets the squares of the products and forward values in each, and then of its own terms, g and s or b and r.
import { bytes, div, get, get2, mul, set, splat } from '../base/simd';
import { clear, combine, dot, times } from '../base/vector';
import { multiply, Product } from '../linear/map';
import { couple } from '../problem/blocks';
import { Forward, Inclusion, Trait } from '../problem/inclusion';
import { forward } from '../resolvents/operator';
import { Candidate, Scales, Termination } from '../state/termination';
import { CANCELLATION, DATA_NOISE, EXACT_ROUNDING } from '../state/tuning';

/** The relative change of a by which the terms of a user's forward operator are measured. */
const NUDGE = 1e-6;

/** Where the squares of the multipliers are kept until the primal rows have used them. */
function squaresOf(candidate: Candidate, test: Termination): usize {
  return candidate.tight ? test.residuals : test.scratch;
}

/** Sets the dual side of `residuals` and `terms`, the primal side of `terms` to the squares of a, and those of v. */
function dualRows(problem: Inclusion, scales: Scales, candidate: Candidate, test: Termination): void {
  const point = candidate.point;
  const partner = candidate.partner;
  const image = candidate.image;
  const terms = test.terms;
  const scratch = squaresOf(candidate, test);
  const residuals = test.residuals;
  const constant = problem.constant;
  const slopes = scales.slopes;
  times(terms, point, point, problem.n);
  couple(problem, Product.Squares, terms, terms);
  for (let at = bytes(problem.n), end = bytes(problem.size); at < end; at += 8) {
    const r = get(constant, at);
    const slope = get(slopes, at);
    const squares = get(terms, at) + r * r + get(partner, at) * get(partner, at);
    const share = slope >= 0 && slope < Infinity ? CANCELLATION * slope : 0;
    set(residuals, at, get(partner, at) - (get(image, at) - r));
    set(scratch, at, get(point, at) * get(point, at) + share * share * squares);
  }
}

/**
 * Adds a forward operator's value to `residuals` and the size of its terms to `terms`; returns whether it is
 * nonzero. Those of a user's function are measured by its response to a small relative change of a.
 */
function addForwardRows(problem: Inclusion, candidate: Candidate, test: Termination, term: Forward): bool {
  const offset = term.offset;
  const size = term.op.size;
  const a = candidate.point + offset;
  const image = problem.scratch + offset;
  const terms = test.terms + offset;
  const scratch = test.scratch + offset;
  const residuals = test.residuals + offset;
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
function primalRows(problem: Inclusion, scales: Scales, candidate: Candidate, test: Termination): bool {
  couple(problem, Product.Adjoint, test.residuals, candidate.point);
  couple(problem, Product.AdjointSquares, test.terms, squaresOf(candidate, test));
  if (candidate.tight) clear(test.residuals + bytes(problem.n), problem.m);
  for (let at: usize = 0, end = bytes(problem.n); at < end; at += 8) {
    const g = get(candidate.partner, at);
    const s = get(problem.constant, at);
    const slope = get(scales.slopes, at);
    const own = slope > 0 && slope < Infinity ? CANCELLATION * slope * get(candidate.point, at) : 0;
    set(test.residuals, at, get(test.residuals, at) + g + s);
    set(test.terms, at, get(test.terms, at) + own * own);
  }
  let forced = false;
  for (let index = 0; index < problem.forwardCount; index++) {
    const term = problem.forward(index);
    if (addForwardRows(problem, candidate, test, term) && term.has(Trait.External)) forced = true;
  }
  return forced;
}

/** The largest of `squares` on one side, in the units of the base weights; not squared. */
function largestOf(base: usize, squares: usize, from: usize, end: usize, dualUnits: bool): f64 {
  let pair = splat(0);
  let at = from;
  for (; at + 8 < end; at += 16) {
    pair = f64x2.pmax(
      pair,
      dualUnits ? div(get2(squares, at), get2(base, at)) : mul(get2(squares, at), get2(base, at)),
    );
  }
  let largest = max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
  const last = at >= end ? 0 : dualUnits ? get(squares, at) / get(base, at) : get(squares, at) * get(base, at);
  if (last > largest) largest = last;
  return sqrt(largest);
}

/** Completes `terms`. */
function addOwnTerms(problem: Inclusion, candidate: Candidate, test: Termination): void {
  const partner = candidate.partner;
  const terms = test.terms;
  const constant = problem.constant;
  const end = bytes(problem.size);
  for (let at: usize = 0; at < end; at += 8) {
    set(terms, at, get(terms, at) + get(partner, at) * get(partner, at) + get(constant, at) * get(constant, at));
  }
}

/** Clears the residuals of an exact answer that its own rounding explains, or rounding noise in the data. */
function forgiveRounding(problem: Inclusion, scales: Scales, test: Termination): void {
  for (let at: usize = 0, split = bytes(problem.n), end = bytes(problem.size); at < end; at += 8) {
    const residual = abs(get(test.residuals, at));
    if (residual == 0) continue;
    const root = sqrt(get(scales.base, at));
    const largest = at < split ? test.dualSide.largest * root : test.primalSide.largest / root;
    const noise = DATA_NOISE * (largest > DATA_NOISE && largest < 1 ? largest : 1);
    if (residual <= max(EXACT_ROUNDING * sqrt(get(test.terms, at)), noise)) set(test.residuals, at, 0);
  }
}

/** The first half of the test: the residuals at the candidate, and the sizes of their terms. */
export function measureResiduals(problem: Inclusion, scales: Scales, candidate: Candidate, test: Termination): void {
  const base = scales.base;
  const split = bytes(problem.n);
  const end = bytes(problem.size);
  dualRows(problem, scales, candidate, test);
  const variableSize = largestOf(base, test.terms, 0, split, false);
  test.forced = i32(primalRows(problem, scales, candidate, test));
  test.primalSide.product = max(variableSize, largestOf(base, test.terms, split, end, false));
  test.dualSide.product = largestOf(base, test.terms, 0, split, true);
  addOwnTerms(problem, candidate, test);
  test.primalSide.largest = max(variableSize, largestOf(base, test.terms, split, end, false));
  test.dualSide.largest = largestOf(base, test.terms, 0, split, true);
  // A tolerance below the precision of a double asks for more than any rounding leaves.
  if (candidate.exact && test.tolerance >= f64.EPSILON) forgiveRounding(problem, scales, test);
}
