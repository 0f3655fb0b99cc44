// A line search along the step. Where the operators are piecewise linear, the method can take the same step thousands
// of times before a coordinate reaches its next kink. The resolvents alone tell how far that is, with no linear solve.
import { bytes, get } from '../../base/simd';
import { combine, dot, times } from '../../base/vector';
import { resolveBlocks } from '../../problem/blocks';
import { Engine } from '../../state/engine';
import { BEND, LONGEST_SEARCH, SEARCH_TRIALS, SHORTEST_SEARCH, STEADY } from '../../state/tuning';

function resolveAhead(engine: Engine, out: usize, steps: f64): void {
  const problem = engine.problem;
  combine(engine.cross, engine.argument, steps, engine.move, problem.size);
  resolveBlocks(problem, 0, problem.blockCount, out, engine.cross, engine.metric.steps);
}

/** The size of the difference between this step and the last. */
function unsteadiness(engine: Engine): f64 {
  const difference = engine.cross;
  const weighted = engine.scratch;
  const size = engine.problem.size;
  combine(difference, engine.move, -1, engine.anderson.lastMove, size);
  times(weighted, difference, engine.metric.weights, size);
  return sqrt(dot(difference, weighted, size));
}

/** Takes many steps at once, if they are steady; returns whether it did. */
export function lineSearch(engine: Engine): bool {
  const previous = engine.previous;
  const anderson = engine.anderson;
  // Steps that are nearly equal have nearly equal lengths, so compare the lengths first, which is cheaper.
  if (anderson.seen < 2 || abs(engine.residual - previous) > STEADY * previous) return false;
  const length = engine.relaxation * engine.residual;
  // Taking n steps at once multiplies the difference between successive steps by n too. Keep that below one step.
  let steps = min(length / unsteadiness(engine), LONGEST_SEARCH);
  if (!(steps * STEADY > 1)) return false;
  const end = bytes(engine.problem.size);
  const weights = engine.metric.weights;
  const move = engine.move;
  const a = engine.output;
  const near = engine.scratch;
  const far = engine.spare;
  const allowed = BEND * length;
  resolveAhead(engine, near, 1);
  for (let tries = 0; tries < SEARCH_TRIALS && steps > SHORTEST_SEARCH; tries++) {
    resolveAhead(engine, far, steps);
    let squares: f64 = 0;
    let shorter = steps;
    for (let at: usize = 0; at < end; at += 8) {
      const bend = get(far, at) - get(a, at) - steps * (get(near, at) - get(a, at));
      const size = bend * bend * get(weights, at);
      squares += size;
      if (size <= 0.25 * allowed * allowed) continue;
      // Past a kink, each step adds the coordinate's own move to its departure from a straight line. That tells how
      // many steps to go back.
      shorter = min(shorter, steps - abs(bend / get(move, at)) * (1 - (0.5 * allowed) / sqrt(size)));
    }
    if (squares <= allowed * allowed) {
      combine(engine.state, engine.state, steps, move, engine.problem.size);
      anderson.reset();
      return true;
    }
    steps = min(shorter, (tries > 2 ? 0.5 : 1) * steps - 1);
  }
  return false;
}
