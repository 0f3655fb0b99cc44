// One iteration of the primal-dual method. Dual blocks read w = L a − r, so that
//   p* = (x − a)/γ + Lᵀ(e* − v) + F a − F x        e = (v − e*)/σ
// and the step U − θGt moves v along e* − v. Lᵀv follows without a product, and is kept after U: (x, v, Lᵀv).
import { add, bytes, div, get, get2, mul, set, set2, splat, sub, total } from '../../base/simd';
import { combine, scale } from '../../base/vector';
import { Product } from '../../linear/map';
import { applyForwards, couple, coupleBlocks, resolveBlocks } from '../../problem/blocks';
import { ALL_ROLES, Trait } from '../../problem/inclusion';
import { backtrack } from '../../scaling/backtracking';
import { CONTRACTION, CONTRACTION_BESIDE_L, MOST_RELAXATION, OVER_RELAXATION } from '../../state/tuning';
import { PrimalDual } from './record';
import { stencilHalf } from './stencil';

/** Steps x and Lᵀv by θ, then argument ← x + γ (s − Lᵀv − F x). */
function primalArgument(engine: PrimalDual, theta: f64, forwards: usize): void {
  const end = bytes(engine.problem.n);
  const x = engine.state;
  const adjoint = x + bytes(engine.problem.size);
  const constant = engine.problem.constant;
  const steps = engine.metric.steps;
  const argument = engine.argument;
  const move = engine.move;
  const cross = engine.cross;
  const thetas = splat(theta);
  const stepping = theta != 0;
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    let from = get2(x, at);
    let slope = get2(adjoint, at);
    if (stepping) {
      set2(x, at, (from = add(from, mul(thetas, get2(move, at)))));
      set2(adjoint, at, (slope = add(slope, mul(thetas, sub(get2(cross, at), slope)))));
    }
    slope = add(slope, get2(constant, at));
    if (forwards) slope = add(slope, get2(forwards, at));
    set2(argument, at, sub(from, mul(get2(steps, at), slope)));
  }
  if (at >= end) return;
  if (stepping) {
    set(x, at, get(x, at) + theta * get(move, at));
    set(adjoint, at, get(adjoint, at) + theta * (get(cross, at) - get(adjoint, at)));
  }
  const slope = get(adjoint, at) + get(constant, at) + (forwards ? get(forwards, at) : 0);
  set(argument, at, get(x, at) - get(steps, at) * slope);
}

/** Steps v by θ, then argument ← L a − r + v/σ. */
function dualArgument(engine: PrimalDual, theta: f64, at: usize, end: usize): void {
  const v = engine.state;
  const point = engine.point;
  const cross = engine.cross;
  const constant = engine.problem.constant;
  const steps = engine.metric.steps;
  const argument = engine.argument;
  const thetas = splat(theta);
  const stepping = theta != 0;
  for (; at + 8 < end; at += 16) {
    let from = get2(v, at);
    if (stepping) set2(v, at, (from = add(from, mul(thetas, sub(get2(point, at), from)))));
    set2(argument, at, add(sub(get2(cross, at), get2(constant, at)), mul(get2(steps, at), from)));
  }
  if (at >= end) return;
  if (stepping) set(v, at, get(v, at) + theta * (get(point, at) - get(v, at)));
  set(argument, at, get(cross, at) - get(constant, at) + get(steps, at) * get(v, at));
}

/** e* ← σ (argument − b); returns |e* − v|² in the metric. */
function dualPoint(engine: PrimalDual, at: usize, end: usize): f64 {
  const v = engine.state;
  const weights = engine.metric.weights;
  const argument = engine.argument;
  const b = engine.output;
  const point = engine.point;
  let squares = splat(0);
  for (; at + 8 < end; at += 16) {
    const dual = mul(get2(weights, at), sub(get2(argument, at), get2(b, at)));
    const change = sub(dual, get2(v, at));
    set2(point, at, dual);
    squares = add(squares, div(mul(change, change), get2(weights, at)));
  }
  if (at >= end) return total(squares);
  set(point, at, get(weights, at) * (get(argument, at) - get(b, at)));
  const last = get(point, at) - get(v, at);
  return total(squares) + (last * last) / get(weights, at);
}

/** Steps dual blocks `first` to `end` by θ, and sets their L a, `argument` and b. */
function resolveDuals(engine: PrimalDual, theta: f64, first: i32, end: i32): void {
  const problem = engine.problem;
  coupleBlocks(problem, Product.Apply, first, end, engine.cross, engine.point);
  dualArgument(engine, theta, problem.boundary(first), problem.boundary(end));
  resolveBlocks(problem, first, end, engine.output, engine.argument, engine.metric.steps);
}

/** Steps v by θ and sets e*; returns |e* − v|² in the metric. */
function dualHalf(engine: PrimalDual, theta: f64): f64 {
  const problem = engine.problem;
  let squares: f64 = 0;
  for (let first = problem.primalCount; first < problem.blockCount; first++) {
    let end = problem.stencils ? first : problem.blockCount;
    while (end < problem.blockCount && !problem.block(end).has(Trait.Stencil)) end++;
    if (end > first) {
      resolveDuals(engine, theta, first, end);
      squares += dualPoint(engine, problem.boundary(first), problem.boundary(end));
    }
    if (end < problem.blockCount) squares += stencilHalf(engine, problem.block(end), theta);
    first = end;
  }
  return squares;
}

/** Writes what the stencils' fused pass leaves out, and the termination test needs. */
export function completeStencils(engine: PrimalDual): void {
  const problem = engine.problem;
  for (let index = problem.primalCount; problem.stencils && index < problem.blockCount; index++) {
    if (problem.block(index).has(Trait.Stencil)) resolveDuals(engine, 0, index, index + 1);
  }
}

/** Sets θ, and the primal side of `move` to −γp*. `dualSquares` is the dual side's share of Δ and of τ. */
function halfSpace(engine: PrimalDual, dualSquares: f64, forwardChange: usize): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const end = bytes(problem.n);
  const tail = bytes(problem.size);
  const x = engine.state;
  const a = engine.point;
  const cross = engine.cross;
  const move = engine.move;
  const weights = metric.weights;
  const steps = metric.steps;
  let squares = splat(0);
  let couplings = splat(0);
  let depths = splat(0);
  let norms = splat(0);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    const gap = sub(get2(x, at), get2(a, at));
    const change = sub(get2(cross, at), get2(x + tail, at));
    const own = mul(get2(weights, at), gap);
    let normal = add(own, change);
    if (forwardChange) normal = add(normal, get2(forwardChange, at));
    const direction = mul(get2(steps, at), normal);
    set2(move, at, f64x2.neg(direction));
    squares = add(squares, mul(gap, own));
    couplings = add(couplings, mul(mul(change, change), get2(steps, at)));
    depths = add(depths, mul(gap, normal));
    norms = add(norms, mul(direction, normal));
  }
  let primalSquares = total(squares);
  let coupling = total(couplings);
  let delta = dualSquares + total(depths);
  let tau = dualSquares + total(norms);
  if (at < end) {
    const gap = get(x, at) - get(a, at);
    const change = get(cross, at) - get(x + tail, at);
    const normal = get(weights, at) * gap + change + (forwardChange ? get(forwardChange, at) : 0);
    set(move, at, -get(steps, at) * normal);
    primalSquares += get(weights, at) * gap * gap;
    coupling += change * change * get(steps, at);
    delta += gap * normal;
    tau += get(steps, at) * normal * normal;
  }
  // Δ ≥ τ/2 while |Lᵀ(e* − v)| ≤ |e* − v| in the metric. That fails only while |L| > 1 there, so finitely often.
  const excess = sqrt(coupling / (dualSquares + 0.01 * primalSquares));
  if (excess > 1 && coupling > metric.noise * metric.noise) {
    metric.normEstimate *= min(1.1 * excess, 10);
    metric.stale = 1;
  }
  // A constant θ makes the step piecewise affine in U, which Anderson acceleration relies on.
  const wanted = engine.relaxation * (engine.anderson.memory ? 1 : OVER_RELAXATION);
  engine.theta = delta > 0 ? min(wanted, (MOST_RELAXATION * delta) / tau) : 0;
  engine.residual = sqrt(tau);
}

/** out ← keep·u + θ (target − u) */
function approach(out: usize, keep: f64, u: usize, theta: f64, target: usize, size: i32): void {
  const end = bytes(size);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    const from = get2(u, at);
    set2(out, at, add(mul(splat(keep), from), mul(splat(theta), sub(get2(target, at), from))));
  }
  if (at < end) set(out, at, keep * get(u, at) + theta * (get(target, at) - get(u, at)));
}

/** Takes the step −θGt if `out` is the state; if it is `move`, writes the step there. */
export function takeStep(engine: PrimalDual, out: usize): void {
  const problem = engine.problem;
  const state = engine.state;
  const theta = engine.theta;
  const split = bytes(problem.n);
  const tail = bytes(problem.size);
  const keep: f64 = out == state ? 1 : 0;
  if (keep) combine(state, state, theta, engine.move, problem.n);
  else if (theta != 1) scale(out, theta, out, problem.n);
  approach(out + split, keep, state + split, theta, engine.point + split, problem.m);
  approach(out + tail, keep, state + tail, theta, engine.cross, problem.n);
}

/** The first half of an iteration, which leaves a in `point`. With θ = 0 it changes nothing else that lasts. */
export function primalHalf(engine: PrimalDual, theta: f64): void {
  const problem = engine.problem;
  const forwards = problem.forwardCount > 0;
  if (forwards) applyForwards(problem, ALL_ROLES, engine.before, engine.state);
  primalArgument(engine, theta, forwards ? engine.before : 0);
  resolveBlocks(problem, 0, problem.primalCount, engine.point, engine.argument, engine.metric.steps);
}

/** An iteration. A nonzero θ is the last one's step, still to be taken: not where forward operators read x first. */
export function primalDualStep(engine: PrimalDual, theta: f64): void {
  const problem = engine.problem;
  const forwards = problem.forwardCount > 0;
  primalHalf(engine, theta);
  const dualSquares = dualHalf(engine, theta);
  couple(problem, Product.Adjoint, engine.cross, engine.point);
  if (forwards) {
    applyForwards(problem, ALL_ROLES, engine.after, engine.point);
    backtrack(
      engine,
      problem.m ? CONTRACTION_BESIDE_L : CONTRACTION,
      0,
      problem.n,
      engine.state,
      engine.point,
      engine.before,
      engine.after,
    );
    combine(engine.before, engine.after, -1, engine.before, problem.n);
  }
  halfSpace(engine, dualSquares, forwards ? engine.before : 0);
}
