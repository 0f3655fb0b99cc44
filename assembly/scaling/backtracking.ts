// Step sizes for forward operators, with no use of their constants. Evaluating F at both x and a puts the point on
// the graph, so the half-space is valid for any step. It also cuts deep enough whenever
//   |F a − F x|²_γ ≤ contraction·|a − x|²_{1/γ},
// which holds for small steps if F is Lipschitz. So steps shrink only finitely often.
import { bytes, get, set } from '../base/simd';
import { Engine } from '../state/engine';
import { BLOW_UP, LEAST_RAISE, MOST_RAISE } from '../state/tuning';

/** Differences below this share of the values are rounding noise. */
const NOISE = 1e-26;

/** Whether x and F x are far larger than at the last state that was kept. */
export function hasBlownUp(engine: Engine): bool {
  return engine.keptMagnitude > 0 && engine.magnitude > BLOW_UP * engine.keptMagnitude && engine.metric.adapting;
}

/** On failure, raises the least weights of the coordinates to blame and marks the metric as out of date. */
export function backtrack(
  engine: Engine,
  contraction: f64,
  offset: usize,
  size: i32,
  x: usize,
  a: usize,
  fx: usize,
  fa: usize,
): void {
  const metric = engine.metric;
  const weights = metric.weights;
  const steps = metric.steps;
  const end = offset + bytes(size);
  let change: f64 = 0;
  let distance: f64 = 0;
  let magnitude: f64 = 0;
  for (let at = offset; at < end; at += 8) {
    const df = get(fa, at) - get(fx, at);
    const dx = get(a, at) - get(x, at);
    change += get(steps, at) * df * df;
    distance += get(weights, at) * dx * dx;
    magnitude += get(steps, at) * get(fx, at) * get(fx, at) + get(weights, at) * get(x, at) * get(x, at);
  }
  // Where F x itself is not finite or has blown up, it is the state that is at fault, and not the step from it.
  engine.magnitude = magnitude;
  if (hasBlownUp(engine)) return;
  if (change <= contraction * distance + NOISE * magnitude || !isFinite(magnitude)) return;
  const ratio = isFinite(change) ? sqrt(change / (contraction * distance)) : MOST_RAISE;
  const raise = min(max(1.1 * ratio, LEAST_RAISE), MOST_RAISE);
  for (let at = offset; at < end; at += 8) {
    // The coordinates' bounds sum to less than that of the failed test, so at least one coordinate is found to blame.
    const df = get(fa, at) - get(fx, at);
    const dx = get(a, at) - get(x, at);
    const bound = 0.25 * contraction * (get(weights, at) * dx * dx + distance / size);
    if (get(steps, at) * df * df <= bound && isFinite(change)) continue;
    set(metric.least, at, raise * get(weights, at));
  }
  metric.stale = 1;
}
