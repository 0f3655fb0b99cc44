// Activation of single blocks. A resolvent that is evaluated elsewhere goes between
// `begin` and `finish`; until then the block keeps its previous point, so the engine can go on iterating.
import { bytes, get, set } from '../../base/simd';
import { clear, combine, copy, times } from '../../base/vector';
import { multiply, Product } from '../../linear/map';
import { addForwards, gather, resolveBlock } from '../../problem/blocks';
import { ALL_ROLES, Block, Role } from '../../problem/inclusion';
import { backtrack } from '../../scaling/backtracking';
import { CONTRACTION } from '../../state/tuning';
import { Saddle } from './record';

function addOwnForwards(engine: Saddle, block: Block, roles: i32, out: usize, u: usize): void {
  addForwards(engine.problem, block.firstForward, block.firstForward + block.forwardCount, roles, out, u);
}

/** Puts R(state) in `interactionBefore`. R is applied once for each state that is read. */
export function readInteraction(engine: Saddle, state: usize): void {
  const problem = engine.problem;
  if (engine.interactionState == state) return;
  clear(engine.interactionBefore, problem.n);
  addForwards(problem, problem.forwardCount - 1, problem.forwardCount, ALL_ROLES, engine.interactionBefore, state);
  engine.interactionState = state;
}

/** Adds the block's share of R(state) to `argument`. */
function addInteraction(engine: Saddle, block: Block, state: usize): void {
  const interaction = engine.problem.interaction;
  if (!interaction || block.offset >= bytes(interaction.op.size)) return;
  readInteraction(engine, state);
  const argument = engine.argument + block.offset;
  combine(argument, argument, 1, engine.interactionBefore + block.offset, block.size);
}

/**
 * Writes the resolvent's input to `argument` and its steps to `used`, from `state`:
 *   primal  x + γ (s − C x − Q x − R x − Lᵀv)        dual  L x − r + v/σ
 */
export function begin(engine: Saddle, index: i32, state: usize): void {
  const problem = engine.problem;
  const block = problem.block(index);
  const offset = block.offset;
  const size = block.size;
  const argument = engine.argument + offset;
  const steps = engine.metric.steps + offset;
  copy(engine.origin + offset, state + offset, size);
  copy(engine.used + offset, steps, size);
  if (index >= problem.primalCount) {
    times(argument, steps, state + offset, size);
    combine(argument, argument, -1, problem.constant + offset, size);
    gather(block, Product.Apply, engine.argument, state);
    return;
  }
  copy(argument, problem.constant + offset, size);
  gather(block, Product.Adjoint, engine.argument, state);
  if (block.forwardCount) {
    // `before` keeps what `finish` needs: C x for the paper's step, and all of it for backtracking.
    clear(engine.before + offset, size);
    addOwnForwards(engine, block, engine.plain ? 1 << Role.Cocoercive : ALL_ROLES, engine.before, state);
    combine(argument, argument, 1, engine.before + offset, size);
    if (engine.plain) addOwnForwards(engine, block, 1 << Role.Lipschitz, engine.argument, state);
  }
  addInteraction(engine, block, state);
  times(argument, argument, steps, size);
  combine(argument, state + offset, -1, argument, size);
}

/** Takes in the resolvent's output from `arrival`: the block's new point, and its effect on `cross`. */
export function finish(engine: Saddle, index: i32): void {
  const problem = engine.problem;
  const block = problem.block(index);
  const offset = block.offset;
  const primal = index < problem.primalCount;
  const arrival = engine.arrival;
  const argument = engine.argument;
  const point = engine.point;
  const partner = engine.partner;
  const origin = engine.origin;
  const used = engine.used;
  let xi: f64 = 0;
  for (let at = offset, end = offset + bytes(block.size); at < end; at += 8) {
    const output = get(arrival, at);
    const element = (get(argument, at) - output) / get(used, at);
    const next = primal ? output : element;
    const distance = next - get(origin, at);
    xi += distance * distance;
    set(partner, at, primal ? element : output);
    set(arrival, at, next - get(point, at));
    set(point, at, next);
  }
  if (primal) {
    engine.xi += xi - block.xi;
    block.xi = xi;
  }
  if (block.forwardCount) {
    if (engine.plain) copy(engine.after + offset, engine.before + offset, block.size);
    else clear(engine.after + offset, block.size);
    addOwnForwards(engine, block, 1 << Role.Lipschitz, engine.after, point);
    if (!engine.plain) backtrack(engine, CONTRACTION, offset, block.size, origin, point, engine.before, engine.after);
  }
  if (engine.drift < 0) return;
  engine.drift++;
  for (let count = 0; count < block.linkCount; count++) {
    const link = block.link(count);
    multiply(primal ? Product.Apply : Product.Adjoint, link.map, engine.cross + link.offset, arrival + offset);
  }
}

/** Evaluates the resolvent here, on what `begin` wrote. */
export function evaluateBlock(engine: Saddle, index: i32): void {
  resolveBlock(engine.problem, engine.problem.block(index), engine.arrival, engine.argument, engine.used);
}

export function activate(engine: Saddle, index: i32, state: usize): void {
  begin(engine, index, state);
  evaluateBlock(engine, index);
  finish(engine, index);
}

export function activateAll(engine: Saddle): void {
  engine.drift = -1;
  for (let index = 0; index < engine.problem.blockCount; index++) activate(engine, index, engine.state);
}
