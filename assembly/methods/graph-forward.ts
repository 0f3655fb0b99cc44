// The graph-forward method, for factorised problems with forward operators F that are not affine. It is the
// primal-dual method on the inclusion of factorised.ts, with the resolvent J of kkt.ts as its one dual block and the
// dual step σ = 1/γ. Its state is (X, V):
//   a = J_{γA}(X − γ (V + F X))      b = J(a + γV)      e* = V + (a − b)/γ
//   p* = (X − b)/γ + F a − F X       e = b − a.
import { bytes, get, set } from '../base/simd';
import { combine, copy, scale, times } from '../base/vector';
import { applyForwards, resolveBlocks } from '../problem/blocks';
import { Role } from '../problem/inclusion';
import { backtrack } from '../scaling/backtracking';
import { Request } from '../state/method';
import { CONTRACTION_BESIDE_L, MOST_FORWARD_RELAXATION } from '../state/tuning';
import { accelerate } from './anderson';
import { anchorAtCandidate, awaitFactor, Factorised, reportStep, restartAtCandidate, takeWeights } from './factorised';
import { solveKkt } from './kkt';
import { boundRounding, multiplyCandidate, readResolvents } from './points';

function step(engine: Factorised): void {
  if (!awaitFactor(engine)) return;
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
  backtrack(engine, CONTRACTION_BESIDE_L, 0, problem.n, x, a, engine.before, engine.after);
  times(move + end, v, steps, size);
  combine(move + end, move + end, 1, a, size);
  combine(move + end, move + end, -1, engine.kkt.anchor, size);
  solveKkt(engine.kkt, problem, move, move + end);
  combine(move, move, 1, engine.kkt.anchor, size);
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
  scale(move, delta > 0 ? min(engine.relaxation, (MOST_FORWARD_RELAXATION * delta) / tau) : 0, move, 2 * size);
  reportStep(engine, tau);
}

/** X is the anchor, and V the negative of the blocks' operators there. */
function startAtAnchor(engine: Factorised): void {
  const size = engine.problem.size;
  copy(engine.state, engine.kkt.anchor, size);
  scale(engine.state + bytes(size), -1, engine.metric.lastDual, size);
}

export function graphForward(request: Request, engine: Factorised): bool {
  const size = engine.problem.size;
  if (request == Request.Step) step(engine);
  else if (request == Request.Advance) accelerate(engine.anderson, engine.state, engine.move, engine.residual);
  else if (request == Request.Read) {
    if (!engine.factorising) readResolvents(engine, engine.output);
    multiplyCandidate(engine);
    boundRounding(engine, engine.metric.steps, 0);
  } else if (request == Request.Load || request == Request.Rewind) {
    if (request == Request.Load) anchorAtCandidate(engine);
    startAtAnchor(engine);
  } else if (request == Request.Restart) {
    readResolvents(engine, engine.output);
    if (!restartAtCandidate(engine)) return false;
    startAtAnchor(engine);
  } else {
    takeWeights(engine);
    copy(engine.anderson.metric + bytes(size), engine.metric.steps, size);
  }
  return true;
}
