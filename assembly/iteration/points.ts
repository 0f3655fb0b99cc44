// Between the problem's own points (x, v) and each order's form of the state.
import { Product } from '../linear/map';
import { bytes, get, set } from '../simd';
import { combine, copy, scale } from '../vector';
import { Engine, Order } from './engine';
import { setAnchor } from './graph';
import { applyForwards, couple, Role } from './inclusion';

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
  for (let at: usize = 0; at < split; at += 8) set(partner, at, (get(argument, at) - get(a, at)) * get(weights, at));
  for (let at = split, end = bytes(problem.size); at < end; at += 8) {
    set(point, at, (get(argument, at) - get(output, at)) * get(weights, at));
  }
}

/** Sets a lifted order's state from the blocks' primal values X and the values of their operators there, −V. */
export function liftState(engine: Engine, primal: usize, dual: usize): void {
  const size = engine.problem.size;
  const state = engine.state;
  if (engine.order == Order.Lifted) {
    copy(state, primal, size);
    scale(state + bytes(size), -1, dual, size);
    return;
  }
  const steps = engine.metric.steps;
  for (let at: usize = 0; at < bytes(size); at += 8) set(state, at, get(primal, at) + get(steps, at) * get(dual, at));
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
  setAnchor(engine.graph, problem, point);
  copy(metric.lastPrimal, point, problem.n);
  copy(metric.lastPrimal + split, (known ? engine.verdict.partner : image) + split, problem.m);
  if (known) {
    applyForwards(problem, 1 << Role.Lipschitz, metric.lastDual, point);
    combine(metric.lastDual, metric.lastDual, 1, engine.verdict.partner, problem.n);
  } else scale(metric.lastDual, -1, image, problem.n);
  copy(metric.lastDual + split, point + split, problem.m);
  // Where the operator is zero so is its value, whatever the residual; a long step would blow the residual up.
  for (let at: usize = 0; at < bytes(size); at += 8) if (get(metric.slopes, at) == 0) set(metric.lastDual, at, 0);
  liftState(engine, metric.lastPrimal, metric.lastDual);
}
