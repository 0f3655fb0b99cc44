// Restarts: the only moments at which the metric adapts. They are finite in number, and extrapolation ends with
// them, so the tail of every run is Algorithm 1 in a fixed metric.
import { Product } from '../linear/map';
import { bytes } from '../simd';
import { combine, copy, scale } from '../vector';
import { balanceWeights, rebalance } from './balance';
import { Engine, Order } from './engine';
import { setAnchor } from './graph';
import { couple } from './inclusion';
import { commitWeights, isAdapting, shiftBalance } from './metric';
import { liftState, readPoint } from './points';
import { liftWeights, reweigh } from './reweigh';
import { sweepStep } from './sweep';

/** The orders that multiply by L restart once the residual has fallen to this share, or after this many iterations. */
const SUFFICIENT_FALL = 0.2;
const LONGEST_PERIOD = 200;
/** Adapted weights can hold a run on a wrong active set, so they are given up at this iteration and each doubling. */
export const FIRST_FORGETTING = 500;

export function restartDue(engine: Engine): bool {
  const metric = engine.metric;
  const iterations = engine.iterations;
  const age = iterations - metric.restartedAt;
  if (age == 1) metric.restartResidual = engine.residual;
  if (age < max(metric.period, iterations / 64) || !isAdapting(metric)) return false;
  if (engine.order >= Order.Lifted || engine.residual <= SUFFICIENT_FALL * metric.restartResidual) return true;
  return age >= min(iterations / 5, LONGEST_PERIOD);
}

function restartProducts(engine: Engine): void {
  const problem = engine.problem;
  const state = engine.state;
  if (engine.order == Order.Sequential) {
    sweepStep(engine, state);
    couple(problem, Product.Adjoint, state + bytes(problem.size), state);
  }
  rebalance(engine);
  commitWeights(engine);
}

/** Takes up from the blocks' own point, which becomes the anchor. */
function restartLifted(engine: Engine): bool {
  const problem = engine.problem;
  const metric = engine.metric;
  const verdict = engine.verdict;
  const dual = engine.cross;
  readPoint(engine);
  copy(dual, verdict.partner, problem.n);
  copy(dual + bytes(problem.n), verdict.point + bytes(problem.n), problem.m);
  if (engine.order == Order.Lifted) combine(dual, dual, 1, engine.after, problem.n);
  setAnchor(engine.graph, problem, verdict.point, verdict.partner);
  let changed = reweigh(engine, engine.output, dual);
  if (engine.iterations >= metric.forgetAt) {
    // Each fresh start tries another balance: higher, lower, the same.
    const turn = (31 - clz(metric.forgetAt / FIRST_FORGETTING)) % 3;
    shiftBalance(metric, turn == 0 ? 100 : turn == 1 ? 0.01 : 1);
    metric.forgetAt = 2 * min(metric.forgetAt, 1 << 29);
    liftWeights(engine);
    engine.keptMagnitude = 0;
    changed = true;
  }
  if (changed) commitWeights(engine);
  engine.anderson.reset();
  // A paired state is measured from the anchor, so it moves with it; the step from it still holds.
  if (changed || engine.order == Order.Paired) liftState(engine, dual);
  return changed;
}

/** Returns whether `move` is used up; if not, the caller advances the state by it. */
export function restart(engine: Engine): bool {
  const metric = engine.metric;
  metric.restarts++;
  metric.restartedAt = engine.iterations;
  // The forward operators may be gentler here than where they last forced short steps.
  if (engine.problem.forwardCount) scale(metric.least, metric.shortened ? 0.5 : 0.1, metric.least, engine.problem.n);
  metric.shortened = 0;
  if (engine.order >= Order.Lifted) return restartLifted(engine);
  restartProducts(engine);
  return true;
}

/** Brings the weights in line with `least` and `caution`, after a step that proved too long. */
export function shorten(engine: Engine): void {
  engine.metric.shortened = 1;
  if (engine.order < Order.Lifted) balanceWeights(engine);
  commitWeights(engine);
}

/** Goes back to the last restart, with steps a tenth as long. */
export function startOver(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  scale(metric.least, 10, metric.weights, problem.n);
  metric.restartedAt = engine.iterations;
  metric.restarts++;
  engine.keptMagnitude = 0;
  shorten(engine);
  if (engine.order == Order.Lifted) return liftState(engine, metric.lastDual);
  copy(engine.state, metric.lastPrimal, problem.size);
  couple(problem, Product.Adjoint, engine.state + bytes(problem.size), engine.state);
}
