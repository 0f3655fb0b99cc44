// The metric of the methods that only multiply by L: the base weights times one primal weight ω, as in PDLP.
import { bytes, get, set } from '../base/simd';
import { copy, scale } from '../base/vector';
import { clamp } from '../resolvents/common';
import { Engine } from '../state/engine';
import { Metric } from '../state/metric';
import {
  ACCELERATED_ITERATIONS,
  LEAST_MOVEMENT,
  LEAST_UNLINKED_WEIGHT,
  PRIMAL_WEIGHT_SPAN,
  PRIMAL_WEIGHT_STRIDE,
} from '../state/tuning';
import { balanceBlocks, biasOf, followRows, measureNorms } from './block-weights';

export function scalePrimalWeight(metric: Metric, factor: f64): void {
  if (factor != factor) return;
  metric.primalWeight = clamp(
    metric.primalWeight * clamp(factor, 1 / PRIMAL_WEIGHT_STRIDE, PRIMAL_WEIGHT_STRIDE),
    (1 / PRIMAL_WEIGHT_SPAN) * metric.dataRatio,
    PRIMAL_WEIGHT_SPAN * metric.dataRatio,
  );
}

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

/** Sets the weights from ω. */
export function applyPrimalWeight(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  if (engine.iterations < ACCELERATED_ITERATIONS && problem.m) {
    metric.primalWeight = max(metric.primalWeight, 0.5 * (engine.iterations + 10) * convexity(engine));
  }
  // A block without links takes proximal or forward steps, which are best as long as `least` allows.
  const unlinked = max(1 / <f64>(1 << min(3 * metric.restarts, 30)), LEAST_UNLINKED_WEIGHT);
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const primal = block.linkCount ? metric.normEstimate : unlinked;
    const factor =
      metric.primalWeight *
      (index < problem.primalCount
        ? primal
        : (metric.blockFactors ? get(metric.blockFactors, bytes(index)) : 1) / metric.normEstimate);
    scale(metric.weights + block.offset, factor, metric.base + block.offset, block.size);
  }
  if (metric.normsKnown) followRows(engine);
}

/** Moves ω halfway, in logarithm, to |Δv|/|Δx| since the last restart, and sets the weights from it. */
export function updatePrimalWeight(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const state = engine.state;
  const last = metric.lastPrimal;
  const base = metric.base;
  const split = bytes(problem.n);
  let primal: f64 = 0;
  let dual: f64 = 0;
  for (let at: usize = 0, end = bytes(problem.size); at < end; at += 8) {
    const change = abs(get(state, at) - get(last, at)) + LEAST_MOVEMENT * abs(get(state, at));
    set(last, at, change * change);
    if (at < split) primal += change * change * get(base, at);
    else dual += (change * change) / get(base, at);
  }
  if (metric.blockFactors && !metric.normsKnown) measureNorms(engine);
  if (metric.blockFactors) scalePrimalWeight(metric, balanceBlocks(engine, last));
  else if (problem.m) {
    const bias = biasOf(engine, problem.block(problem.primalCount));
    scalePrimalWeight(metric, sqrt((bias * sqrt(dual / primal)) / metric.primalWeight));
  }
  copy(last, state, problem.size);
  applyPrimalWeight(engine);
}
