// What the factorised methods share. They solve an equivalent inclusion in X = (x, y), where y = Lx − r. Every block,
// primal or dual, is then an operator on its part of X, and one more operator, whose resolvent is in kkt.ts, ties
// the parts together.
import { bytes, get, set } from '../base/simd';
import { combine, copy, scale } from '../base/vector';
import { hasFailed, resumeFactorising } from '../factor/factor';
import { applyForwards, resolveBlock } from '../problem/blocks';
import { Role, Trait } from '../problem/inclusion';
import { adaptWeights, resetWeights } from '../scaling/adaptive-weights';
import { scalePrimalWeight } from '../scaling/primal-weight';
import { commitWeights } from '../scaling/weights';
import { Engine } from '../state/engine';
import { FIRST_RESET, PRIMAL_WEIGHT_STRIDE } from '../state/tuning';
import { Kkt, refactorise, setAnchor } from './kkt';

@unmanaged
export class Factorised extends Engine {
  kkt: Kkt;
  /** 1 while a factorisation is unfinished. The weights have then changed, and the candidate keeps the latest point. */
  factorising: i32;
}

/** Goes on with an unfinished factorisation. Returns whether a step can be taken, and otherwise pauses the run. */
export function awaitFactor(engine: Factorised): bool {
  if (engine.factorising) engine.paused = engine.factorising = i32(!resumeFactorising(engine.kkt.factor));
  return !engine.factorising;
}

/** Records the size of a step. One that was solved with a failed factor counts as having diverged. */
export function reportStep(engine: Factorised, squares: f64): void {
  engine.residual = hasFailed(engine.kkt.factor) ? Infinity : sqrt(squares);
}

/**
 * Projects a warm start on bounds that an update has moved. Otherwise the first step would reflect the point in them,
 * and overshoot by as much as it was outside.
 */
function followBounds(engine: Engine): void {
  const problem = engine.problem;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    if (!block.has(Trait.Indicator) || !block.has(Trait.Separable) || block.has(Trait.External)) continue;
    const values = index < problem.primalCount ? engine.candidate.point : engine.candidate.partner;
    resolveBlock(problem, block, engine.output, values, engine.metric.steps);
    copy(values + block.offset, engine.output + block.offset, block.size);
  }
}

/** Makes the candidate the anchor, and sets `lastDual` to the blocks' operators there, known or implied. */
export function anchorAtCandidate(engine: Factorised): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const candidate = engine.candidate;
  const point = candidate.point;
  const split = bytes(problem.n);
  if (candidate.complete) followBounds(engine);
  setAnchor(engine.kkt, problem, point, candidate.complete ? candidate.partner : 0);
  copy(metric.lastPrimal, engine.kkt.anchor, problem.size);
  if (candidate.complete) {
    applyForwards(problem, 1 << Role.Lipschitz, metric.lastDual, point);
    combine(metric.lastDual, metric.lastDual, 1, candidate.partner, problem.n);
  } else scale(metric.lastDual, -1, engine.kkt.image, problem.n);
  copy(metric.lastDual + split, point + split, problem.m);
  // Where the operator is zero so is its value, whatever the residual; a long step would blow the residual up.
  for (let at: usize = 0, end = bytes(problem.size); at < end; at += 8) {
    if (get(metric.slopes, at) == 0) set(metric.lastDual, at, 0);
  }
}

/**
 * Makes the candidate, which must be the latest point, the anchor, and adapts the weights to it. Leaves the blocks'
 * operators there in `lastDual`, and returns whether the weights changed.
 */
export function restartAtCandidate(engine: Factorised): bool {
  const problem = engine.problem;
  const metric = engine.metric;
  const candidate = engine.candidate;
  const dual = engine.cross;
  copy(dual, candidate.partner, problem.n);
  copy(dual + bytes(problem.n), candidate.point + bytes(problem.n), problem.m);
  if (problem.explicitCount) combine(dual, dual, 1, engine.after, problem.n);
  setAnchor(engine.kkt, problem, candidate.point, candidate.partner);
  let changed = adaptWeights(engine, engine.output, dual);
  if (engine.iterations >= metric.resetAt) {
    // Each reset tries another primal weight: higher, lower, the same.
    const turn = (31 - clz(metric.resetAt / FIRST_RESET)) % 3;
    scalePrimalWeight(metric, turn == 0 ? PRIMAL_WEIGHT_STRIDE : turn == 1 ? 1 / PRIMAL_WEIGHT_STRIDE : 1);
    metric.resetAt = 2 * min(metric.resetAt, 1 << 29);
    resetWeights(engine);
    engine.keptMagnitude = 0;
    changed = true;
  }
  if (changed) commitWeights(engine);
  engine.anderson.reset();
  return changed;
}

/** Factorises for the present weights, which are also those of Anderson acceleration on X. */
export function takeWeights(engine: Factorised): void {
  const metric = engine.metric;
  engine.factorising = i32(!refactorise(engine.kkt, engine.problem, metric.weights, metric.steps));
  copy(engine.anderson.metric, metric.weights, engine.problem.size);
}
