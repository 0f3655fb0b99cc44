// What the splitting methods share in handing over a point.
import { bytes, get } from '../base/simd';
import { copy, scaleDifference } from '../base/vector';
import { Product } from '../linear/map';
import { couple } from '../problem/blocks';
import { Trait } from '../problem/inclusion';
import { Engine } from '../state/engine';

/** Writes the point of the graph that the resolvents gave: a, and b in `output`, from `argument`. */
export function readResolvents(engine: Engine, a: usize): void {
  const problem = engine.problem;
  const point = engine.candidate.point;
  const partner = engine.candidate.partner;
  const split = bytes(problem.n);
  const argument = engine.argument;
  const output = engine.output;
  const weights = engine.metric.weights;
  copy(point, a, problem.n);
  copy(partner + split, output + split, problem.m);
  scaleDifference(partner, argument, a, weights, problem.n);
  scaleDifference(point + split, argument + split, output + split, weights + split, problem.m);
}

/** Sets the candidate's `image` from its point. */
export function multiplyCandidate(engine: Engine): void {
  couple(engine.problem, Product.Apply, engine.candidate.image, engine.candidate.point);
}

/**
 * Sets the candidate's `rounding`. An operator's value (argument − output)/step is known only to within the rounding
 * of the output over the step. A tiny step or a huge output makes it round to 0, which must not pass for a solution.
 * A set is exempt, since zero is always one of its normals. So is an output that equals its entry of `exact`, if given.
 */
export function boundRounding(engine: Engine, steps: usize, exact: usize): void {
  const problem = engine.problem;
  const metric = engine.metric;
  let largest: f64 = 0;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    if (!block.resolvent || block.has(Trait.Indicator)) continue;
    const values = index < problem.primalCount ? engine.candidate.partner : engine.candidate.point;
    const outputs = index < problem.primalCount ? engine.candidate.point : engine.candidate.partner;
    for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
      const output = get(outputs, at);
      const step = get(steps, at);
      if (output * output <= largest * step * step * get(metric.base, at)) continue;
      // With a step that matches its slope, a quadratic loses nothing that its own rounding would not.
      if (get(metric.slopes, at) * step >= 0.5) continue;
      if (exact && output == get(exact, at) && get(values, at) != 0) continue;
      largest = (output * output) / (step * step * get(metric.base, at));
    }
  }
  engine.candidate.rounding = f64.EPSILON * sqrt(largest);
}
