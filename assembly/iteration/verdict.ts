// The optimality test. Each residual is divided by the 2-norm of its own terms, so that no large row hides a small one
// and units make no difference. Rows whose terms all vanish need a floor: a small share of the largest row, compared
// under the base weights. A row with data of its own has those for a floor instead.
import { bytes, div, get, get2, mul, set, splat } from '../simd';
import { Engine, Order } from './engine';
import { dualityGap } from './gap';
import { Block, Trait } from './inclusion';
import { dualRows, primalRows } from './residuals';

/** The floor is this share of the largest row, or 1 if that is less… */
const FLOOR = 1e-3;
/** …but never below this share of the largest product, which rounding could not reach. */
const RESOLUTION = 1e-7;
/**
 * Terms that cancel count for at most this many times what they leave, or else iterates that run off to infinity
 * would hide any residual. What they leave counts as at least 1, and at least this share of the data.
 */
const MOST_CANCELLATION = 1e3;
const LEAST_LEFT = 1e-2;
const NOISE = 1e-9;
const EPSILON = 2.220446049250313e-16;

@unmanaged
export class Verdict {
  /** The answer (a, e*), and its partner (g, b). */
  point: usize;
  partner: usize;
  /** (p*, e) */
  residuals: usize;
  /** The sum of the squares of each row's products and forward values. */
  terms: usize;
  scratch: usize;
  /** 1 when every operator is the subdifferential of a function with a value. */
  minimisation: i32;
  /** 1 when some operator has no zero, so that the dual values of a solution cannot all vanish. */
  restless: i32;
  /** The iteration last judged, and the one to judge at the latest. */
  judgedAt: i32;
  dueAt: i32;
  /** The engine's residual at which the test is expected to pass. */
  target: f64;
  tolerance: f64;
  /** Sizes of the data, for problems whose primal or dual solution is zero. */
  primalReference: f64;
  dualReference: f64;
  /** The worst relative residuals: of the dual blocks' rows, of the primal blocks' rows, and the duality gap. */
  primal: f64;
  dual: f64;
  gap: f64;
  objective: f64;
  /** The size of the largest row, in the metric. */
  magnitude: f64;
  /** The largest of the three, and the least that it has been. */
  error: f64;
  best: f64;
  bestAt: i32;
}

export function hasReferences(verdict: Verdict): bool {
  return verdict.primalReference * verdict.dualReference > 0;
}

/** The size in the metric of a primal and a dual size, given in the units of the base weights. */
export function magnitudeOf(engine: Engine, primal: f64, dual: f64): f64 {
  const root = sqrt(engine.metric.balance);
  return primal * root + dual / root;
}

/** The largest of `squares` on one side, in the units of the base weights; not squared. */
function largestOf(engine: Engine, squares: usize, from: usize, end: usize, dualUnits: bool): f64 {
  const base = engine.metric.base;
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

/** Sets `scratch` to the squares of each row's own terms: g and s, or b and r. */
function squareOwnTerms(engine: Engine): void {
  const partner = engine.verdict.partner;
  const scratch = engine.verdict.scratch;
  const constant = engine.problem.constant;
  for (let at: usize = 0, end = bytes(engine.problem.size); at < end; at += 8) {
    set(scratch, at, get(partner, at) * get(partner, at) + get(constant, at) * get(constant, at));
  }
}

/**
 * The block's worst relative residual, squared; if it is averaged, the mean square of all. The sizes are those of
 * the largest row or datum, of the largest product, and of the data.
 */
function blockError(engine: Engine, block: Block, largest: f64, product: f64, reference: f64): f64 {
  const verdict = engine.verdict;
  const primal = engine.problem.isPrimal(block);
  const averaged = block.has(Trait.Averaged);
  // Where the point is not zero, b is a bound that a multiplier presses on, and g is the slope of a kinked function.
  const bounded = !block.resolvent || (block.has(Trait.Indicator) && block.has(Trait.Separable));
  const partnerIsData = primal ? block.has(Trait.Finite) && !block.has(Trait.Smooth) : bounded;
  const base = engine.metric.base;
  const slopes = engine.metric.slopes;
  const constant = engine.problem.constant;
  const residuals = verdict.residuals;
  const terms = verdict.terms;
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
    const own = get(verdict.scratch, at);
    let floor = high * unit < 1 ? high * unit : 1;
    const data = partnerIsData && get(verdict.point, at) != 0 ? own : get(constant, at) * get(constant, at);
    // Data that are mere noise beside the floor count as none.
    if (data < floor && data > NOISE * NOISE * floor) floor = data;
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

function worstError(engine: Engine, first: i32, end: i32, size: f64, product: f64, reference: f64): f64 {
  let worst: f64 = 0;
  for (let index = first; index < end; index++) {
    worst = max(worst, blockError(engine, engine.problem.block(index), max(size, reference), product, reference));
  }
  return sqrt(worst);
}

/** Σ |a|·(the size of its row's products): the scale of the terms of ⟨a, p*⟩. */
function workOf(engine: Engine): f64 {
  const verdict = engine.verdict;
  let work: f64 = 0;
  for (let at: usize = 0, end = bytes(engine.problem.n); at < end; at += 8) {
    work += abs(get(verdict.point, at)) * sqrt(get(verdict.terms, at));
  }
  return work;
}

/**
 * An operator's value (argument − output)/step is known only to within the rounding of the output over the step. A
 * tiny step or a huge output makes it round to 0, which must not pass for a solution. Returns the largest such
 * error, under the base weights. Zero is always a normal of a set, and a paired state keeps the digits of an output
 * that rests on its anchor.
 */
function blur(engine: Engine): f64 {
  const problem = engine.problem;
  const metric = engine.metric;
  const steps = engine.order == Order.Parallel ? engine.used : metric.steps;
  const anchor = engine.order == Order.Paired ? engine.graph.anchor : 0;
  let largest: f64 = 0;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    if (!block.resolvent || block.has(Trait.Indicator)) continue;
    const values = index < problem.primalCount ? engine.verdict.partner : engine.verdict.point;
    const outputs = index < problem.primalCount ? engine.verdict.point : engine.verdict.partner;
    for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
      const output = get(outputs, at);
      const step = get(steps, at);
      if (output * output <= largest * step * step * get(metric.base, at)) continue;
      // With a step that matches its slope, a quadratic loses nothing that its own rounding would not.
      if (get(metric.slopes, at) * step >= 0.5) continue;
      if (anchor && output == get(anchor, at) && get(values, at) != 0) continue;
      largest = (output * output) / (step * step * get(metric.base, at));
    }
  }
  return EPSILON * sqrt(largest);
}

/** Judges `verdict.point` and `verdict.partner`. The dual side of `cross` must hold L a. */
export function judge(engine: Engine, cross: usize): void {
  const problem = engine.problem;
  const verdict = engine.verdict;
  const split = bytes(problem.n);
  const end = bytes(problem.size);
  dualRows(engine, cross);
  const variableSize = largestOf(engine, verdict.scratch, 0, split, false);
  const pushing = primalRows(engine);
  const primalProduct = max(variableSize, largestOf(engine, verdict.terms, split, end, false));
  const dualProduct = largestOf(engine, verdict.terms, 0, split, true);
  squareOwnTerms(engine);
  const primalSize = max(primalProduct, largestOf(engine, verdict.scratch, split, end, false));
  const dualSize = max(dualProduct, largestOf(engine, verdict.scratch, 0, split, true));
  if (verdict.judgedAt < 0) {
    // The first point may be the origin, but the first step is not zero.
    const stride = engine.residual / sqrt(engine.metric.balance);
    if (!(verdict.primalReference > 0))
      verdict.primalReference = primalSize < stride && stride < Infinity ? stride : primalSize;
    if (!(verdict.dualReference > 0)) verdict.dualReference = dualSize;
  }
  const primalReference = verdict.primalReference;
  // Dual values that merely fade, as those of e⁻ˣ do, are no sign of a solution: there the reference does not count.
  const fading = verdict.restless || (pushing && primalSize > FLOOR * primalReference);
  const dualReference = fading ? 0 : verdict.dualReference;
  verdict.primal = worstError(
    engine,
    problem.primalCount,
    problem.blockCount,
    primalSize,
    primalProduct,
    primalReference,
  );
  verdict.dual = worstError(engine, 0, problem.primalCount, dualSize, dualProduct, dualReference);
  if (verdict.restless && !(dualSize > 0)) verdict.dual = max(verdict.dual, 1);
  const doubt = verdict.dual <= verdict.tolerance ? blur(engine) : 0;
  const dualScale = max(dualSize, dualReference);
  if (doubt > 0)
    verdict.dual = max(verdict.dual, doubt / (dualScale > 0 ? dualScale : primalSize * engine.metric.firstBalance));
  verdict.gap = 0;
  if (verdict.minimisation) {
    const gap = dualityGap(engine);
    const largest = max(primalSize, primalReference) * max(dualSize, dualReference);
    const resolution = RESOLUTION * primalReference * dualReference;
    let floor = min(FLOOR * largest, 1);
    if (resolution > floor) floor = max(floor, min(resolution, workOf(engine)));
    if (gap != 0) verdict.gap = isFinite(verdict.objective) ? gap / (abs(verdict.objective) + floor) : Infinity;
  }
  verdict.error = max(max(verdict.primal, verdict.dual), verdict.gap);
  verdict.judgedAt = engine.iterations;
  verdict.magnitude = magnitudeOf(engine, primalSize, dualSize);
}
