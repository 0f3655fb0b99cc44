// The metric of the orders that multiply by L: the base weights times one balance ω.
import { Product } from '../linear/map';
import { clamp } from '../resolvents/common';
import { bytes, get, set } from '../simd';
import { copy, scale } from '../vector';
import { Engine } from './engine';
import { couple } from './inclusion';
import { shiftBalance } from './metric';

/** Steps without a link grow eightfold at each restart, until the weight is this share of the base. */
const LEAST_RELIEF = 1e-9;
/**
 * Under strong convexity μ, primal weights that grow like μn/2 give an error of 1/n². That growth is enforced for
 * this many iterations, by when the movement of the iterates is a better guide.
 */
const ACCELERATED = 300;
/** Every coordinate counts as having moved by this share of itself, so that rounding noise does not steer ω. */
const STILL = 1e-12;
/** A dual block's share of ω stays within this factor of 1. */
const SHARES = 1e3;

/** The least slope of the primal operators, under the base weights; 0 unless all are strongly monotone. */
function convexity(engine: Engine): f64 {
  const metric = engine.metric;
  let least = Infinity;
  for (let at: usize = 0, end = bytes(engine.problem.n); at < end && least > 0; at += 8) {
    const slope = get(metric.slopes, at) / get(metric.base, at);
    if (slope < least) least = slope;
  }
  return least > 0 && least < Infinity ? least : 0;
}

/** Sets the primal weights from the dual ones, as equilibration does, so that |L| stays near 1 in the metric. */
function followShares(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const needed = engine.verdict.scratch;
  couple(problem, Product.AdjointSquares, needed, metric.weights);
  const factor = metric.caution * metric.caution;
  for (let at: usize = 0, end = bytes(problem.n); at < end; at += 8) {
    if (get(needed, at) > 0) set(metric.weights, at, factor * get(needed, at) + get(metric.curvature, at));
  }
}

/**
 * With several dual blocks, moves each one's share of ω halfway to |Δv_k|/|L_k Δx|, for their multipliers may be of
 * very different sizes. `squares` holds the squared changes of x and v.
 */
function reshare(engine: Engine, squares: usize): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const images = engine.verdict.terms;
  const base = metric.base;
  couple(problem, Product.Squares, images, squares);
  for (let index = problem.primalCount; index < problem.blockCount; index++) {
    const block = problem.block(index);
    let primal: f64 = 0;
    let dual: f64 = 0;
    for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
      primal += get(images, at) * get(base, at);
      dual += get(squares, at) / get(base, at);
    }
    const share = get(metric.shares, bytes(index));
    const wanted = sqrt(dual / primal) / metric.balance;
    if (wanted == wanted)
      set(metric.shares, bytes(index), clamp(sqrt(share * wanted), max(share / 3, 1 / SHARES), min(3 * share, SHARES)));
  }
}

export function balanceWeights(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  if (engine.iterations < ACCELERATED && problem.m) {
    metric.balance = max(metric.balance, 0.5 * (engine.iterations + 10) * convexity(engine));
  }
  // A block without links takes proximal or forward steps, which are best as long as `least` allows.
  const relief = max(1 / <f64>(1 << min(3 * metric.restarts, 30)), LEAST_RELIEF);
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const primal = block.linkCount ? metric.caution : relief;
    const factor =
      metric.balance *
      (index < problem.primalCount ? primal : (metric.shares ? get(metric.shares, bytes(index)) : 1) / metric.caution);
    scale(metric.weights + block.offset, factor, metric.base + block.offset, block.size);
  }
  if (metric.shares && metric.restarts) followShares(engine);
}

/** Moves ω halfway, in logarithm, to |Δv|/|Δx| since the last restart. */
export function rebalance(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const state = engine.state;
  const last = metric.lastPrimal;
  const base = metric.base;
  const split = bytes(problem.n);
  let primal: f64 = 0;
  let dual: f64 = 0;
  for (let at: usize = 0, end = bytes(problem.size); at < end; at += 8) {
    const change = abs(get(state, at) - get(last, at)) + STILL * abs(get(state, at));
    set(last, at, change * change);
    if (at < split) primal += change * change * get(base, at);
    else dual += (change * change) / get(base, at);
  }
  if (problem.m) shiftBalance(metric, sqrt(sqrt(dual / primal) / metric.balance));
  if (metric.shares) reshare(engine, last);
  copy(last, state, problem.size);
  balanceWeights(engine);
}
