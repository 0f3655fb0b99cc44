// Puts new weights into effect.
import { bytes, get, set } from '../base/simd';
import { invert } from '../base/vector';
import { poolBlocks } from '../problem/blocks';
import { Inclusion, Trait } from '../problem/inclusion';
import { grade } from '../resolvents/operator';
import { Engine } from '../state/engine';
import { ask, Request } from '../state/method';

/** Raises weights to `least`; in a block whose steps are tied, to the greatest of it. */
function enforceLeast(engine: Engine): void {
  const problem = engine.problem;
  const weights = engine.metric.weights;
  const least = engine.metric.least;
  for (let index = 0; index < problem.primalCount; index++) {
    const block = problem.block(index);
    const end = block.offset + bytes(block.size);
    let common: f64 = 0;
    for (let at = block.offset; block.has(Trait.Tied) && at < end; at += 8) common = max(common, get(least, at));
    for (let at = block.offset; at < end; at += 8) set(weights, at, max(get(weights, at), max(common, get(least, at))));
  }
}

/** Whether cones may have unequal weights. The bounds that forward steps set would spoil their pattern. */
export function isGraded(engine: Engine): bool {
  return engine.metric.coordinatewise && !engine.problem.explicitCount;
}

function gradeBlocks(problem: Inclusion, values: usize): void {
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const op = block.resolvent;
    if (op) grade(op, values + block.offset);
  }
}

/** Makes `weights` usable: tied as the resolvents require, within `least`, and known to the method. */
export function commitWeights(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  if (isGraded(engine)) gradeBlocks(problem, metric.weights);
  else poolBlocks(problem, metric.weights);
  if (problem.forwardCount) enforceLeast(engine);
  invert(metric.steps, metric.weights, problem.size);
  metric.stale = 0;
  engine.anderson.reset();
  ask(Request.TakeMetric, engine);
}
