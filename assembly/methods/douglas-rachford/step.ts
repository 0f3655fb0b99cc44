// One iteration of Douglas–Rachford splitting, between the blocks' resolvents and the resolvent J of kkt.ts:
//   a = J_{γA}(S)      S ← S + λ (J(2a − S) − a).
// The state is S less the anchor, which keeps the digits of a small γ·(dual value) beside a large primal value.
import { add, bytes, get, get2, mul, set, set2, splat, sub, total } from '../../base/simd';
import { combine } from '../../base/vector';
import { resolveBlocks } from '../../problem/blocks';
import { awaitFactor, Factorised, reportStep } from '../factorised';
import { solveKkt } from '../kkt';

export function douglasRachfordStep(engine: Factorised): void {
  if (!awaitFactor(engine)) return;
  const problem = engine.problem;
  const end = bytes(problem.size);
  const weights = engine.metric.weights;
  const state = engine.state;
  const argument = engine.argument;
  const reflection = engine.cross;
  const anchor = engine.kkt.anchor;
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
  solveKkt(engine.kkt, problem, move, reflection);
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
  reportStep(engine, tau);
}
