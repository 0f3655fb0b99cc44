// Secants for cones that take unequal weights. A cone's mean secant sets the level of its weights, and the shares that
// its coordinates have in the changes set their pattern. Along the path those shares may rest on a few numbers each,
// and would make the pattern wander, so they are averaged with the shares in the answer to a random change.
import { bytes, get, set } from '../base/simd';
import { copy } from '../base/vector';
import { Block } from '../problem/inclusion';
import { grade, pool, resolve } from '../resolvents/operator';
import { Engine } from '../state/engine';
import { LEAST_SHARE } from './tuning';

/** Changes the argument by about the residual, and writes the squared primal and dual changes to `scratch` and `spare`. */
function probeResolvent(engine: Engine, block: Block): void {
  const steps = engine.metric.steps;
  const moved = engine.scratch;
  const pushed = engine.spare;
  const offset = block.offset;
  const end = offset + bytes(block.size);
  const radius = engine.residual / sqrt(<f64>engine.problem.size);
  for (let at = offset, random = engine.iterations; at < end; at += 8) {
    random = random * 1664525 + 1013904223;
    set(pushed, at, get(engine.argument, at) + (random < 0 ? radius : -radius) * sqrt(get(steps, at)));
  }
  resolve(block.resolvent!, moved + offset, pushed + offset, steps + offset);
  for (let at = offset; at < end; at += 8) {
    const primal = get(moved, at) - get(engine.output, at);
    const dual = get(pushed, at) - get(engine.argument, at) - primal;
    set(moved, at, (primal * primal) / get(steps, at));
    set(pushed, at, (dual * dual) / get(steps, at));
  }
}

/** Adds to `squares` those that were `probed`, scaled to the same mean in each cone, and grades the sum. */
function blend(block: Block, squares: usize, probed: usize, mean: usize): void {
  const op = block.resolvent!;
  const end = bytes(block.size);
  copy(mean, probed, block.size);
  pool(op, mean);
  for (let at: usize = 0; at < end; at += 8) set(probed, at, get(mean, at) > 0 ? get(probed, at) / get(mean, at) : 1);
  copy(mean, squares, block.size);
  pool(op, mean);
  for (let at: usize = 0; at < end; at += 8) {
    set(squares, at, get(squares, at) + get(mean, at) * (LEAST_SHARE + get(probed, at)));
  }
  grade(op, squares);
}

/** Grades the block's squared changes `moved` and `pushed`. False, with them unchanged, if it takes no unequal weights. */
export function gradeSecants(engine: Engine, block: Block, moved: usize, pushed: usize): bool {
  const offset = block.offset;
  // Only a termination test reads the image, and it computes it first.
  const spare = engine.candidate.image + offset;
  copy(spare, moved + offset, block.size);
  if (!grade(block.resolvent!, spare)) return false;
  probeResolvent(engine, block);
  blend(block, moved + offset, engine.scratch + offset, spare);
  blend(block, pushed + offset, engine.spare + offset, spare);
  return true;
}
