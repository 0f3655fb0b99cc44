/**
 * The resolvent of a shard that can be evaluated, by L-BFGS with the shard's own curvature as its first matrix. It
 * may stop early: whatever its last point, the gradient there is exact.
 */
import { dot } from '../../ir/vectors.js';
import type { Task } from '../../solver/task.js';
import type { Question } from '../model/exchange.js';
import { Metric } from '../model/metric.js';
import { addTo, minus, plus } from '../model/vectors.js';
import { MOST_EVALUATIONS, QUASI_NEWTON_MEMORY } from '../tuning.js';
import type { Evaluation, Terms } from './terms.js';

/** The shard at a point, with the value and gradient of the whole of what is minimised. */
interface Trial {
  readonly point: Float64Array;
  readonly shard: Evaluation;
  readonly value: number;
  readonly gradient: Float64Array;
}

/** A step, the change of the gradient along it, and their product. */
type Pair = readonly [Float64Array, Float64Array, number];

/** Changes below this share of a number are rounding. */
const ROUNDING = 1e-13;
/** Trials in one line search. Only rounding makes it need more. */
const MOST_TRIALS = 30;

/** The two-loop recursion: the inverse of the quasi-Newton matrix, times `gradient`. */
function precondition(pairs: readonly Pair[], first: Metric, gradient: Float64Array): Float64Array {
  const rest = gradient.slice();
  const shares = pairs.map(([step, change, product]) => {
    const share = dot(step, rest) / product;
    addTo(rest, change, -share);
    return share;
  });
  const scale = pairs.length ? pairs[0][2] / dot(pairs[0][1], first.solve(pairs[0][1])) : 1;
  return pairs.reduceRight<Float64Array>(
    (sum, [step, change, product], k) => addTo(sum, step, shares[k] - dot(change, sum) / product),
    first.solve(rest).map((entry) => scale * entry),
  );
}

/** A point along −`ascent` at which the slope has shrunk. Slopes steer the search, as they outlast values in rounding. */
function* search(from: Trial, ascent: Float64Array, tryAt: (point: Float64Array) => Trial): Task<Trial | undefined> {
  const first = -dot(from.gradient, ascent);
  let [short, shortSlope, long, length] = [0, first, Infinity, 1];
  for (let trials = 0; trials < MOST_TRIALS; trials++) {
    yield;
    const trial = tryAt(plus(from.point, ascent, -length));
    const slope = -dot(trial.gradient, ascent);
    const risen = trial.value > from.value + ROUNDING * (Math.abs(from.value) + Math.abs(from.shard.value));
    if (slope >= 0.9 * first && (slope <= 0 || (slope <= -0.5 * first && !risen))) return trial;
    if (slope < 0 && slope > -Infinity) {
      [short, shortSlope] = [length, slope];
      length = long < Infinity ? (length + long) / 2 : 8 * length;
    } else {
      long = length;
      length = short + (long - short) * Math.min(Math.max(shortSlope / (shortSlope - slope) || 0, 0.1), 0.9);
    }
  }
  return undefined;
}

export function* resolveSmooth(
  terms: Terms,
  { centre, multiplier, residual, looseness }: Question,
  metric: Metric,
  curvature: Metric,
): Task<Evaluation> {
  let evaluations = 0;
  const tryAt = (point: Float64Array): Trial => {
    evaluations++;
    const shard = terms.evaluate(point);
    const move = minus(point, centre);
    const pull = metric.times(move);
    const value = shard.value + dot(move, pull) / 2 - dot(move, multiplier);
    return { point, shard, value, gradient: addTo(minus(pull, multiplier), shard.gradient) };
  };
  if (looseness === 1) return terms.evaluate(centre);
  const first = Metric.sum([metric, curvature]);
  // The latest comes first.
  const pairs: Pair[] = [];
  let here = tryAt(centre);
  while (evaluations < MOST_EVALUATIONS) {
    const { point, gradient } = here;
    const ascent = precondition(pairs, first, gradient);
    const allowed = looseness ** 2 * Math.max(residual ** 2, metric.square(minus(point, centre)));
    const error = Math.max(dot(gradient, ascent), metric.square(ascent));
    if (!(error > allowed && error > ROUNDING ** 2 * metric.square(point))) break;
    const next = yield* search(here, ascent, tryAt);
    if (!next) break;
    const [step, change] = [minus(next.point, point), minus(next.gradient, gradient)];
    if (dot(step, change) > 0) pairs.unshift([step, change, dot(step, change)]);
    pairs.splice(QUASI_NEWTON_MEMORY);
    here = next;
  }
  return here.shard;
}
