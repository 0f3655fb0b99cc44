// The metric of the factorised methods, in which each weight adapts. A weight equal to the operator's slope resolves
// that coordinate in one step, so weights follow secant slopes: up where a coordinate rests on a kink or a bound,
// down where it moves freely. Near a solution they become extreme, and the step becomes Newton's on the active set.
import { bytes, get, set } from '../base/simd';
import { copy } from '../base/vector';
import { Block, Trait } from '../problem/inclusion';
import { clamp } from '../resolvents/common';
import { pool, resolve } from '../resolvents/operator';
import { Engine } from '../state/engine';
import { CURVED, PINNED } from '../state/termination';
import {
  FREE_WEIGHT,
  INHERITED_RESTARTS,
  MATERIAL_CHANGE,
  PATH_STRIDE,
  PINNED_WEIGHT,
  SLOPE_SPAN,
  WEIGHT_SPAN,
  WINDOW,
  WINDOW_STRIDE,
} from '../state/tuning';
import { gradeSecants } from './graded-secants';
import { scalePrimalWeight } from './primal-weight';
import { GRADED_STRIDE } from './tuning';
import { isGraded } from './weights';

/** A thousand times the relative error of a double. */
const ROUNDING = 2e-13;

export function firstWeight(engine: Engine, at: usize): f64 {
  const metric = engine.metric;
  const base = metric.primalWeight * get(metric.base, at);
  const slope = get(metric.slopes, at);
  if (slope == CURVED) return base;
  if (slope == PINNED) return PINNED_WEIGHT * base;
  return slope > 0 ? clamp(slope, base / SLOPE_SPAN, base * SLOPE_SPAN) : FREE_WEIGHT * base;
}

export function resetWeights(engine: Engine): void {
  for (let at: usize = 0, end = bytes(engine.problem.size); at < end; at += 8) {
    set(engine.metric.weights, at, firstWeight(engine, at));
  }
}

/** Sets ω to the ratio of the sizes of the dual and the primal values, so that the limits on weights follow them. */
function recentre(engine: Engine, primal: usize, dual: usize): void {
  const metric = engine.metric;
  const base = metric.base;
  let primalSize: f64 = 0;
  let dualSize: f64 = 0;
  for (let at: usize = 0, end = bytes(engine.problem.size); at < end; at += 8) {
    primalSize += get(primal, at) * get(primal, at) * get(base, at);
    dualSize += (get(dual, at) * get(dual, at)) / get(base, at);
  }
  if (primalSize > 0 && dualSize > 0) scalePrimalWeight(metric, sqrt(dualSize / primalSize) / metric.primalWeight);
}

/**
 * For a separable operator, the secant through a window around the resolvent's argument. The window is as wide as
 * the residual, so a coordinate that may yet cross a kink keeps a moderate weight.
 */
function windowSecants(engine: Engine, block: Block, moved: usize, pushed: usize): void {
  const radius = WINDOW * engine.residual;
  const steps = engine.metric.steps;
  const argument = engine.argument;
  const reach = engine.scratch;
  const u = engine.spare;
  const offset = block.offset;
  const end = offset + bytes(block.size);
  for (let at = offset; at < end; at += 8) {
    set(reach, at, radius * sqrt(get(steps, at)));
    set(u, at, get(argument, at) + get(reach, at));
  }
  resolve(block.resolvent!, moved + offset, u + offset, steps + offset);
  for (let at = offset; at < end; at += 8) set(u, at, get(argument, at) - get(reach, at));
  resolve(block.resolvent!, pushed + offset, u + offset, steps + offset);
  for (let at = offset; at < end; at += 8) {
    // The window's width after rounding. If it has rounded to zero, the weight is left unchanged.
    const width = get(argument, at) + get(reach, at) - get(u, at);
    const primal = get(moved, at) - get(pushed, at);
    set(moved, at, primal * primal);
    set(pushed, at, (width - primal) * (width - primal));
  }
}

/** For any operator, the secant between the last restart's point and this one. */
function pathSecants(engine: Engine, block: Block, moved: usize, pushed: usize, primal: usize, dual: usize): void {
  const metric = engine.metric;
  for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
    const dx = get(primal, at) - get(moved, at);
    const dv = get(dual, at) - get(pushed, at);
    set(moved, at, dx * dx * get(metric.weights, at));
    set(pushed, at, dv * dv * get(metric.steps, at));
  }
}

function hasWindow(engine: Engine, block: Block): bool {
  const problem = engine.problem;
  const forwards = problem.explicitCount > 0 && (block.forwardCount > 0 || problem.interaction != null);
  return block.has(Trait.Separable) && !block.has(Trait.External) && !forwards;
}

/** Replaces the block's `moved` by its next weights; returns whether some differ materially from the present ones. */
function nextWeights(engine: Engine, block: Block, moved: usize, pushed: usize, dual: usize, stride: f64): bool {
  const metric = engine.metric;
  const weights = metric.weights;
  const slopes = metric.slopes;
  const primalWeight = metric.primalWeight;
  const inherited = metric.inherited && metric.restarts <= INHERITED_RESTARTS;
  const noise = ROUNDING / engine.residual;
  let material = false;
  for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
    const weight = get(weights, at);
    const slope = get(slopes, at);
    const base = primalWeight * get(metric.base, at);
    let factor = slope == CURVED ? sqrt(get(pushed, at) / get(moved, at)) : slope;
    factor = factor > stride ? stride : factor * stride > 1 ? factor : factor == factor ? 1 / stride : 1;
    let next = weight * factor;
    // A weight kept from before an update may be large where it should now be small, or the reverse. It is then first
    // moved halfway back.
    const opposed = factor == stride ? weight < base : factor == 1 / stride && weight > base;
    if (inherited && opposed && slope == CURVED) next = sqrt(base * weight) * factor;
    if (slope > 0 && slope < PINNED) next = firstWeight(engine, at);
    else if (next > base * WEIGHT_SPAN) next = base * WEIGHT_SPAN;
    else if (next * WEIGHT_SPAN < base) next = base / WEIGHT_SPAN;
    // The argument holds dual/weight, whose rounding falls on the output and must stay well below the residual.
    const root = get(dual, at) * noise;
    if (slope == CURVED && next < root * root && next < base) next = min(root * root, base);
    if (next < get(metric.least, at)) next = get(metric.least, at);
    if (next > MATERIAL_CHANGE * weight || MATERIAL_CHANGE * next < weight) material = true;
    set(moved, at, next);
  }
  return material;
}

/** Adapts the weights to the blocks' `primal` values and their operators' `dual` ones; returns whether it did. */
export function adaptWeights(engine: Engine, primal: usize, dual: usize): bool {
  const problem = engine.problem;
  const metric = engine.metric;
  const moved = metric.lastPrimal;
  const pushed = metric.lastDual;
  recentre(engine, primal, dual);
  let material = false;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const windowed = hasWindow(engine, block);
    if (windowed) windowSecants(engine, block, moved, pushed);
    else pathSecants(engine, block, moved, pushed, primal, dual);
    const tied = block.has(Trait.Tied);
    const graded = tied && isGraded(engine) && !block.has(Trait.External) && gradeSecants(engine, block, moved, pushed);
    if (tied && !graded) {
      pool(block.resolvent!, moved + block.offset);
      pool(block.resolvent!, pushed + block.offset);
    }
    const stride = windowed ? WINDOW_STRIDE : graded ? GRADED_STRIDE : PATH_STRIDE;
    if (nextWeights(engine, block, moved, pushed, dual, stride)) material = true;
  }
  if (material) copy(metric.weights, moved, problem.size);
  copy(moved, primal, problem.size);
  copy(pushed, dual, problem.size);
  return material;
}
