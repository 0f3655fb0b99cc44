// Leaps. Where the operators are piecewise linear, the paired order can take the same step thousands of times before
// a coordinate reaches its next kink. The resolvents alone tell how far that is, with no linear solve.
import { bytes, get, set } from '../simd';
import { combine } from '../vector';
import { Engine, knob } from './engine';
import { resolveBlocks } from './inclusion';

function resolveAhead(engine: Engine, out: usize, steps: f64): void {
  const problem = engine.problem;
  combine(engine.cross, engine.argument, steps, engine.move, problem.size);
  resolveBlocks(problem, 0, problem.blockCount, out, engine.cross, engine.metric.steps);
}

export function leap(engine: Engine): bool {
  const anderson = engine.anderson;
  const end = bytes(engine.problem.size);
  const weights = engine.metric.weights;
  const move = engine.move;
  if (anderson.seen < <i32>knob(engine, 37, 2)) return false;
  let change: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) {
    const difference = get(move, at) - get(anderson.lastMove, at);
    change += difference * difference * get(weights, at);
  }
  const length = engine.relaxation * engine.residual;
  change = sqrt(change) / length;
  if (!(change < knob(engine, 33, 0.03))) return false;
  let steps = min(knob(engine, 34, 1) / change, 1e7);
  const a = engine.output;
  const near = engine.verdict.scratch;
  const far = engine.verdict.terms;
  resolveAhead(engine, near, 1);
  const allowed = knob(engine, 35, 20) * length;
  for (let tries = 0; tries < 12 && steps > 4; tries++) {
    resolveAhead(engine, far, steps);
    let squares: f64 = 0;
    let shorter = steps;
    for (let at: usize = 0; at < end; at += 8) {
      const bend = get(far, at) - get(a, at) - steps * (get(near, at) - get(a, at));
      const size = bend * bend * get(weights, at);
      squares += size;
      if (size > 0.25 * allowed * allowed) shorter = min(shorter, steps - abs(bend / get(move, at)) * (1 - (0.5 * allowed) / sqrt(size)));
    }
    if (squares <= allowed * allowed) {
      combine(engine.state, engine.state, steps, move, engine.problem.size);
      anderson.reset();
      engine.leapt += 1;
      return true;
    }
    steps = min(shorter, (tries > 2 ? 0.5 : 1) * steps - 1);
  }
  return false;
}
