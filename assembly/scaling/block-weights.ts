// The metric of the primal-dual method, where the rows are of several kinds or belong to a norm. Each dual block has
// its own factor on ω, and claims a share of every column's weight: enough for its own map to have a norm of 1. The
// shares add up to the primal weights, so |L| ≤ 1 in the metric whatever the factors are.
import { bytes, get, set } from '../base/simd';
import { clear, combine, dot, scale, times } from '../base/vector';
import { multiply, Product } from '../linear/map';
import { circle, probed } from '../linear/probed';
import { Block, Link, Trait } from '../problem/inclusion';
import { clamp } from '../resolvents/common';
import { exp, log } from '../resolvents/elementary';
import { pool } from '../resolvents/operator';
import { Engine } from '../state/engine';
import { Metric } from '../state/metric';
import { Termination } from '../state/termination';
import {
  BLOCK_FACTOR_SPAN,
  BLOCK_FACTOR_STRIDE,
  DAMPING_BIAS,
  LATE_ERROR,
  LEAST_RESTRAINT,
  NORM_SHARE,
  LOCAL_WEIGHT_SPAN,
  POWER_ITERATIONS,
  SECANT_SHARE,
} from '../state/tuning';

/** Sets `spare` to a link's share of its columns' weights under the weights `rows`, but for the factor in `blockNorms`. */
function shareOf(engine: Engine, block: Block, link: Link, rows: usize): usize {
  const base = engine.metric.base;
  if (link.map.code == probed.index && !block.has(Trait.Norm)) {
    // Its squares would take many products, and be noisy. Its rows all keep one ratio to their base weights.
    scale(engine.spare, get(rows, block.offset) / get(base, block.offset), base + link.offset, link.map.cols);
  } else {
    clear(engine.spare, link.map.cols);
    multiply(Product.AdjointSquares, link.map, engine.spare, rows + block.offset);
  }
  return engine.spare;
}

/** The squared norm of a link's map between its share and the base weights, by the power method. */
function squaredNorm(engine: Engine, block: Block, link: Link): f64 {
  const map = link.map;
  const rows = engine.metric.base + block.offset;
  const share = shareOf(engine, block, link, engine.metric.base);
  const x = engine.argument;
  const y = engine.output;
  const image = engine.scratch;
  let norm: f64 = 0;
  for (let i = 0; i < map.size; i++) set(y, bytes(i), circle(i + 1, false) * sqrt(get(rows, bytes(i))));
  for (let count = 0; count < POWER_ITERATIONS; count++) {
    clear(image, map.cols);
    multiply(Product.Adjoint, map, image, y);
    for (let at: usize = 0, end = bytes(map.cols); at < end; at += 8)
      set(x, at, get(share, at) > 0 ? get(image, at) / get(share, at) : 0);
    const squares = dot(x, image, map.cols);
    clear(image, map.size);
    multiply(Product.Apply, map, image, x);
    times(y, rows, image, map.size);
    norm = dot(y, image, map.size) / squares;
  }
  return norm;
}

/**
 * Sets `blockNorms`. Equilibration sees only the sum of a column's squares, and a blur's squared norm may be fifty times
 * that where the norm of differences is twice it. One estimate for all of L would shorten every step for the blur's sake.
 */
export function measureNorms(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  for (let index = problem.primalCount; index < problem.blockCount; index++) {
    const block = problem.block(index);
    let largest: f64 = 0;
    for (let k = 0; k < block.linkCount; k++) {
      const norm = squaredNorm(engine, block, block.link(k));
      if (norm > largest && norm < Infinity) largest = norm;
    }
    set(metric.blockNorms, bytes(index), largest);
  }
  metric.primalWeight /= metric.normEstimate;
  metric.normEstimate = 1;
  metric.normsKnown = 1;
}

/**
 * Sets `lastDual`, on the rows of norms, to a multiple of the inverse of the secant slope ⟨v, b⟩/|b|² of each group.
 * Where b is not zero a norm is smooth, and a weight far above that slope only holds the variables back: at the edges
 * of an image, while its flat parts need ever larger weights.
 */
export function measureSecants(engine: Engine, v: usize, b: usize): void {
  const problem = engine.problem;
  for (let index = problem.primalCount; index < problem.blockCount; index++) {
    const block = problem.block(index);
    if (!block.has(Trait.Norm)) continue;
    const offset = block.offset;
    const squares = engine.metric.lastDual + offset;
    const products = engine.scratch;
    times(squares, b + offset, b + offset, block.size);
    times(products, v + offset, b + offset, block.size);
    pool(block.resolvent!, squares);
    pool(block.resolvent!, products);
    for (let at: usize = 0, end = bytes(block.size); at < end; at += 8) {
      const square = get(squares, at);
      set(squares, at, square > 0 ? square / (SECANT_SHARE * abs(get(products, at))) : 0);
    }
  }
}

/** Lowers the weights of norms toward their secant slopes, and sets the primal weights from the dual ones. */
export function followRows(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const weights = metric.weights;
  const inverses = metric.lastDual;
  const needed = engine.scratch;
  clear(needed, problem.n);
  for (let index = problem.primalCount; index < problem.blockCount; index++) {
    const block = problem.block(index);
    for (let at = block.offset, end = block.has(Trait.Norm) ? at + bytes(block.size) : 0; at < end; at += 8) {
      const divisor = 1 + get(weights, at) * get(inverses, at);
      set(weights, at, get(weights, at) / (divisor < LOCAL_WEIGHT_SPAN ? divisor : LOCAL_WEIGHT_SPAN));
    }
    for (let k = 0; k < block.linkCount; k++) {
      const link = block.link(k);
      const sum = needed + link.offset;
      combine(sum, sum, get(metric.blockNorms, bytes(index)), shareOf(engine, block, link, weights), link.map.cols);
    }
  }
  const factor = metric.normEstimate * metric.normEstimate;
  for (let at: usize = 0, end = bytes(problem.n); at < end; at += 8) {
    if (get(needed, at) > 0) set(weights, at, factor * get(needed, at) + get(metric.curvature, at));
  }
}

/**
 * Larger weights close a norm's Fenchel gap sooner, and leave larger residuals in the variables. Late in a run v keeps
 * drifting, which would raise them for ever, so they are held back once the gap is the smaller part of the error.
 */
export function restrainNorms(metric: Metric, test: Termination): void {
  const late = test.gap < LATE_ERROR && test.normShare > 0;
  metric.restraint = late ? clamp(test.normShare / NORM_SHARE, LEAST_RESTRAINT, 1) : 1;
}

/** The factor by which a block's weights aim above the ratio of the movements. */
export function biasOf(engine: Engine, block: Block): f64 {
  return block.has(Trait.Smooth) && !engine.anderson.memory ? DAMPING_BIAS : 1;
}

/**
 * Moves each block's weights halfway, in logarithm, to those under which its v has moved as far as x has in its share.
 * `squares` holds the squared changes of x and v. Returns the mean of those moves, which it leaves to ω.
 */
export function balanceBlocks(engine: Engine, squares: usize): f64 {
  const problem = engine.problem;
  const metric = engine.metric;
  const factors = metric.blockFactors;
  let logs: f64 = 0;
  for (let index = problem.primalCount; index < problem.blockCount; index++) {
    const block = problem.block(index);
    let primal: f64 = 0;
    for (let k = 0; k < block.linkCount; k++) {
      const link = block.link(k);
      primal += dot(shareOf(engine, block, link, metric.weights), squares + link.offset, link.map.cols);
    }
    const dual = dot(squares + block.offset, metric.steps + block.offset, block.size);
    const wanted = sqrt(biasOf(engine, block) * sqrt(dual / (primal * get(metric.blockNorms, bytes(index)))));
    if (wanted != wanted) continue;
    const restraint = block.has(Trait.Norm) && block.has(Trait.Averaged) ? metric.restraint : 1;
    const move = clamp(restraint * wanted, 1 / BLOCK_FACTOR_STRIDE, BLOCK_FACTOR_STRIDE);
    set(factors, bytes(index), move * get(factors, bytes(index)));
    logs += log(move);
  }
  const mean = exp(logs / (problem.blockCount - problem.primalCount));
  for (let at = bytes(problem.primalCount); at < bytes(problem.blockCount); at += 8)
    set(factors, at, clamp(get(factors, at) / mean, 1 / BLOCK_FACTOR_SPAN, BLOCK_FACTOR_SPAN));
  return mean;
}
