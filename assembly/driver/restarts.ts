// Restarts, at which the metric adapts, and the recoveries from steps that were too long.
import { copy, scale } from '../base/vector';
import { resolveBlocks } from '../problem/blocks';
import { applyPrimalWeight } from '../scaling/primal-weight';
import { commitWeights } from '../scaling/weights';
import { Engine } from '../state/engine';
import { ask, Request } from '../state/method';
import { FAST_FALL, LONGEST_PERIOD, RESTART_SPACING, SUFFICIENT_FALL } from '../state/tuning';

export function restartDue(engine: Engine): bool {
  const metric = engine.metric;
  const iterations = engine.iterations;
  const age = iterations - metric.restartedAt;
  if (age == 1) metric.restartResidual = engine.residual;
  if (age < max(metric.period, iterations / RESTART_SPACING) || !metric.adapting) return false;
  // A restart is put off while the residual falls fast, but not if there are forward operators, whose steps can grow
  // again only at a restart.
  if (metric.coordinatewise)
    return engine.problem.explicitCount > 0 || !(engine.residual < FAST_FALL * engine.previous);
  return engine.residual <= SUFFICIENT_FALL * metric.restartResidual || age >= min(iterations / 5, LONGEST_PERIOD);
}

/** Adapts the metric. Returns whether the restart replaced the pending step, which must then not be taken. */
export function restart(engine: Engine): bool {
  const metric = engine.metric;
  metric.restarts++;
  metric.restartedAt = engine.iterations;
  // Let the steps grow again: the forward operators may vary more slowly here than where backtracking shortened them.
  if (engine.problem.forwardCount) scale(metric.least, metric.shortened ? 0.5 : 0.1, metric.least, engine.problem.n);
  metric.shortened = 0;
  return ask(Request.Restart, engine);
}

/** Brings the weights in line with `least` and `normEstimate`, after a step that proved too long. */
export function shorten(engine: Engine): void {
  engine.metric.shortened = 1;
  if (!engine.metric.coordinatewise) applyPrimalWeight(engine);
  commitWeights(engine);
}

/** Goes back to the last restart, with steps a tenth as long. */
function startOver(engine: Engine): void {
  const metric = engine.metric;
  scale(metric.least, 10, metric.weights, engine.problem.n);
  metric.restartedAt = engine.iterations;
  metric.restarts++;
  engine.keptMagnitude = 0;
  shorten(engine);
  ask(Request.Rewind, engine);
}

/**
 * For a state at which a forward operator is not finite. Projects x on the domain of A, as a resolvent with a tiny
 * step does, which takes it no farther from a solution. If that has failed once, starts over first.
 */
export function rescue(engine: Engine): void {
  const problem = engine.problem;
  if (engine.rescues > 1) startOver(engine);
  scale(engine.output, 1e-12, engine.metric.steps, problem.n);
  copy(engine.argument, engine.state, problem.n);
  resolveBlocks(problem, 0, problem.primalCount, engine.state, engine.argument, engine.output);
  engine.anderson.reset();
}
