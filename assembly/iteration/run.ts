// The loop: many iterations to a call, with results that do not depend on how a run is cut into calls.
import { activateAll } from './activate';
import { accelerate, retreat } from './anderson';
import { hasBlownUp } from './backtrack';
import { Engine, Order } from './engine';
import { leap } from './leap';
import { liftedStep, pairedStep } from './lifted';
import { isAdapting } from './metric';
import { enterDomain } from './points';
import { project } from './project';
import { restart, restartDue, shorten, startOver } from './restart';
import { Outcome, review } from './review';
import { sweep, sweepStep } from './sweep';

/** An extrapolation that raises the residual by more than this factor is undone. */
const SETBACK = 2;
/** While each iteration leaves less than this share of the residual, new weights are not worth a factorisation. */
const RUSH = 0.1;

/** Ends an iteration of the parallel order, once its blocks have been activated. */
export function conclude(engine: Engine): Outcome {
  project(engine);
  engine.iterations++;
  if (engine.metric.stale) shorten(engine);
  else if (!isFinite(engine.residual)) return Outcome.Diverged;
  const outcome = review(engine);
  if (outcome == Outcome.Running && !engine.plain && restartDue(engine)) restart(engine);
  return outcome;
}

/** Deals with whatever calls for more than the half-space step; returns whether it has thereby replaced the step. */
function intervene(engine: Engine): bool {
  const anderson = engine.anderson;
  const metric = engine.metric;
  if (engine.rescuedAt == engine.iterations) {
    if (engine.rescues > 1) startOver(engine);
    enterDomain(engine);
    return true;
  }
  const setback = anderson.extrapolated && !(engine.residual <= SETBACK * engine.accepted);
  if (setback) retreat(anderson, engine.state);
  const stale = metric.stale != 0;
  if (stale) shorten(engine);
  if (stale || setback) return true;
  const previous = engine.accepted;
  engine.accepted = engine.residual;
  engine.keptMagnitude = engine.magnitude + engine.residual * engine.residual;
  const rushing = engine.order == Order.Paired && engine.residual < RUSH * previous;
  if (!rushing && restartDue(engine) && restart(engine)) return true;
  if (!isAdapting(metric)) anderson.reset();
  return engine.order == Order.Paired && leap(engine, previous);
}

/**
 * The step is deferred to the start of the next iteration, so that the point stays readable between calls. Returns θ
 * where the sweep can take it within its own passes, and otherwise 0.
 */
function advance(engine: Engine): f64 {
  const anderson = engine.anderson;
  if (!engine.iterations || intervene(engine)) return 0;
  if (!anderson.memory && !engine.problem.forwardCount) return engine.theta;
  if (engine.order == Order.Sequential) sweepStep(engine, anderson.memory ? engine.move : engine.state);
  if (anderson.memory) accelerate(anderson, engine.state, engine.move, engine.residual);
  return 0;
}

function iterate(engine: Engine): Outcome {
  if (engine.order == Order.Parallel) {
    activateAll(engine);
    return conclude(engine);
  }
  const theta = advance(engine);
  if (engine.order == Order.Sequential) sweep(engine, theta);
  else if (engine.order == Order.Lifted) liftedStep(engine);
  else pairedStep(engine);
  engine.iterations++;
  if (hasBlownUp(engine)) engine.residual = Infinity;
  if (isFinite(engine.residual)) return review(engine);
  // An extrapolation or a step that was too long is undone.
  if (engine.anderson.extrapolated || engine.metric.stale) return Outcome.Running;
  // A forward operator may be undefined outside the variables' sets, or overflow far from the solution.
  const rescuable = engine.order != Order.Paired && engine.problem.forwardCount > 0;
  engine.rescues = engine.iterations == engine.rescuedAt + 1 ? engine.rescues + 1 : 1;
  engine.rescuedAt = engine.iterations;
  return rescuable && engine.rescues <= 2 ? Outcome.Running : Outcome.Diverged;
}

export function run(engine: Engine, count: i32): Outcome {
  for (; count > 0; count--) {
    const outcome = iterate(engine);
    if (outcome != Outcome.Running) return outcome;
  }
  return Outcome.Running;
}
