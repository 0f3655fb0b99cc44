// The loop: many iterations to a call, with results that do not depend on how a run is cut into calls.
import { Product } from '../linear/map';
import { bytes, get, set } from '../simd';
import { copy, fill } from '../vector';
import { activateAll } from './activate';
import { accelerate, retreat } from './anderson';
import { hasBlownUp } from './backtrack';
import { balanceWeights } from './balance';
import { Engine, Order } from './engine';
import { couple, poolBlocks } from './inclusion';
import { leap } from './leap';
import { liftedStep, pairedStep } from './lifted';
import { commitWeights, isAdapting } from './metric';
import { enterDomain, loadPoint, readPoint } from './points';
import { project } from './project';
import { FIRST_FORGETTING, restart, restartDue, shorten, startOver } from './restart';
import { firstWeight, liftWeights } from './reweigh';
import { findSlopes, measureData } from './survey';
import { spellOutStencils, sweep, sweepStep } from './sweep';
import { judge } from './verdict';

export const enum Outcome {
  Running,
  Solved,
  Stalled,
  Diverged,
}

/** An extrapolation that raises the residual by more than this factor is undone. */
const SETBACK = 2;
/** While each iteration leaves less than this share of the residual, new weights are not worth a factorisation. */
const RUSH = 0.1;
/** The residual is expected to fall to no less than this share between tests. */
const DEEPEST_FALL = 2e-3;
/** A run has stalled after this many iterations without gain, and as many as led to its last gain. */
const PATIENCE = 20000;
const PATIENCE_AT_NOISE = 1000;
const NOISE = 1e-13;

/** Judges the latest point, unless that has been done. */
export function assess(engine: Engine): void {
  const verdict = engine.verdict;
  if (verdict.judgedAt == engine.iterations) return;
  if (engine.order == Order.Sequential) spellOutStencils(engine);
  readPoint(engine);
  let cross = engine.cross;
  if (engine.order != Order.Sequential) {
    cross = verdict.residuals;
    couple(engine.problem, Product.Apply, cross, verdict.point);
  }
  judge(engine, cross);
}

/** Spares the first test, where the first step is as long as the data are large; returns whether it did. */
function skipFirstTest(engine: Engine): bool {
  const verdict = engine.verdict;
  const root = sqrt(engine.metric.balance);
  const magnitude = verdict.primalReference * root + verdict.dualReference / root;
  const known = verdict.primalReference * verdict.dualReference > 0;
  if (!known || !(engine.residual > 0.1 * magnitude) || engine.plain || verdict.tolerance > DEEPEST_FALL) return false;
  verdict.target = verdict.tolerance > 0 ? DEEPEST_FALL * engine.residual : 0;
  verdict.dueAt = 1 + testInterval(engine);
  engine.metric.noise = NOISE * magnitude;
  return true;
}

function testInterval(engine: Engine): i32 {
  return engine.order >= Order.Lifted ? max(20, engine.iterations >> 3) : max(50, engine.iterations >> 2);
}

/**
 * The test costs about two iterations, so it runs when the engine's own residual has fallen by as much as the last
 * test missed by, and otherwise at intervals that grow with the run.
 */
function review(engine: Engine): Outcome {
  const verdict = engine.verdict;
  const iterations = engine.iterations;
  if (iterations < verdict.dueAt && !(engine.residual < verdict.target)) return Outcome.Running;
  if (!verdict.dueAt && skipFirstTest(engine)) return Outcome.Running;
  assess(engine);
  const stops = verdict.tolerance > 0;
  const solved = stops && verdict.error <= verdict.tolerance;
  const share = (2 * verdict.tolerance) / verdict.error;
  verdict.target = stops ? engine.residual * (solved ? min(0.5 * share, 1e3) : min(max(share, DEEPEST_FALL), 0.7)) : 0;
  if (solved) return Outcome.Solved;
  engine.metric.noise = NOISE * verdict.magnitude;
  verdict.dueAt = iterations + testInterval(engine);
  if (verdict.error < 0.9 * verdict.best) {
    verdict.best = verdict.error;
    verdict.bestAt = iterations;
  }
  const patience = engine.residual <= engine.metric.noise ? PATIENCE_AT_NOISE : PATIENCE;
  const idle = iterations - verdict.bestAt;
  return stops && !engine.plain && idle > max(patience, verdict.bestAt) ? Outcome.Stalled : Outcome.Running;
}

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

/** Sets the first weights from the survey, or in a lifted order takes those `given` in `weights`. */
export function initialWeights(engine: Engine, given: bool): void {
  if (engine.order < Order.Lifted) balanceWeights(engine);
  else if (!given) liftWeights(engine);
  commitWeights(engine);
}

/** Brings the survey and the metric in line with new data, keeping what they have learnt. */
export function revise(engine: Engine, operatorsChanged: bool, matricesChanged: bool): void {
  const metric = engine.metric;
  const verdict = engine.verdict;
  const primal = verdict.primalReference;
  const dual = verdict.dualReference;
  measureData(engine);
  // New data may all be zero, and then the solution is too: the old data still say what is near enough to that.
  if (!(verdict.primalReference > 0)) verdict.primalReference = primal;
  if (!(verdict.dualReference > 0)) verdict.dualReference = dual;
  let changed = matricesChanged;
  if (operatorsChanged) {
    const slopes = engine.verdict.scratch;
    findSlopes(engine, slopes);
    for (let at: usize = 0, end = bytes(engine.problem.size); at < end; at += 8) {
      if (get(slopes, at) == get(metric.slopes, at)) continue;
      set(metric.slopes, at, get(slopes, at));
      if (engine.order >= Order.Lifted) set(metric.weights, at, firstWeight(engine, at));
      changed = true;
    }
    // A new operator may tie coordinates that the old one left apart.
    copy(slopes, metric.weights, engine.problem.size);
    poolBlocks(engine.problem, slopes);
    if (memory.compare(slopes, metric.weights, bytes(engine.problem.size))) changed = true;
  }
  if (changed && !engine.plain) commitWeights(engine);
}

/** Starts a run in the present metric from the verdict's `point`, and its `partner` if that is `known`. */
export function startRun(engine: Engine, known: bool): void {
  const verdict = engine.verdict;
  const metric = engine.metric;
  metric.inherited = engine.order >= Order.Lifted && engine.iterations > 0 ? 1 : 0;
  // Runs shorter than a period still adapt the weights, by counting their iterations together.
  metric.restartedAt = metric.inherited ? max(metric.restartedAt - engine.iterations, 2 - metric.period) : 0;
  engine.iterations = metric.restarts = 0;
  verdict.judgedAt = engine.drift = engine.rescuedAt = -1;
  // The first test also sets any size that the data did not give; otherwise the last run's target tells when to test.
  const calibrated = metric.inherited && verdict.target > 0 && verdict.primalReference * verdict.dualReference > 0;
  verdict.dueAt = calibrated ? metric.period : 0;
  verdict.bestAt = 0;
  verdict.best = Infinity;
  engine.keptMagnitude = 0;
  metric.forgetAt = FIRST_FORGETTING;
  loadPoint(engine, known);
  if (engine.start) copy(engine.start, engine.state, engine.problem.size);
}

/** Gives all coordinates of a block one step: γ for a primal block, σ for a dual one. */
export function setStep(engine: Engine, index: i32, step: f64): void {
  const block = engine.problem.block(index);
  fill(engine.metric.steps + block.offset, index < engine.problem.primalCount ? step : 1 / step, block.size);
}
