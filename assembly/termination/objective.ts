// The objective of a minimisation, and how far it can be from the optimum. The candidate is optimal for the problem
// whose data are moved by its residuals (p*, e), so by convexity, for any solution (x̄, v̄),
//   ⟨v̄, e⟩ ≤ objective − optimum ≤ ⟨e*, e⟩ + ⟨p*, a − x̄⟩ + ε.
// A finite function is taken at L a − r itself, and its Fenchel gap there replaces its rows' part of these products.
// A coordinate with a quadratic of slope μ adds at most p*²/2μ. Those bounds are rigorous. For the other coordinates
// the distance to the solution is estimated: by a Newton step where the method has one, and otherwise by `distance`.
import { add, bytes, div, get, mul, splat, total } from '../base/simd';
import { clear, combine, dot } from '../base/vector';
import { addDot } from '../linear/accurate';
import { Block, Inclusion, Trait } from '../problem/inclusion';
import { take } from '../resolvents/lanes';
import { value } from '../resolvents/operator';
import { Candidate, Scales, Side, Termination } from '../state/termination';
import { CANCELLATION, SENSITIVITY, SIZE_SPAN } from '../state/tuning';

/** What is left of the coordinate's way at its recent pace, plus what its relative residual suggests. */
function distance(candidate: Candidate, test: Termination, at: usize): f64 {
  const here = get(candidate.point, at);
  const share = (SENSITIVITY * abs(get(test.residuals, at))) / sqrt(get(test.terms, at));
  const earlier = candidate.earlier;
  const ahead = earlier ? candidate.extrapolation * abs(here - get(earlier, at)) : 0;
  return ahead + (share < 1 ? share : 1) * abs(here);
}

/** The part of the error that is owed to the residuals of a block, other than a finite function's. */
function residualCost(problem: Inclusion, scales: Scales, candidate: Candidate, test: Termination, block: Block): f64 {
  const primal = problem.isPrimal(block);
  let cost: f64 = 0;
  for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
    const residual = abs(get(test.residuals, at));
    if (residual == 0) continue;
    const slope = primal ? get(scales.slopes, at) : 0;
    const reach = distance(candidate, test, at);
    cost += residual * (slope > 0 && residual < 2 * slope * reach ? residual / (2 * slope) : reach);
  }
  return cost;
}

function typicalOf(side: Side): f64 {
  return min(side.typical, side.data);
}

/** Σ |coordinate|·(the size of its row, with `typical` among its terms), over the offsets from `at` to `end`. */
function sumOfSizes(scales: Scales, candidate: Candidate, test: Termination, typical: f64, at: usize, end: usize): f64 {
  let sum = splat(0);
  for (; at < end; at += 16) {
    const here = f64x2.abs(take(candidate.point, at, end - at));
    let squares = take(test.terms, at, end - at);
    if (typical) squares = add(squares, div(splat(typical * typical), take(scales.base, at, end - at)));
    sum = add(sum, v128.and(mul(here, f64x2.sqrt(squares)), f64x2.ne(here, splat(0))));
  }
  return total(sum);
}

/** About how much the objective changes with the data, for each unit of their relative change, from its `sumOfSizes`. */
function sensitivity(problem: Inclusion, candidate: Candidate, test: Termination, sum: f64): f64 {
  // Iterates that run off would otherwise excuse any error.
  const dual = test.dualSide;
  const most = test.primalSide.data * (dual.data > 0 ? dual.data : dual.largest) * problem.size;
  return candidate.exact ? sum : min(sum, most);
}

/** Sets the test's objective, and returns its relative error. */
export function objectiveError(problem: Inclusion, scales: Scales, candidate: Candidate, test: Termination): f64 {
  const point = candidate.point;
  const residuals = test.residuals;
  const scratch = test.scratch;
  const estimated = !candidate.exact && candidate.decrement < 0;
  clear(scratch, 2);
  addDot(scratch, scratch + 8, problem.constant, point, problem.n);
  let objective = get(scratch, 0) + get(scratch, 8);
  let error = abs(candidate.epsilon) + max(candidate.decrement, 0);
  // With these two products, the error also covers the dual objective that the multipliers give.
  let primalProduct: f64 = 0;
  let dualProduct: f64 = 0;
  let normGaps: f64 = 0;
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
    const product = dot(point + offset, residuals + offset, block.size);
    objective += own;
    if (!primal && candidate.tight) continue;
    if (!primal && op && (block.has(Trait.Finite) || block.has(Trait.Averaged)) && !candidate.exact) {
      combine(scratch, candidate.partner + offset, -1, residuals + offset, block.size);
      const change = value(op, scratch) - own;
      if (block.has(Trait.Finite) || isFinite(change)) {
        objective += change;
        error += abs(change + product);
        if (block.has(Trait.Norm)) normGaps += abs(change + product);
        continue;
      }
      test.outside = 1;
    }
    if (!primal) dualProduct += product;
    else if (estimated && !block.has(Trait.Averaged)) primalProduct += product;
    if (estimated) error += residualCost(problem, scales, candidate, test, block);
  }
  test.objective = objective;
  error += abs(primalProduct) + abs(dualProduct);
  test.normShare = normGaps / error;
  if (!isFinite(objective)) return Infinity;
  const relative = error / abs(objective);
  if (error == 0 || relative <= test.tolerance) return error ? relative : 0;
  // No objective is known better than the rounding of the data allows. And an optimum of zero has no relative error:
  // it is reached once the objective and its error are below what a small change of the data would make of them.
  const split = bytes(problem.n);
  const end = bytes(problem.size);
  const variables = sumOfSizes(scales, candidate, test, 0, 0, split);
  const rows = sumOfSizes(scales, candidate, test, 0, split, end);
  const typicalRows = sumOfSizes(scales, candidate, test, typicalOf(test.primalSide), split, end);
  const rounding = CANCELLATION * sensitivity(problem, candidate, test, variables + rows);
  const scale = sensitivity(problem, candidate, test, variables + typicalRows);
  const least = typicalOf(test.primalSide) * typicalOf(test.dualSide) * problem.size;
  const zero = (scale + (test.tolerance / SIZE_SPAN) * least) / SIZE_SPAN;
  return min(error / (abs(objective) + rounding), (error + abs(objective)) / zero);
}
