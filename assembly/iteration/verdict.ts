// The optimality test, on the problem as it was given. At a point of the graph, the residuals are
//   p* = g + F a − s + Lᵀe*  for each primal coordinate,      e = b + r − L a  for each dual one.
// Each is divided by the size of its own terms (their 2-norm) plus a floor, for rows whose terms all vanish. The
// floor is a small share of the largest row, compared under the base weights, so that units make no difference.
import { multiply, Product } from '../linear/map';
import { forward, value } from '../resolvents/operator';
import { bytes, get, set } from '../simd';
import { combine, dot, times } from '../vector';
import { Engine, knob } from './engine';
import { couple, Forward, Inclusion, Trait } from './inclusion';

/** The floor is this share of the largest row, or 1 if that is less… */
const FLOOR = 1e-3;
/** …but never below this share, which rounding could not reach. */
const RESOLUTION = 1e-7;
const EPSILON = 2.220446049250313e-16;

@unmanaged
export class Verdict {
  /** The answer (a, e*), and its partner (g, b). */
  point: usize;
  partner: usize;
  /** (p*, e) */
  residuals: usize;
  /** The squared size of each row's terms. */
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

function floor(largest: f64, reference: f64): f64 {
  return max(min(FLOOR * max(largest, reference), 1), RESOLUTION * largest);
}

/** Sets the dual side of `residuals` and `terms`. Uses a quadratic's gradient at L a − r itself as its multiplier. */
function dualRows(engine: Engine, cross: usize): void {
  const problem = engine.problem;
  const verdict = engine.verdict;
  const point = verdict.point;
  const partner = verdict.partner;
  times(verdict.scratch, point, point, problem.n);
  couple(problem, Product.Squares, verdict.terms, verdict.scratch);
  for (let at = bytes(problem.n), end = bytes(problem.size); at < end; at += 8) {
    const r = get(problem.constant, at);
    const w = get(cross, at) - r;
    const slope = get(engine.metric.slopes, at);
    const terms = get(verdict.terms, at) + r * r + get(partner, at) * get(partner, at);
    let noise: f64 = 0;
    if (slope >= 0 && slope < Infinity && !engine.plain) {
      set(point, at, get(point, at) + slope * (w - get(partner, at)));
      set(partner, at, w);
      noise = RESOLUTION * slope;
    }
    set(verdict.residuals, at, get(partner, at) - w);
    set(verdict.terms, at, terms);
    set(verdict.scratch, at, get(point, at) * get(point, at) + noise * noise * terms);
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
    for (let j = 0; j < size; j++) set(nudged, bytes(j), get(a, bytes(j)) * (popcnt(j) & 1 ? 1 + 1e-6 : 1 - 1e-6));
    forward(term.op, scratch, nudged);
    for (let at: usize = 0; at < bytes(size); at += 8) {
      const response = (get(scratch, at) - get(image, at)) * 1e6;
      if (isFinite(response)) set(terms, at, get(terms, at) + response * response);
    }
  }
  return nonzero;
}

/** Sets the primal side of `residuals` and `terms`; returns whether a user's forward operator is nonzero. */
function primalRows(engine: Engine): bool {
  const problem = engine.problem;
  const verdict = engine.verdict;
  couple(problem, Product.Adjoint, verdict.residuals, verdict.point);
  couple(problem, Product.AdjointSquares, verdict.terms, verdict.scratch);
  for (let at: usize = 0, end = bytes(problem.n); at < end; at += 8) {
    const g = get(verdict.partner, at);
    const s = get(problem.constant, at);
    const own = FLOOR * max(get(engine.metric.slopes, at), 0) * get(verdict.point, at);
    set(verdict.residuals, at, get(verdict.residuals, at) + g + s);
    set(verdict.terms, at, get(verdict.terms, at) + g * g + s * s + (isFinite(own) ? own * own : 0));
  }
  let pushing = false;
  for (let index = 0; index < problem.forwardCount; index++) {
    const term = problem.forward(index);
    if (addForwardRows(problem, verdict, term) && term.has(Trait.External)) pushing = true;
  }
  return pushing;
}

/** The largest size of a row's terms on one side, in the units of the base weights. */
function largestRow(engine: Engine, from: usize, end: usize, primal: bool): f64 {
  const terms = engine.verdict.terms;
  const base = engine.metric.base;
  let largest: f64 = 0;
  for (let at = from; at < end; at += 8) {
    largest = max(largest, primal ? get(terms, at) / get(base, at) : get(terms, at) * get(base, at));
  }
  return sqrt(largest);
}

/** The worst relative residual among the blocks `first` to `end`, which lie on one side. */
function worstRow(engine: Engine, first: i32, end: i32, largest: f64, reference: f64): f64 {
  const problem = engine.problem;
  const verdict = engine.verdict;
  const primal = first < problem.primalCount;
  let worst: f64 = 0;
  for (let index = first; index < end; index++) {
    const block = problem.block(index);
    const offset = block.offset;
    const internal = block.has(Trait.Internal) && verdict.minimisation;
    let squares: f64 = 0;
    let sizes: f64 = 0;
    for (let at = offset; at < offset + bytes(block.size); at += 8) {
      const root = sqrt(get(engine.metric.base, at));
      const unit = primal ? root : 1 / root;
      const size = sqrt(get(verdict.terms, at)) + floor(unit * largest, unit * reference);
      let residual = abs(get(verdict.residuals, at));
      // g = (argument − a)/γ is only known to within the rounding of a over γ, which a tiny given step magnifies.
      if (engine.plain && primal && block.resolvent)
        residual +=
          ((EPSILON * abs(get(verdict.point, at))) / get(engine.used, at)) *
          <f64>(get(engine.metric.slopes, at) != Infinity);
      squares += residual * residual;
      sizes += size * size;
      if (!internal && residual != 0) worst = max(worst, residual / size);
    }
    if (internal && squares != 0) worst = max(worst, knob(engine, 23, 1) * sqrt(squares / sizes));
  }
  return worst;
}

/**
 * Sets the objective, and returns a bound on its distance from the dual objective. That distance is ⟨a, p*⟩ plus,
 * for each dual block with w = L a − r, the Fenchel gap f(w) − f(b) − ⟨e*, w − b⟩. Where f is not finite
 * everywhere, the objective takes f(b) for f(w).
 */
function dualityGap(engine: Engine): f64 {
  const problem = engine.problem;
  const verdict = engine.verdict;
  const point = verdict.point;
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
    const own = op && valued ? value(op, (primal ? point : verdict.partner) + offset) : 0;
    objective += own;
    if (primal) continue;
    const work = dot(point + offset, verdict.residuals + offset, block.size);
    if (op && block.has(Trait.Finite)) {
      combine(verdict.scratch, verdict.partner + offset, -1, verdict.residuals + offset, block.size);
      const change = value(op, verdict.scratch) - own;
      objective += change;
      fenchel += change + work;
    } else infeasibility += work;
  }
  verdict.objective = objective;
  let stationarity: f64 = 0;
  for (let at: usize = 0, end = bytes(problem.n); at < end; at += 8) {
    const slope = get(engine.metric.slopes, at);
    const residual = get(verdict.residuals, at);
    if (slope > 0) fenchel += (residual * residual) / (2 * slope);
    else stationarity += get(point, at) * residual;
  }
  return abs(stationarity) + abs(fenchel) + abs(infeasibility);
}

/** Judges `verdict.point` and `verdict.partner`. The dual side of `cross` must hold L a. */
export function judge(engine: Engine, cross: usize): void {
  const problem = engine.problem;
  const verdict = engine.verdict;
  const split = bytes(problem.n);
  dualRows(engine, cross);
  const pushing = primalRows(engine);
  const dualSize = largestRow(engine, 0, split, true);
  let primalSize = sqrt(0.0);
  for (let at: usize = 0; at < split; at += 8) {
    primalSize = max(primalSize, get(verdict.point, at) * get(verdict.point, at) * get(engine.metric.base, at));
  }
  primalSize = max(sqrt(primalSize), largestRow(engine, split, bytes(problem.size), false));
  if (verdict.judgedAt < 0) {
    if (!(verdict.primalReference > 0)) verdict.primalReference = primalSize;
    if (!(verdict.dualReference > 0)) verdict.dualReference = dualSize;
  }
  // Dual values that merely fade, as those of e⁻ˣ do, are no sign of a solution: there the reference does not count.
  const fading = verdict.restless || (pushing && primalSize > FLOOR * verdict.primalReference);
  const dualReference = fading ? 0 : verdict.dualReference;
  verdict.primal = worstRow(engine, problem.primalCount, problem.blockCount, primalSize, verdict.primalReference);
  verdict.dual = worstRow(engine, 0, problem.primalCount, dualSize, dualReference);
  if (verdict.restless && !(dualSize > 0)) verdict.dual = max(verdict.dual, 1);
  verdict.gap = 0;
  if (verdict.minimisation) {
    const gap = dualityGap(engine);
    const size = floor(primalSize * dualSize, max(primalSize, verdict.primalReference) * max(dualSize, dualReference));
    if (gap != 0) verdict.gap = gap / (abs(verdict.objective) + size);
  }
  verdict.error = max(max(verdict.primal, verdict.dual), verdict.gap);
  verdict.judgedAt = engine.iterations;
  verdict.magnitude = primalSize * sqrt(engine.metric.balance) + dualSize / sqrt(engine.metric.balance);
}
