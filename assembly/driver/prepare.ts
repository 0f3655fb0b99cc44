// What the driver does to an engine before a run, and between runs.
import { bytes, get, set } from '../base/simd';
import { copy, fill } from '../base/vector';
import { poolBlocks } from '../problem/blocks';
import { firstWeight, resetWeights } from '../scaling/adaptive-weights';
import { applyPrimalWeight } from '../scaling/primal-weight';
import { measureData } from '../scaling/sizes';
import { findSlopes } from '../scaling/slopes';
import { commitWeights } from '../scaling/weights';
import { Engine } from '../state/engine';
import { ask, Request } from '../state/method';
import { FIRST_RESET } from '../state/tuning';
import { hasReferences } from './checks';

/** Sets the first weights from the base weights. Weights that adapt on their own may be `given` instead. */
export function initialWeights(engine: Engine, given: bool): void {
  if (!engine.metric.coordinatewise) applyPrimalWeight(engine);
  else if (!given) resetWeights(engine);
  commitWeights(engine);
}

/** Brings the scales and the metric in line with new data, keeping what they have learnt. */
export function revise(engine: Engine, operatorsChanged: bool, matricesChanged: bool): void {
  const metric = engine.metric;
  const primal = metric.primalReference;
  const dual = metric.dualReference;
  measureData(engine);
  // If the new data are all zero, so is the solution, and a relative error has no scale. The old data's sizes are kept
  // to give it one.
  if (!(metric.primalReference > 0)) metric.primalReference = primal;
  if (!(metric.dualReference > 0)) metric.dualReference = dual;
  let changed = matricesChanged;
  if (matricesChanged) metric.normsKnown = 0;
  if (operatorsChanged) {
    const slopes = engine.scratch;
    findSlopes(engine, slopes);
    for (let at: usize = 0, end = bytes(engine.problem.size); at < end; at += 8) {
      if (get(slopes, at) == get(metric.slopes, at)) continue;
      set(metric.slopes, at, get(slopes, at));
      if (metric.coordinatewise) set(metric.weights, at, firstWeight(engine, at));
      changed = true;
    }
    // A new operator may tie coordinates that the old one left apart.
    copy(slopes, metric.weights, engine.problem.size);
    poolBlocks(engine.problem, slopes);
    if (memory.compare(slopes, metric.weights, bytes(engine.problem.size))) changed = true;
  }
  if (changed && !engine.plain) commitWeights(engine);
}

/** Starts a run in the present metric from the candidate, whose `partner` is known if it is `complete`. */
export function startRun(engine: Engine, complete: bool): void {
  const metric = engine.metric;
  metric.inherited = metric.coordinatewise && engine.iterations > 0 ? 1 : 0;
  // Runs shorter than a period still adapt the weights, by counting their iterations together.
  metric.restartedAt = metric.inherited ? max(metric.restartedAt - engine.iterations, 2 - metric.period) : 0;
  engine.iterations = engine.paused = metric.restarts = 0;
  engine.testedAt = engine.rescuedAt = -1;
  // After an update, the last run's target residual says when to test. Otherwise test at once, since the first test
  // also sets any reference size that the data did not give.
  const calibrated = metric.inherited && engine.target > 0 && hasReferences(metric);
  engine.dueAt = calibrated ? metric.period : 0;
  engine.gainAt = engine.bestAt = 0;
  engine.gainError = engine.bestMerit = Infinity;
  engine.keptMagnitude = 0;
  metric.restraint = 1;
  metric.resetAt = FIRST_RESET;
  engine.anderson.reset();
  engine.candidate.complete = i32(complete);
  ask(Request.Load, engine);
}

/** Gives all coordinates of a block one step: γ for a primal block, σ for a dual one. */
export function setStep(engine: Engine, index: i32, step: f64): void {
  const block = engine.problem.block(index);
  fill(engine.metric.steps + block.offset, index < engine.problem.primalCount ? step : 1 / step, block.size);
}
