// When the optimality test runs, and whether the run then ends.
import { Product } from '../linear/map';
import { Engine, Order } from './engine';
import { couple } from './inclusion';
import { readPoint } from './points';
import { spellOutStencils } from './sweep';
import { hasReferences, judge, magnitudeOf } from './verdict';

export const enum Outcome {
  Running,
  Solved,
  Stalled,
  Diverged,
}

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
  if (!hasReferences(verdict) || engine.plain || verdict.tolerance > DEEPEST_FALL) return false;
  const magnitude = magnitudeOf(engine, verdict.primalReference, verdict.dualReference);
  if (!(engine.residual > 0.1 * magnitude)) return false;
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
export function review(engine: Engine): Outcome {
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
