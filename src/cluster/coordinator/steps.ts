/**
 * The ways in which a round moves the state, which is a centre z and a multiplier v for each shard. A shard answers
 * with a point b and a subgradient e, the coordinator with each shard's argument c, and M is the shard's metric.
 */
import { dot, joinVectors } from '../../ir/vectors.js';
import { minus, plus } from '../model/vectors.js';
import type { Step } from './anderson.js';
import type { Site } from './site.js';

export interface State {
  readonly centre: Float64Array;
  readonly multiplier: Float64Array;
}

export const flatten = (states: readonly State[]): Float64Array =>
  joinVectors(states.flatMap(({ centre, multiplier }) => [centre, multiplier]));

export function unflatten(flat: Float64Array, sites: readonly Site[]): State[] {
  let at = 0;
  const take = (size: number): Float64Array => flat.subarray(at, (at += size));
  return sites.map(({ block: { size } }) => ({ centre: take(size), multiplier: take(size) }));
}

/** Douglas–Rachford splitting, which is ADMM: (z, v) ← (c, e), with the residual c − b. */
export function splittingStep(sites: readonly Site[], points: readonly Float64Array[]): Step {
  const gaps = sites.map(({ answer }, k) => minus(points[k], answer.point));
  return {
    target: flatten(sites.map(({ answer }, k) => ({ centre: points[k], multiplier: answer.subgradient }))),
    residual: joinVectors(gaps),
    weighted: joinVectors(sites.map(({ metric }, k) => metric.times(gaps[k]))),
  };
}

/**
 * Bùi and Combettes's Algorithm 1 in the shards' metrics, which takes answers to old states. Here c is the resolvent
 * of the coordinator's own terms at the present state, and c* = −v − M(c − z) their subgradient. The state is
 * projected on the half-space with the normal (p*, t) = (c* + e, b − c), which holds every solution:
 *   Δ = ⟨z − c, p*⟩ + ⟨v − e, t⟩      τ = ⟨p*, M⁻¹p*⟩ + ⟨t, Mt⟩      (z, v) ← (z, v) − (Δ/τ)(M⁻¹p*, Mt)
 */
export function projectionStep(sites: readonly Site[], points: readonly Float64Array[], states: State[]): State[] {
  let [depth, square] = [0, 0];
  const directions = sites.map(({ answer, metric }, k): State => {
    const back = minus(states[k].centre, points[k]);
    const excess = minus(states[k].multiplier, answer.subgradient);
    const [normal, gap] = [minus(metric.times(back), excess), minus(answer.point, points[k])];
    const direction = { centre: metric.solve(normal), multiplier: metric.times(gap) };
    depth += dot(back, normal) + dot(excess, gap);
    square += dot(normal, direction.centre) + dot(gap, direction.multiplier);
    return direction;
  });
  return depth > 0 && square > 0
    ? unflatten(plus(flatten(states), flatten(directions), -depth / square), sites)
    : states;
}
