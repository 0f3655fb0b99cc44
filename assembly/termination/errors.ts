// The termination test. Each residual is divided by the 2-norm of its own terms, so that no large row hides a small one
// and units make no difference. Rows whose terms all vanish need a floor: a small share of the largest row, compared
// under the base weights. A row with data of its own has those for a floor instead.
import { bytes, get } from '../base/simd';
import { Block, Inclusion, Trait } from '../problem/inclusion';
import { Candidate, Scales, Termination } from '../state/termination';
import { DATA_NOISE, FLOOR, LEAST_LEFT, MOST_CANCELLATION, RESOLUTION } from '../state/tuning';
import { dualityGap } from './gap';

/**
 * The block's worst relative residual, squared; if it is averaged, the mean square of all.
 * `reference` is the size of the data on its side.
 */
function blockError(
  problem: Inclusion,
  scales: Scales,
  candidate: Candidate,
  test: Termination,
  block: Block,
  reference: f64,
): f64 {
  const primal = problem.isPrimal(block);
  const largest = max(primal ? test.dualSize : test.primalSize, reference);
  const product = primal ? test.dualProduct : test.primalProduct;
  const averaged = block.has(Trait.Averaged);
  // Where the point is not zero, b is a bound that a multiplier presses on, and g is the slope of a kinked function.
  const bounded = !block.resolvent || (block.has(Trait.Indicator) && block.has(Trait.Separable));
  const partnerIsData = primal ? block.has(Trait.Finite) && !block.has(Trait.Smooth) : bounded;
  const base = scales.base;
  const slopes = scales.slopes;
  const constant = problem.constant;
  const residuals = test.residuals;
  const terms = test.terms;
  const high = FLOOR * FLOOR * largest * largest;
  const low = RESOLUTION * RESOLUTION * product * product;
  const left = LEAST_LEFT * LEAST_LEFT * reference * reference;
  let worst: f64 = 0;
  let sum: f64 = 0;
  let sizes: f64 = 0;
  for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
    // The gap accounts for such a coordinate exactly.
    if (averaged && primal && get(slopes, at) > 0) continue;
    const unit = primal ? get(base, at) : 1 / get(base, at);
    const own = get(test.scratch, at);
    let floor = high * unit < 1 ? high * unit : 1;
    const data = partnerIsData && get(candidate.point, at) != 0 ? own : get(constant, at) * get(constant, at);
    // Data that are mere noise beside the floor count as none.
    if (data < floor && data > DATA_NOISE * DATA_NOISE * floor) floor = data;
    else if (floor < low * unit && data < floor) floor = low * unit;
    const cap = MOST_CANCELLATION * MOST_CANCELLATION * (own + 1 + left * unit);
    const size = get(terms, at) + own + floor < cap ? get(terms, at) + own + floor : cap;
    const square = get(residuals, at) * get(residuals, at);
    sum += square;
    sizes += size;
    if (!averaged && square > worst * size) worst = square / size;
  }
  if (!(sum < Infinity && sizes < Infinity)) return Infinity;
  return averaged && sum > 0 ? sum / sizes : worst;
}

/** Σ |a|·(the size of its row's products): the scale of the terms of ⟨a, p*⟩. */
function workOf(problem: Inclusion, candidate: Candidate, test: Termination): f64 {
  let work: f64 = 0;
  for (let at: usize = 0, end = bytes(problem.n); at < end; at += 8) {
    work += abs(get(candidate.point, at)) * sqrt(get(test.terms, at));
  }
  return work;
}

/** The second half of the test, after `measureResiduals`: the relative errors. */
export function measureErrors(problem: Inclusion, scales: Scales, candidate: Candidate, test: Termination): void {
  const primalSize = test.primalSize;
  const dualSize = test.dualSize;
  const primalReference = scales.primalReference;
  // Dual values that only tend to zero, as those of e⁻ˣ do, are no sign of a solution, so they get no floor.
  const fading = scales.zeroFree || (test.forced && primalSize > FLOOR * primalReference);
  const dualReference = fading ? 0 : scales.dualReference;
  let primal: f64 = 0;
  let dual: f64 = 0;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    if (index < problem.primalCount)
      dual = max(dual, blockError(problem, scales, candidate, test, block, dualReference));
    else primal = max(primal, blockError(problem, scales, candidate, test, block, primalReference));
  }
  test.primal = sqrt(primal);
  test.dual = sqrt(dual);
  if (scales.zeroFree && !(dualSize > 0)) test.dual = max(test.dual, 1);
  const dualScale = max(dualSize, dualReference);
  if (test.dual <= test.tolerance && candidate.rounding > 0)
    test.dual = max(test.dual, candidate.rounding / (dualScale > 0 ? dualScale : primalSize * scales.dataRatio));
  test.gap = 0;
  if (problem.minimisation) {
    const gap = dualityGap(problem, scales, candidate, test);
    const largest = max(primalSize, primalReference) * dualScale;
    const resolution = RESOLUTION * primalReference * dualReference;
    let floor = min(FLOOR * largest, 1);
    if (resolution > floor) floor = max(floor, min(resolution, workOf(problem, candidate, test)));
    if (gap != 0) test.gap = isFinite(test.objective) ? gap / (abs(test.objective) + floor) : Infinity;
  }
  test.error = max(max(test.primal, test.dual), test.gap);
}
