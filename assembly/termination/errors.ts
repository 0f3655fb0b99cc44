// The termination test: each row must hold to within the tolerance of its own size, and in a minimisation the
// objective must be within the tolerance of the optimum.
//
// The size of a row is the 2-norm of its terms, so units make no difference and no large row hides a small one. Terms
// may all vanish at the solution, or grow without bound where there is none, so that size is kept within SIZE_SPAN of
// the data: of the row's own where it has any, and otherwise of the problem's. Sizes below are all squared.
import { bytes, get } from '../base/simd';
import { dot, sum } from '../base/vector';
import { Block, Inclusion, Trait } from '../problem/inclusion';
import { Candidate, Scales, Termination } from '../state/termination';
import { CANCELLATION, DATA_NOISE, SIZE_SPAN } from '../state/tuning';
import { measureSides } from './data-sizes';
import { objectiveError } from './objective';

/** Equilibration can misjudge a row's units, so no more than 1 in the user's counts, unless rounding demands it. */
function floorOf(typical: f64, rounding: f64): f64 {
  const floor = typical < 1 ? typical : 1;
  return floor > rounding ? floor : rounding;
}

/** The block's worst residual over the size of its row. */
function rowError(problem: Inclusion, scales: Scales, candidate: Candidate, test: Termination, block: Block): f64 {
  const primal = problem.isPrimal(block);
  const side = primal ? test.dualSide : test.primalSide;
  // Where the multiplier of such a row is not zero, b is a bound.
  const bounded = !primal && block.has(Trait.Indicator) && block.has(Trait.Separable);
  const least = side.floor * side.floor;
  const rounding = CANCELLATION * CANCELLATION * side.product * side.product;
  const most = side.data > 0 && !candidate.exact ? side.data * side.data : Infinity;
  const noise = DATA_NOISE * DATA_NOISE * SIZE_SPAN * SIZE_SPAN;
  const leastMove = test.primalSide.floor * test.primalSide.floor;
  const base = scales.base;
  const constant = problem.constant;
  const partner = candidate.partner;
  const residuals = test.residuals;
  const terms = test.terms;
  let worst: f64 = 0;
  for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
    const square = get(residuals, at) * get(residuals, at);
    if (!(square + get(terms, at) < Infinity)) return Infinity;
    // Most rows are no worse than an earlier one even at the least size that they can have.
    if (square <= worst * get(terms, at) && square <= worst * SIZE_SPAN * SIZE_SPAN) continue;
    const unit = primal ? get(base, at) : 1 / get(base, at);
    const value = get(partner, at) * get(partner, at);
    const datum = get(constant, at) * get(constant, at);
    let own = bounded && get(candidate.point, at) != 0 ? datum + value : datum;
    const floor = floorOf(least * unit, rounding * unit);
    if (own <= noise * floor) own = 0;
    // A residual moves a coordinate by itself over the curvature there.
    if (primal) own += (get(scales.curvature, at) * get(scales.curvature, at) * leastMove) / unit;
    const floored = get(terms, at) + (own > 0 && own < floor && !candidate.exact ? own : floor);
    const cap = SIZE_SPAN * SIZE_SPAN * (most * unit + value + datum + 1);
    const size = floored < cap ? floored : cap;
    if (square > worst * size) worst = square / size;
  }
  return sqrt(worst);
}

/** For rows that are no constraints: their mean square over that of their terms, about what they cost in the objective. */
function meanError(problem: Inclusion, scales: Scales, test: Termination, block: Block): f64 {
  const offset = block.offset;
  const squares = dot(test.residuals + offset, test.residuals + offset, block.size);
  if (squares == 0) return 0;
  const base = sum(scales.base + offset, block.size) / block.size;
  const primal = problem.isPrimal(block);
  const least = (primal ? test.dualSide : test.primalSide).floor;
  const sizes =
    sum(test.terms + offset, block.size) + block.size * floorOf(least * least * (primal ? base : 1 / base), 0);
  return squares + sizes < Infinity ? squares / sizes : Infinity;
}

/** The second half of the test, after `measureResiduals`: the relative errors. */
export function measureErrors(problem: Inclusion, scales: Scales, candidate: Candidate, test: Termination): void {
  measureSides(problem, scales, candidate, test);
  test.outside = 0;
  test.gap = problem.minimisation ? objectiveError(problem, scales, candidate, test) : 0;
  test.primal = test.dual = 0;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const averaged = block.has(Trait.Averaged) && (index < problem.primalCount || !test.outside);
    const error = averaged
      ? meanError(problem, scales, test, block)
      : rowError(problem, scales, candidate, test, block);
    if (index < problem.primalCount) test.dual = max(test.dual, error);
    else test.primal = max(test.primal, error);
  }
  const dual = test.dualSide;
  if (scales.zeroFree && !(dual.largest > 0)) test.dual = max(test.dual, 1);
  if (test.dual <= test.tolerance && candidate.rounding > 0) {
    const size = max(dual.largest, dual.data);
    test.dual = max(test.dual, candidate.rounding / (size > 0 ? size : test.primalSide.largest * scales.dataRatio));
  }
  if (candidate.decrement == Infinity) test.gap = Infinity;
  test.error = max(max(test.primal, test.dual), test.gap);
  test.merit = test.primal + test.dual + (test.gap < 1 ? test.gap : 1);
}
