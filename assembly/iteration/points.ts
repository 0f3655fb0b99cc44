// Between the problem's own points (x, v) and each order's form of the state.
import { Product } from '../linear/map';
import { bytes, get, set } from '../simd';
import { combine, copy, scale, scaleDifference, times } from '../vector';
import { Engine, Order } from './engine';
import { setAnchor } from './graph';
import { applyForwards, Block, couple, resolveBlock, resolveBlocks, Role, Trait } from './inclusion';

/**
 * Where an output rests on its anchor, a paired state holds digits of the operator's value that the argument lost.
 * Where it lost them all, a slightly larger push must leave the output at rest too, or the value is not on the graph.
 */
function sharpen(engine: Engine, block: Block, values: usize): void {
  const anchor = engine.graph.anchor;
  const state = engine.state;
  const output = engine.output;
  const weights = engine.metric.weights;
  const pushed = engine.verdict.scratch;
  const moved = engine.verdict.terms;
  const end = block.offset + bytes(block.size);
  let lost = false;
  for (let at = block.offset; at < end; at += 8) {
    const rest = get(anchor, at);
    set(pushed, at, rest + copysign(4e-16 * rest, get(state, at)));
    if (get(output, at) != rest) continue;
    if (get(values, at) != 0) set(values, at, get(state, at) * get(weights, at));
    else if (get(state, at) != 0) lost = true;
  }
  if (!lost) return;
  resolveBlock(engine.problem, block, moved, pushed, engine.metric.steps);
  for (let at = block.offset; at < end; at += 8) {
    const resting = get(output, at) == get(anchor, at) && get(moved, at) == get(anchor, at);
    if (resting) set(values, at, get(state, at) * get(weights, at));
  }
}

/** Writes the latest point of the graph to the verdict's `point` and `partner`. */
export function readPoint(engine: Engine): void {
  const problem = engine.problem;
  const point = engine.verdict.point;
  const partner = engine.verdict.partner;
  if (engine.order == Order.Parallel) {
    copy(point, engine.point, problem.size);
    copy(partner, engine.partner, problem.size);
    return;
  }
  const split = bytes(problem.n);
  const argument = engine.argument;
  const output = engine.output;
  const a = engine.order == Order.Sequential ? engine.point : output;
  const weights = engine.metric.weights;
  copy(point, a, problem.n);
  copy(partner + split, output + split, problem.m);
  scaleDifference(partner, argument, a, weights, problem.n);
  scaleDifference(point + split, argument + split, output + split, weights + split, problem.m);
  if (engine.order != Order.Paired) return;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    if (!block.resolvent || (block.has(Trait.Separable) && !block.has(Trait.External))) {
      sharpen(engine, block, index < problem.primalCount ? partner : point);
    }
  }
}

/** Sets a lifted order's state to the anchor, at which the blocks' operators have the values `dual`, or −V. */
export function liftState(engine: Engine, dual: usize): void {
  const size = engine.problem.size;
  if (engine.order == Order.Paired) return times(engine.state, engine.metric.steps, dual, size);
  copy(engine.state, engine.graph.anchor, size);
  scale(engine.state + bytes(size), -1, dual, size);
}

/** Moves a warm start within bounds that have moved. The first step would reflect it in them, twice as far. */
function followBounds(engine: Engine): void {
  const problem = engine.problem;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    if (!block.has(Trait.Indicator) || !block.has(Trait.Separable) || block.has(Trait.External)) continue;
    const values = index < problem.primalCount ? engine.verdict.point : engine.verdict.partner;
    resolveBlock(problem, block, engine.output, values, engine.metric.steps);
    copy(values + block.offset, engine.output + block.offset, block.size);
  }
}

/** Makes the verdict's `point` the state. A lifted order also reads its `partner`, or works one out. */
export function loadPoint(engine: Engine, known: bool): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const point = engine.verdict.point;
  const size = problem.size;
  const split = bytes(problem.n);
  engine.anderson.reset();
  if (engine.order < Order.Lifted) {
    copy(engine.state, point, size);
    if (!engine.plain) copy(metric.lastPrimal, point, size);
    if (engine.order == Order.Sequential) couple(problem, Product.Adjoint, engine.state + bytes(size), point);
    return;
  }
  const image = engine.graph.image;
  if (known) followBounds(engine);
  setAnchor(engine.graph, problem, point, known ? engine.verdict.partner : 0);
  copy(metric.lastPrimal, engine.graph.anchor, size);
  if (known) {
    applyForwards(problem, 1 << Role.Lipschitz, metric.lastDual, point);
    combine(metric.lastDual, metric.lastDual, 1, engine.verdict.partner, problem.n);
  } else scale(metric.lastDual, -1, image, problem.n);
  copy(metric.lastDual + split, point + split, problem.m);
  // Where the operator is zero so is its value, whatever the residual; a long step would blow the residual up.
  for (let at: usize = 0; at < bytes(size); at += 8) if (get(metric.slopes, at) == 0) set(metric.lastDual, at, 0);
  liftState(engine, metric.lastDual);
}

/** Projects x on the domain of A, as a resolvent with a tiny step does. That takes it no farther from a solution. */
export function enterDomain(engine: Engine): void {
  const problem = engine.problem;
  scale(engine.output, 1e-12, engine.metric.steps, problem.n);
  copy(engine.argument, engine.state, problem.n);
  resolveBlocks(problem, 0, problem.primalCount, engine.state, engine.argument, engine.output);
  engine.anderson.reset();
}
