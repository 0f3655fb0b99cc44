// The overall sizes of the primal and of the dual data.
import { Kernel } from '../base/kernel';
import { bytes, get, set } from '../base/simd';
import { clear, combine, copy, scale } from '../base/vector';
import { Trait } from '../problem/inclusion';
import { forward, value } from '../resolvents/operator';
import { Engine } from '../state/engine';
import { FAR, isProbed, probe } from './slopes';

/** A bound this large is a way of writing infinity. */
const LOOSE = 1e15;

/** The size of the sets' finite bounds under the base weights, by a mean that ignores the loose ones; or 0. */
function boundScale(engine: Engine): f64 {
  const problem = engine.problem;
  let inverses: f64 = 0;
  let count = 0;
  for (let index = 0; index < 2 * problem.blockCount; index++) {
    const block = problem.block(index >> 1);
    if (!block.has(Trait.Indicator) || block.has(Trait.External)) continue;
    probe(engine, block, block.resolvent!, engine.output, index & 1 ? FAR : -FAR, 1);
    for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
      const bound = abs(get(engine.output, at));
      if (!(bound > 0 && bound < LOOSE && get(engine.metric.base, at) > 0)) continue;
      inverses += 1 / (bound * sqrt(get(engine.metric.base, at)));
      count++;
    }
  }
  return count ? count / inverses : 0;
}

/**
 * A typical datum over the root mean square of `count` data, given their `squares` up to the offset `end`. The typical
 * one is the root mean square of those that are neither zero nor above the mean, so no outlier counts.
 */
function typicalShare(squares: usize, end: usize, count: i32): f64 {
  let sum: f64 = 0;
  let nonzero = 0;
  for (let at: usize = 0; at < end; at += 8) {
    sum += get(squares, at);
    nonzero += i32(get(squares, at) > 0);
  }
  const limit = (sum / nonzero) * (1 + 1e-9);
  let lowSum: f64 = 0;
  let low = 0;
  for (let at: usize = 0; at < end; at += 8) {
    const square = get(squares, at);
    if (!(square > 0 && square <= limit)) continue;
    lowSum += square;
    low++;
  }
  return low ? min(sqrt((lowSum * count) / (low * sum)), 1) : 1;
}

/**
 * The root mean square, under the base weights, of the primal data: r, and each operator's zero nearest the origin.
 * Notes whether some operator has no zero.
 */
function primalScale(engine: Engine): f64 {
  const problem = engine.problem;
  const base = engine.metric.base;
  const near = engine.output;
  const far = engine.move;
  let squares: f64 = 0;
  let count = 0;
  engine.metric.zeroFree = 0;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const op = block.resolvent;
    const probed = op != null && isProbed(engine, block);
    const valued = block.has(Trait.Finite) || block.has(Trait.Extended);
    if (op && probed) probe(engine, block, op, near, 0, 1e20);
    if (op && probed && valued) probe(engine, block, op, far, 0, 1e30);
    for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
      let datum = probed ? get(near, at) : 0;
      if (probed && valued && abs(get(far, at)) > 1.1 * abs(datum)) {
        engine.metric.zeroFree = 1;
        datum = 0;
      }
      if (index >= problem.primalCount) datum += get(problem.constant, at);
      set(near, at, datum * datum * get(base, at));
      squares += get(near, at);
      if (get(base, at) > 0) count++;
    }
  }
  engine.metric.primalShare = typicalShare(near, bytes(problem.size), count);
  return squares > 0 ? sqrt(squares / count) : boundScale(engine);
}

/** f(u) + f(−u) − 2 f(0), which is 2u² times the curvature of a quadratic, and 2|u| times the slope of a norm. */
function secondDifference(engine: Engine, op: Kernel, u: usize): f64 {
  const other = engine.output;
  scale(other, -1, u, op.size);
  const ends = value(op, u) + value(op, other);
  clear(other, op.size);
  const difference = ends - 2 * value(op, other);
  return difference > 1e-12 * abs(ends) && difference < Infinity ? difference : 0;
}

/** The root mean square of the dual values met at primal values of size `primal`; 0 when nothing tells. */
function dualScale(engine: Engine, primal: f64): f64 {
  const problem = engine.problem;
  const base = engine.metric.base;
  const u = engine.argument;
  const slope = engine.move;
  clear(u, problem.size);
  copy(slope, problem.constant, problem.n);
  for (let index = 0; index < problem.forwardCount; index++) {
    const term = problem.forward(index);
    if (term.has(Trait.External)) continue;
    forward(term.op, engine.output, u);
    combine(slope + term.offset, slope + term.offset, 1, engine.output, term.op.size);
  }
  let squares: f64 = 0;
  let work: f64 = 0;
  let count = 0;
  for (let at: usize = 0, end = bytes(problem.size); at < end; at += 8) {
    const weight = get(base, at);
    if (!(weight > 0)) {
      set(slope, at, 0);
      continue;
    }
    count++;
    set(u, at, primal / sqrt(weight));
    if (at >= bytes(problem.n)) continue;
    set(slope, at, (get(slope, at) * get(slope, at)) / weight);
    squares += get(slope, at);
    work += (primal * primal * get(engine.metric.curvature, at)) / weight;
  }
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const op = block.resolvent;
    if (op && block.has(Trait.Finite) && isProbed(engine, block))
      work += secondDifference(engine, op, u + block.offset);
  }
  const costs = sqrt(squares / count);
  const slopes = work / (count * primal);
  const typical = costs * typicalShare(slope, bytes(problem.n), count) + slopes * engine.metric.primalShare;
  engine.metric.dualShare = typical > 0 ? typical / (costs + slopes) : 1;
  return costs + slopes;
}

/** Whether some operator may have dual values that `dualScale` cannot see. */
function isOpaque(engine: Engine): bool {
  const problem = engine.problem;
  for (let index = 0; index < problem.blockCount; index++) {
    if (!isProbed(engine, problem.block(index)) || problem.block(index).has(Trait.Extended)) return true;
  }
  return problem.forwardCount > 0;
}

/** Sets the sizes of the data, and returns their ratio: a first guess at ω. */
export function measureData(engine: Engine): f64 {
  const metric = engine.metric;
  const primal = primalScale(engine);
  const dual = dualScale(engine, primal > 0 ? primal : 1);
  const ratio = dual / (primal > 0 ? primal : 1);
  metric.primalReference = primal;
  // The multipliers of a pure feasibility problem have no natural size.
  metric.dualReference = ratio > 0 ? primal * ratio : isOpaque(engine) ? 0 : primal;
  return ratio > 0 && ratio < Infinity ? ratio : 1;
}
