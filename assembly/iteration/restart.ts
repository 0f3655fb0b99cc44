// Restarts: the only moments at which the metric adapts. They are finite in number, and acceleration ends with
// them, so the tail of every run is Algorithm 1 in a fixed metric.
import { bytes } from '../simd';
import { combine, copy, scale } from '../vector';
import { Engine, knob, Order } from './engine';
import { setAnchor } from './graph';
import { balanceWeights, commitWeights, rebalance, reweigh } from './metric';
import { liftState, loadPoint, readPoint } from './points';

export const MOST_RESTARTS = 1000;

export function restartDue(engine: Engine): bool {
  const metric = engine.metric;
  const age = engine.iterations - metric.restartedAt;
  if (age == 1) metric.restartResidual = engine.residual;
  if (age < <i32>(engine.order < Order.Lifted ? 20 : knob(engine, 10, 12)) || metric.restarts >= MOST_RESTARTS) return false;
  return (
    engine.residual <= knob(engine, 11, 0.2) * metric.restartResidual ||
    age >= min(knob(engine, 12, 0.2) * engine.iterations, engine.order < Order.Lifted ? knob(engine, 29, 200) : knob(engine, 10, 12))
  );
}

/** Returns whether the state was replaced; if not, the caller advances it. */
export function restart(engine: Engine): bool {
  const problem = engine.problem;
  const metric = engine.metric;
  metric.restarts++;
  metric.restartedAt = engine.iterations;
  // The forward operators may be gentler here than where they last forced short steps.
  if (problem.forwardCount) scale(metric.least, 0.5, metric.least, problem.n);
  if (engine.order < Order.Lifted) {
    if (engine.order == Order.Sequential) combine(engine.state, engine.state, 1, engine.move, engine.anderson.length);
    rebalance(engine);
    commitWeights(engine);
    copy(engine.verdict.point, engine.state, problem.size);
    loadPoint(engine, false);
    return true;
  }
  const dual = engine.cross;
  readPoint(engine);
  copy(dual, engine.verdict.partner, problem.n);
  copy(dual + bytes(problem.n), engine.verdict.point + bytes(problem.n), problem.m);
  if (engine.order == Order.Lifted) combine(dual, dual, 1, engine.after, problem.n);
  setAnchor(engine.graph, problem, engine.verdict.point, engine.verdict.partner);
  const changed = reweigh(engine, engine.output, dual);
  if (changed) commitWeights(engine);
  engine.anderson.reset();
  if (!changed && engine.order == Order.Lifted) return false;
  liftState(engine, dual);
  return changed;
}

/** Brings the weights in line with `least` and `caution`, after a step that proved too long. */
export function shorten(engine: Engine): void {
  if (engine.order < Order.Lifted) balanceWeights(engine);
  commitWeights(engine);
}
