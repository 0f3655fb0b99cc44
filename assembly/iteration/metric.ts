// The metric: a weight ρ for each coordinate, in units of dual per primal. A resolvent's step is 1/ρ on either
// side, so γ = 1/ρ and σ = ρ. Nothing is ever rescaled: data and iterates stay in the user's units.
import { bytes, get, set } from '../simd';
import { copy } from '../vector';
import { Engine, knob, Order } from './engine';
import { refactorise } from './graph';
import { poolBlocks, resolveBlocks, Trait } from './inclusion';

/** Entries of `slopes` for coordinates on which the operator is not affine, and for those that it pins. */
export const CURVED: f64 = -1;
export const PINNED: f64 = Infinity;

@unmanaged
export class Metric {
  weights: usize;
  steps: usize;
  /** The weights that equilibrate L. */
  base: usize;
  /** About the diagonal of the affine operators' matrices. */
  curvature: usize;
  /** The least weights that the forward operators allow. */
  least: usize;
  /** The operator's slope on each coordinate where it is affine. */
  slopes: usize;
  /** Primal and dual values at the last restart. */
  lastPrimal: usize;
  lastDual: usize;
  /** 1 when `least` or `caution` has changed and the weights have not followed. */
  stale: i32;
  restarts: i32;
  /** The iteration and the residual at the last restart. */
  restartedAt: i32;
  restartResidual: f64;
  /** ω, the factor on all base weights that balances primal and dual progress. */
  balance: f64;
  /** The factor by which both steps are shortened to respect |L|. */
  caution: f64;
  /** Residuals below this are rounding noise. */
  noise: f64;
}

/** Weights of free and of pinned coordinates in the lifted orders, relative to base weights. */
const FREE_WEIGHT = 1e-6;
const PINNED_WEIGHT = 1e3;

function clamp(value: f64, low: f64, high: f64): f64 {
  return min(max(value, low), high);
}

/** Makes `weights` usable: within `least`, tied as the resolvents require, and factorised. */
export function commitWeights(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const weights = metric.weights;
  const steps = metric.steps;
  const split = bytes(problem.n);
  const end = bytes(problem.size);
  for (let at: usize = 0; at < split; at += 8) set(weights, at, max(get(weights, at), get(metric.least, at)));
  poolBlocks(problem, weights);
  for (let at: usize = 0; at < end; at += 8) set(steps, at, 1 / get(weights, at));
  metric.stale = 0;
  if (engine.order >= Order.Lifted) refactorise(engine.graph, problem, weights, steps);
  const anderson = engine.anderson;
  anderson.reset();
  if (!anderson.memory) return;
  copy(anderson.metric, weights, problem.size);
  if (engine.order == Order.Sequential) copy(anderson.metric + split, steps + split, problem.m);
  if (engine.order == Order.Lifted) copy(anderson.metric + end, steps, problem.size);
}

/** The least slope of the primal operators, under the base weights; 0 unless all are strongly monotone. */
function convexity(engine: Engine): f64 {
  const metric = engine.metric;
  let least = Infinity;
  for (let at: usize = 0, end = bytes(engine.problem.n); at < end && least > 0; at += 8) {
    least = min(least, get(metric.slopes, at) / get(metric.base, at));
  }
  return least > 0 && least < Infinity ? least : 0;
}

/** Weights for the orders that apply L: the base ones, balanced and shortened. */
export function balanceWeights(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const age = min(engine.iterations + 10, <i32>knob(engine, 28, 300));
  if (engine.iterations < <i32>knob(engine, 28, 300)) metric.balance = max(metric.balance, knob(engine, 27, 0.5) * age * convexity(engine));
  // A block without links takes proximal or forward steps, which are best as long as `least` allows.
  const relief = max(NativeMath.scalbn(1, -3 * metric.restarts), FREE_WEIGHT);
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const primal = block.linkCount ? metric.caution : relief;
    const factor = metric.balance * (index < problem.primalCount ? primal : 1 / metric.caution);
    for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
      set(metric.weights, at, factor * get(metric.base, at));
    }
  }
}

/** The lifted orders' weight for a coordinate on which the operator is affine: its slope, as near as is safe. */
export function affineWeight(engine: Engine, at: usize): f64 {
  const metric = engine.metric;
  const base = metric.balance * get(metric.base, at);
  const slope = get(metric.slopes, at);
  if (slope == PINNED) return knob(engine, 0, PINNED_WEIGHT) * base;
  return slope > 0 ? clamp(slope, 1e-10 * base, 1e10 * base) : knob(engine, 1, FREE_WEIGHT) * base;
}

/** A coordinate's first weight in the lifted orders. */
export function firstWeight(engine: Engine, at: usize): f64 {
  const metric = engine.metric;
  return get(metric.slopes, at) == CURVED ? metric.balance * get(metric.base, at) : affineWeight(engine, at);
}

export function liftWeights(engine: Engine): void {
  for (let at: usize = 0, end = bytes(engine.problem.size); at < end; at += 8) {
    set(engine.metric.weights, at, firstWeight(engine, at));
  }
}

/** Moves ω halfway, in logarithm, to |Δv|/|Δx| since the last restart. */
export function rebalance(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const split = bytes(problem.n);
  let primal: f64 = 0;
  let dual: f64 = 0;
  for (let at: usize = 0, end = bytes(problem.size); at < end; at += 8) {
    const change = get(engine.state, at) - get(metric.lastPrimal, at);
    if (at < split) primal += change * change * get(metric.base, at);
    else dual += (change * change) / get(metric.base, at);
  }
  copy(metric.lastPrimal, engine.state, problem.size);
  if (primal + dual > 0 && problem.m) {
    metric.balance *= sqrt(clamp((knob(engine, 22, 1) * sqrt(dual / primal)) / metric.balance, 1e-4, 1e4));
  }
  balanceWeights(engine);
}

/**
 * Moves each weight toward the secant slope |Δdual|/|Δprimal| of its operator since the last restart: up where
 * the coordinate rests on a kink or a bound, down where it moves freely. Uses up `dual`; returns whether the
 * weights changed enough to be worth a factorisation.
 */
export function reweigh(engine: Engine, primal: usize, dual: usize): bool {
  const problem = engine.problem;
  const metric = engine.metric;
  const weights = metric.weights;
  const end = bytes(problem.size);
  const moved = metric.lastPrimal;
  const pushed = metric.lastDual;
  let primalSize: f64 = 0;
  let dualSize: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) {
    const dx = get(primal, at) - get(moved, at);
    const dv = get(dual, at) - get(pushed, at);
    set(moved, at, dx * dx * get(weights, at));
    set(pushed, at, dv * dv * get(metric.steps, at));
    primalSize += get(primal, at) * get(primal, at) * get(metric.base, at);
    dualSize += (get(dual, at) * get(dual, at)) / get(metric.base, at);
  }
  if (knob(engine, 30, 0.3) > 0 && engine.order == Order.Paired) {
    const radius = knob(engine, 30, 0.3) * engine.residual / (knob(engine, 31, 0) > 0 ? sqrt(sqrt(<f64>problem.size)) : 1);
    const u = engine.verdict.scratch;
    const high = engine.verdict.terms;
    const low = engine.verdict.residuals;
    for (let at: usize = 0; at < end; at += 8) set(u, at, get(engine.argument, at) + radius * sqrt(get(metric.steps, at)));
    resolveBlocks(problem, 0, problem.blockCount, high, u, metric.steps);
    for (let at: usize = 0; at < end; at += 8) set(u, at, get(engine.argument, at) - radius * sqrt(get(metric.steps, at)));
    resolveBlocks(problem, 0, problem.blockCount, low, u, metric.steps);
    const keep = knob(engine, 32, 0);
    for (let index = 0; index < problem.blockCount; index++) if (problem.block(index).has(Trait.Separable))
    for (let at = problem.block(index).offset, last = at + bytes(problem.block(index).size); at < last; at += 8) {
      const dx = (get(high, at) - get(low, at)) * sqrt(get(weights, at));
      const dv = 2 * radius - dx;
      set(moved, at, keep * get(moved, at) + dx * dx);
      set(pushed, at, keep * get(pushed, at) + dv * dv);
    }
  }
  poolBlocks(problem, moved);
  poolBlocks(problem, pushed);
  if (primalSize > 0 && dualSize > 0) {
    const ratio = clamp(sqrt(dualSize / primalSize) / metric.balance, 1e-2, 1e2);
    metric.balance *= knob(engine, 2, 1) == 1 ? ratio : sqrt(ratio);
  }
  const stride = knob(engine, 3, 10);
  const span = knob(engine, 4, 1e6);
  let material = false;
  for (let at: usize = 0; at < end; at += 8) {
    const weight = get(weights, at);
    const base = metric.balance * get(metric.base, at);
    let next = weight;
    if (get(metric.slopes, at) != CURVED) {
      next = affineWeight(engine, at);
      if (get(metric.slopes, at) == 0) next = clamp(weight / stride, min(next, base / span), next);
      if (get(metric.slopes, at) == PINNED) next = clamp(weight * stride, next, base * knob(engine, 5, span));
    } else if (get(moved, at) + get(pushed, at) > 0) {
      next = clamp(
        weight * clamp(sqrt(get(pushed, at) / get(moved, at)), 1 / stride, stride),
        base / span,
        base * span,
      );
    }
    next = max(next, get(metric.least, at));
    if (next > 2 * weight || 2 * next < weight) material = true;
    set(moved, at, next);
  }
  if (material) copy(weights, moved, problem.size);
  copy(moved, primal, problem.size);
  copy(pushed, dual, problem.size);
  return material;
}
