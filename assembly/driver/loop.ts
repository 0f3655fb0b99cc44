// The loop: many iterations to a call, with results that do not depend on how a run is cut into calls.
import { retreat } from '../methods/anderson';
import { hasBlownUp } from '../scaling/backtracking';
import { Engine, Outcome, Readiness } from '../state/engine';
import { ask, Request } from '../state/method';
import { SETBACK } from '../state/tuning';
import { check, checkWhenReady } from './checks';
import { rescue, restart, restartDue, shorten } from './restarts';

/** Ends an iteration whose step has moved the state. */
export function conclude(engine: Engine): Outcome {
  engine.iterations++;
  if (engine.readiness != Readiness.None) return checkWhenReady(engine);
  if (engine.metric.stale) shorten(engine);
  else if (!isFinite(engine.residual)) return Outcome.Diverged;
  const outcome = check(engine);
  if (outcome == Outcome.Running && !engine.plain && restartDue(engine)) restart(engine);
  return outcome;
}

/** Ends an iteration whose step waits for the next one, so that its point stays readable between calls. */
function concludeDeferred(engine: Engine): Outcome {
  engine.iterations++;
  if (hasBlownUp(engine)) engine.residual = Infinity;
  if (isFinite(engine.residual)) return check(engine);
  // An extrapolation or a step that was too long is undone.
  if (engine.anderson.extrapolated || engine.metric.stale) return Outcome.Running;
  // A forward operator may be undefined outside the variables' sets, or overflow far from the solution.
  engine.rescues = engine.iterations == engine.rescuedAt + 1 ? engine.rescues + 1 : 1;
  engine.rescuedAt = engine.iterations;
  return engine.problem.explicitCount && engine.rescues <= 2 ? Outcome.Running : Outcome.Diverged;
}

/** Takes the deferred step, unless a safeguard or a restart replaces it. */
function advance(engine: Engine): void {
  const anderson = engine.anderson;
  const metric = engine.metric;
  if (engine.rescuedAt == engine.iterations) return rescue(engine);
  const setback = anderson.extrapolated && !(engine.residual <= SETBACK * engine.accepted);
  if (setback) retreat(anderson, engine.state);
  if (metric.stale) return shorten(engine);
  if (setback) return;
  engine.previous = engine.accepted;
  engine.accepted = engine.residual;
  engine.keptMagnitude = engine.magnitude + engine.residual * engine.residual;
  if (restartDue(engine) && restart(engine)) return;
  // Extrapolation and line searches need a history, so they end with the restarts.
  if (!metric.adapting) anderson.reset();
  ask(Request.Advance, engine);
}

export function run(engine: Engine, count: i32): Outcome {
  let outcome = Outcome.Running;
  for (; count > 0 && outcome == Outcome.Running; count--) {
    if (engine.deferred && engine.iterations && !engine.paused) advance(engine);
    engine.paused = 0;
    ask(Request.Step, engine);
    if (engine.paused) break;
    outcome = engine.deferred ? concludeDeferred(engine) : conclude(engine);
  }
  return outcome;
}
