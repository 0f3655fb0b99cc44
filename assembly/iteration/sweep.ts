// The sequential order. Dual blocks read w = L a − r, so that
//   p* = (x − a)/γ + Lᵀ(e* − v) + F a − F x        e = (v − e*)/σ
// and the step U − θGt moves v along e* − v. Lᵀv follows without a product, and is kept after U: (x, v, Lᵀv).
import { Product } from '../linear/map';
import { add, bytes, div, get, get2, mul, set, set2, splat, sub, total } from '../simd';
import { combine, scale } from '../vector';
import { backtrack } from './backtrack';
import { Engine } from './engine';
import { ALL_ROLES, applyForwards, couple, resolveBlocks } from './inclusion';

const MOST_RELAXATION = 1.95;
const UNACCELERATED_THETA = 1.8;

/** argument ← x + γ (s − Lᵀv − F x) */
function primalArgument(engine: Engine, forwards: usize): void {
  const end = bytes(engine.problem.n);
  const x = engine.state;
  const adjoint = x + bytes(engine.problem.size);
  const constant = engine.problem.constant;
  const steps = engine.metric.steps;
  const argument = engine.argument;
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    let slope = add(get2(adjoint, at), get2(constant, at));
    if (forwards) slope = add(slope, get2(forwards, at));
    set2(argument, at, sub(get2(x, at), mul(get2(steps, at), slope)));
  }
  if (at >= end) return;
  const slope = get(adjoint, at) + get(constant, at) + (forwards ? get(forwards, at) : 0);
  set(argument, at, get(x, at) - get(steps, at) * slope);
}

/** argument ← L a − r + v/σ */
function dualArgument(engine: Engine): void {
  const end = bytes(engine.problem.size);
  const v = engine.state;
  const cross = engine.cross;
  const constant = engine.problem.constant;
  const steps = engine.metric.steps;
  const argument = engine.argument;
  let at = bytes(engine.problem.n);
  for (; at + 8 < end; at += 16) {
    set2(argument, at, add(sub(get2(cross, at), get2(constant, at)), mul(get2(steps, at), get2(v, at))));
  }
  if (at < end) set(argument, at, get(cross, at) - get(constant, at) + get(steps, at) * get(v, at));
}

/** e* ← σ (argument − b); returns |e* − v|² in the metric. */
function dualPoint(engine: Engine): f64 {
  const end = bytes(engine.problem.size);
  const v = engine.state;
  const weights = engine.metric.weights;
  const argument = engine.argument;
  const b = engine.output;
  const point = engine.point;
  let squares = splat(0);
  let at = bytes(engine.problem.n);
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

/** Sets θ, and the primal side of `move` to −γp*. `dualSquares` is the dual side's share of Δ and of τ. */
function halfSpace(engine: Engine, dualSquares: f64, forwardChange: usize): void {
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
    metric.caution *= min(1.1 * excess, 10);
    metric.stale = 1;
  }
  // A constant θ makes the step piecewise affine in U, which Anderson acceleration relies on.
  const wanted = engine.relaxation * (engine.anderson.memory ? 1 : UNACCELERATED_THETA);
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
export function sweepStep(engine: Engine, out: usize): void {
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

/** The first half of an iteration, which leaves a in `point` and changes nothing else that lasts. */
export function sweepPrimal(engine: Engine): void {
  const problem = engine.problem;
  const forwards = problem.forwardCount > 0;
  if (forwards) applyForwards(problem, ALL_ROLES, engine.before, engine.state);
  primalArgument(engine, forwards ? engine.before : 0);
  resolveBlocks(problem, 0, problem.primalCount, engine.point, engine.argument, engine.metric.steps);
}

export function sweep(engine: Engine): void {
  const problem = engine.problem;
  const steps = engine.metric.steps;
  const forwards = problem.forwardCount > 0;
  sweepPrimal(engine);
  couple(problem, Product.Apply, engine.cross, engine.point);
  dualArgument(engine);
  resolveBlocks(problem, problem.primalCount, problem.blockCount, engine.output, engine.argument, steps);
  const dualSquares = dualPoint(engine);
  couple(problem, Product.Adjoint, engine.cross, engine.point);
  if (forwards) {
    applyForwards(problem, ALL_ROLES, engine.after, engine.point);
    backtrack(engine, 0, problem.n, engine.state, engine.point, engine.before, engine.after);
    combine(engine.before, engine.after, -1, engine.before, problem.n);
  }
  halfSpace(engine, dualSquares, forwards ? engine.before : 0);
}
