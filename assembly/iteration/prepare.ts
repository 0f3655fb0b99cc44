// What the driver does to an engine before a run, and between runs.
import { bytes, get, set } from '../simd';
import { copy, fill } from '../vector';
import { balanceWeights } from './balance';
import { Engine, Order } from './engine';
import { poolBlocks } from './inclusion';
import { commitWeights } from './metric';
import { loadPoint } from './points';
import { FIRST_FORGETTING } from './restart';
import { firstWeight, liftWeights } from './reweigh';
import { findSlopes, measureData } from './survey';
import { hasReferences } from './verdict';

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
  const calibrated = metric.inherited && verdict.target > 0 && hasReferences(verdict);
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
