// The metric: a weight ρ for each coordinate, in units of dual per primal. A resolvent's step is 1/ρ on either
// side, so γ = 1/ρ and σ = ρ. Nothing is ever rescaled: data and iterates stay in the user's units.
import { clamp } from '../resolvents/common';
import { bytes, get, set } from '../simd';
import { copy, invert } from '../vector';
import { Engine, Order } from './engine';
import { refactorise } from './graph';
import { poolBlocks, Trait } from './inclusion';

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
  /** For each dual block, a factor on ω; null when there is one such block. */
  shares: usize;
  /** Primal and dual values at the last restart. */
  lastPrimal: usize;
  lastDual: usize;
  /** 1 when `least` or `caution` has changed and the weights have not followed. */
  stale: i32;
  /** 1 when a step has proved too long since the last restart. */
  shortened: i32;
  /** 1 when an earlier run adapted the weights. */
  inherited: i32;
  restarts: i32;
  /** The least number of iterations between restarts. */
  period: i32;
  /** The iteration at which a lifted order next gives up its adapted weights. */
  forgetAt: i32;
  /** The iteration and the residual at the last restart. */
  restartedAt: i32;
  restartResidual: f64;
  /** ω, the factor on all base weights that balances primal and dual progress. */
  balance: f64;
  /** The survey's guess at ω. */
  firstBalance: f64;
  /** The factor by which both steps are shortened to respect |L|. */
  caution: f64;
  /** Residuals below this are rounding noise. */
  noise: f64;
}

const MOST_RESTARTS = 600;

export function isAdapting(metric: Metric): bool {
  return metric.restarts < MOST_RESTARTS;
}

/** Multiplies ω by `factor`. A problem without a solution would drive it to overflow, so it has limits. */
export function shiftBalance(metric: Metric, factor: f64): void {
  if (factor != factor) return;
  metric.balance = clamp(
    metric.balance * clamp(factor, 1e-2, 1e2),
    1e-15 * metric.firstBalance,
    1e15 * metric.firstBalance,
  );
}

/** Raises weights to `least`; in a block whose steps are tied, to the greatest of it. */
function enforceLeast(engine: Engine): void {
  const problem = engine.problem;
  const weights = engine.metric.weights;
  const least = engine.metric.least;
  for (let index = 0; index < problem.primalCount; index++) {
    const block = problem.block(index);
    const end = block.offset + bytes(block.size);
    let common: f64 = 0;
    for (let at = block.offset; block.has(Trait.Tied) && at < end; at += 8) common = max(common, get(least, at));
    for (let at = block.offset; at < end; at += 8) set(weights, at, max(get(weights, at), max(common, get(least, at))));
  }
}

/** Makes `weights` usable: within `least`, tied as the resolvents require, and factorised. */
export function commitWeights(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const weights = metric.weights;
  const steps = metric.steps;
  const split = bytes(problem.n);
  const end = bytes(problem.size);
  poolBlocks(problem, weights);
  if (problem.forwardCount) enforceLeast(engine);
  invert(steps, weights, problem.size);
  metric.stale = 0;
  if (engine.order >= Order.Lifted) refactorise(engine.graph, problem, weights, steps);
  const anderson = engine.anderson;
  anderson.reset();
  if (!anderson.memory) return;
  copy(anderson.metric, weights, problem.size);
  if (engine.order == Order.Sequential) copy(anderson.metric + split, steps + split, problem.m);
  if (engine.order == Order.Lifted) copy(anderson.metric + end, steps, problem.size);
}
