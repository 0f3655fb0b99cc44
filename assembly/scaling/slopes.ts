// Finds where the operators are affine, by evaluating them far out.
import { Kernel } from '../base/kernel';
import { bytes, get, set } from '../base/simd';
import { fill } from '../base/vector';
import { Block, Role, Trait } from '../problem/inclusion';
import { forward, resolve } from '../resolvents/operator';
import { Engine, Readiness } from '../state/engine';
import { CURVED, PINNED } from '../state/termination';

/** Far beyond any data, yet safe to square. */
export const FAR = 1e60;

/**
 * A user's resolvent is never probed. Nor is a smooth loss under a Newton-type method, which measures its curvature
 * anyway, and whose whole run may take fewer passes over it than the probes would.
 */
export function isProbed(engine: Engine, block: Block): bool {
  return !block.has(Trait.External) && !(block.has(Trait.Nonlinear) && engine.readiness != Readiness.None);
}

/** The block's operator at the constant vector `level`: forward if `step` is 0, else its resolvent. */
export function probe(engine: Engine, block: Block, op: Kernel, out: usize, level: f64, step: f64): void {
  const u = engine.argument + block.offset;
  const steps = engine.cross + block.offset;
  fill(u, level, block.size);
  if (!step) return forward(op, out + block.offset, u);
  fill(steps, step, block.size);
  resolve(op, out + block.offset, u, steps);
}

function findBlockSlopes(engine: Engine, block: Block, op: Kernel, slopes: usize): void {
  const high = engine.output;
  const low = engine.move;
  const smooth = block.has(Trait.Smooth);
  // A step this long moves even a point this far, unless the operator is zero there.
  probe(engine, block, op, high, FAR, smooth ? 0 : FAR * FAR);
  probe(engine, block, op, low, -FAR, smooth ? 0 : FAR * FAR);
  const indicator = block.has(Trait.Indicator);
  for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
    const up = get(high, at);
    const down = get(low, at);
    let slope = CURVED;
    if (!smooth) slope = up == FAR && down == -FAR ? 0 : up == down && indicator ? PINNED : CURVED;
    else if (up > 1e-30 * FAR && up < 1e30 * FAR && abs(up + down) <= 1e-12 * up) slope = up / FAR;
    else if (up == 0 && down == 0) slope = 0;
    set(slopes, at, slope);
  }
  if (!smooth) return;
  // The operator counts as affine only if the slope measured far away also holds near the origin.
  probe(engine, block, op, high, 1, 0);
  probe(engine, block, op, low, -1, 0);
  for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
    const error = get(high, at) - get(low, at) - 2 * get(slopes, at);
    if (abs(error) > 1e-9 * (abs(get(high, at)) + abs(get(low, at)))) set(slopes, at, CURVED);
  }
}

/** Writes to `slopes` the slope of each coordinate's operator, where that operator is affine. */
export function findSlopes(engine: Engine, slopes: usize): void {
  const problem = engine.problem;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const op = block.resolvent;
    // A method without a state hands over a norm's rows only as they stand, and pages left unwritten take no memory.
    if (!engine.state && block.has(Trait.Norm) && index >= problem.primalCount) continue;
    if (!op) fill(slopes + block.offset, index < problem.primalCount ? 0 : PINNED, block.size);
    else if (block.has(Trait.Separable) && isProbed(engine, block)) findBlockSlopes(engine, block, op, slopes);
    else fill(slopes + block.offset, CURVED, block.size);
  }
  for (let index = 0; index < problem.forwardCount; index++) {
    const term = problem.forward(index);
    if (term.role != Role.Absorbed) fill(slopes + term.offset, CURVED, term.op.size);
  }
}
