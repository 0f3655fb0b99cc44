// The sequential order on an equivalent inclusion. Every block, primal or dual, becomes a primal block of
// X = (x, y), coupled by Id to the factorised resolvent J of graph.ts with the dual step σ = 1/γ:
//   a = J_{γA}(X − γ (V + F X))      b = J(a + γV)      e* = V + (a − b)/γ
//   p* = (X − b)/γ + F a − F X       e = b − a.
import { add, bytes, get, get2, mul, set, set2, splat, sub, total } from '../simd';
import { combine, scale, times } from '../vector';
import { backtrack } from './backtrack';
import { Engine } from './engine';
import { resolveGraph } from './graph';
import { applyForwards, resolveBlocks, Role } from './inclusion';

/** The state is (X, V). */
export function liftedStep(engine: Engine): void {
  const problem = engine.problem;
  const size = problem.size;
  const end = bytes(size);
  const weights = engine.metric.weights;
  const steps = engine.metric.steps;
  const x = engine.state;
  const v = x + end;
  const a = engine.output;
  const move = engine.move;
  applyForwards(problem, 1 << Role.Lipschitz, engine.before, x);
  combine(engine.argument, v, 1, engine.before, size);
  times(engine.argument, engine.argument, steps, size);
  combine(engine.argument, x, -1, engine.argument, size);
  resolveBlocks(problem, 0, problem.blockCount, a, engine.argument, steps);
  applyForwards(problem, 1 << Role.Lipschitz, engine.after, a);
  backtrack(engine, 0, problem.n, x, a, engine.before, engine.after);
  times(move + end, v, steps, size);
  combine(move + end, move + end, 1, a, size);
  combine(move + end, move + end, -1, engine.graph.anchor, size);
  resolveGraph(engine.graph, problem, move, move + end);
  combine(move, move, 1, engine.graph.anchor, size);
  let delta: f64 = 0;
  let tau: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) {
    const weight = get(weights, at);
    const b = get(move, at);
    const primal = get(x, at) - b + get(steps, at) * (get(engine.after, at) - get(engine.before, at));
    const dual = get(a, at) - b;
    delta += weight * ((get(x, at) - get(a, at)) * primal + dual * dual);
    tau += weight * (primal * primal + dual * dual);
    set(move, at, -primal);
    set(move + end, at, weight * dual);
  }
  scale(move, delta > 0 ? min(engine.relaxation, (1.9 * delta) / tau) : 0, move, 2 * size);
  engine.residual = sqrt(tau);
}

/**
 * With no F, Δ − τ/2 = |X − a|²/2γ ≥ 0, so θ = 1 is a relaxation of at most 2 and needs no inner product. The step
 * lands on (b, e*), and the next depends on it through S = X − γV alone:
 *   a = J_{γA}(S)      S ← S + λ (J(2a − S) − a).
 * The state is S less the graph's anchor, which keeps the digits of a small γV beside a large X.
 */
export function pairedStep(engine: Engine): void {
  const problem = engine.problem;
  const end = bytes(problem.size);
  const weights = engine.metric.weights;
  const state = engine.state;
  const argument = engine.argument;
  const reflection = engine.cross;
  const anchor = engine.graph.anchor;
  const a = engine.output;
  const move = engine.move;
  const relaxation = engine.relaxation;
  combine(argument, anchor, 1, state, problem.size);
  resolveBlocks(problem, 0, problem.blockCount, a, argument, engine.metric.steps);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    const offset = sub(get2(a, at), get2(anchor, at));
    set2(reflection, at, add(offset, sub(offset, get2(state, at))));
  }
  if (at < end) set(reflection, at, 2 * (get(a, at) - get(anchor, at)) - get(state, at));
  resolveGraph(engine.graph, problem, move, reflection);
  let squares = splat(0);
  for (at = 0; at + 8 < end; at += 16) {
    const gap = sub(get2(move, at), sub(get2(a, at), get2(anchor, at)));
    set2(move, at, mul(splat(relaxation), gap));
    squares = add(squares, mul(mul(gap, gap), get2(weights, at)));
  }
  let tau = total(squares);
  if (at < end) {
    const gap = get(move, at) - (get(a, at) - get(anchor, at));
    set(move, at, relaxation * gap);
    tau += gap * gap * get(weights, at);
  }
  engine.residual = sqrt(tau);
}
