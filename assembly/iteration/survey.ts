// What the engine learns about a problem before it iterates: the scale of each coordinate, where the operators are
// affine, and the overall sizes of the primal and the dual data. Users' resolvents are never probed.
import { Kernel } from '../kernel';
import { multiply, Product } from '../linear/map';
import { forward, resolve, value } from '../resolvents/operator';
import { bytes, get, set } from '../simd';
import { clear, combine, copy, dot, fill, scale, sum } from '../vector';
import { Engine, Order } from './engine';
import { Block, couple, Inclusion, poolBlocks, Role, Trait } from './inclusion';
import { CURVED, PINNED } from './metric';

/** Far beyond any data, yet safe to square. */
const FAR = 1e60;
/** A bound this large is a way of writing infinity. */
const LOOSE = 1e15;

/** ρ_j = Σ_k ρ_k L_kj². A column of zeros gets weight 0. */
function weighColumns(engine: Engine): void {
  const base = engine.metric.base;
  couple(engine.problem, Product.AdjointSquares, base, base);
  poolBlocks(engine.problem, base);
}

/** 1/ρ_k = Σ_j L_kj²/ρ_j. A row of zeros keeps its weight. */
function weighRows(engine: Engine): void {
  const problem = engine.problem;
  const base = engine.metric.base;
  const scratch = engine.argument;
  const split = bytes(problem.n);
  for (let at: usize = 0; at < split; at += 8) set(scratch, at, get(base, at) > 0 ? 1 / get(base, at) : 0);
  couple(problem, Product.Squares, scratch, scratch);
  poolBlocks(problem, scratch);
  for (let at = split, end = bytes(problem.size); at < end; at += 8) {
    if (get(scratch, at) > 0) set(base, at, 1 / get(scratch, at));
  }
}

/** Sinkhorn sweeps on the squared entries of L. Columns go first, so that their units make no difference. */
function equilibrate(engine: Engine, sweeps: i32): void {
  weighColumns(engine);
  for (; sweeps > 0; sweeps--) {
    weighRows(engine);
    weighColumns(engine);
  }
}

/** For a coordinate that nothing else gives a scale: the weight under which its s has the size `dual`. */
function costWeight(engine: Engine, at: usize, dual: f64): f64 {
  const ratio = get(engine.problem.constant, at) / dual;
  return ratio * ratio > 1e-200 && ratio * ratio < 1e200 ? ratio * ratio : 1;
}

function addCurvatures(engine: Engine): void {
  const primal = engine.verdict.primalReference;
  const metric = engine.metric;
  for (let at: usize = 0, end = bytes(engine.problem.n); at < end; at += 8) {
    const weight = get(metric.base, at) + get(metric.curvature, at) / metric.balance;
    set(metric.base, at, weight > 0 ? weight : costWeight(engine, at, metric.balance * (primal > 0 ? primal : 1)));
  }
}

/** Adds to `out` weights under which `matrix` has rows of unit norm: for a definite matrix, about its diagonal. */
function addCurvature(engine: Engine, matrix: Kernel, out: usize): void {
  const size = matrix.size;
  const steps = engine.argument;
  const norms = engine.output;
  fill(steps, 1, size);
  for (let sweep = 0; sweep < 4; sweep++) {
    clear(norms, size);
    multiply(Product.Squares, matrix, norms, steps);
    for (let at: usize = 0; at < bytes(size); at += 8) {
      set(steps, at, get(norms, at) > 0 ? sqrt(get(steps, at) / get(norms, at)) : 0);
    }
  }
  for (let at: usize = 0; at < bytes(size); at += 8) {
    if (get(steps, at) > 0) set(out, at, get(out, at) + 1 / get(steps, at));
  }
}

/** The block's operator at the constant vector `level`: forward if `step` is 0, else its resolvent. */
function probe(engine: Engine, block: Block, op: Kernel, out: usize, level: f64, step: f64): void {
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
  // Slopes far out must hold near the origin too.
  probe(engine, block, op, high, 1, 0);
  probe(engine, block, op, low, -1, 0);
  for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
    const error = get(high, at) - get(low, at) - 2 * get(slopes, at);
    if (abs(error) > 1e-9 * (abs(get(high, at)) + abs(get(low, at)))) set(slopes, at, CURVED);
  }
}

/** Writes to `slopes` what the metric keeps under that name. */
export function findSlopes(engine: Engine, slopes: usize): void {
  const problem = engine.problem;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const op = block.resolvent;
    if (!op) fill(slopes + block.offset, index < problem.primalCount ? 0 : PINNED, block.size);
    else if (block.has(Trait.Separable) && !block.has(Trait.External)) findBlockSlopes(engine, block, op, slopes);
    else fill(slopes + block.offset, CURVED, block.size);
  }
  for (let index = 0; index < problem.forwardCount; index++) {
    const term = problem.forward(index);
    if (term.role != Role.Absorbed) fill(slopes + term.offset, CURVED, term.op.size);
  }
}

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
  engine.verdict.restless = 0;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const op = block.resolvent;
    const probed = op != null && !block.has(Trait.External);
    const valued = block.has(Trait.Finite) || block.has(Trait.Extended);
    if (op && probed) probe(engine, block, op, near, 0, 1e20);
    if (op && probed && valued) probe(engine, block, op, far, 0, 1e30);
    for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
      let datum = probed ? get(near, at) : 0;
      if (probed && valued && abs(get(far, at)) > 1.1 * abs(datum)) {
        engine.verdict.restless = 1;
        datum = 0;
      }
      if (index >= problem.primalCount) datum += get(problem.constant, at);
      squares += datum * datum * get(base, at);
      if (get(base, at) > 0) count++;
    }
  }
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
    if (!(weight > 0)) continue;
    count++;
    set(u, at, primal / sqrt(weight));
    if (at >= bytes(problem.n)) continue;
    squares += (get(slope, at) * get(slope, at)) / weight;
    work += (primal * primal * get(engine.metric.curvature, at)) / weight;
  }
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const op = block.resolvent;
    if (op && block.has(Trait.Finite) && !block.has(Trait.External))
      work += secondDifference(engine, op, u + block.offset);
  }
  return sqrt(squares / count) + work / (count * primal);
}

/** Whether some operator may have dual values that `dualScale` cannot see. */
function isOpaque(problem: Inclusion): bool {
  for (let index = 0; index < problem.blockCount; index++) {
    if (problem.block(index).has(Trait.External) || problem.block(index).has(Trait.Extended)) return true;
  }
  return problem.forwardCount > 0;
}

/** Sets the sizes that the verdict falls back on, and returns their ratio: a first guess at ω. */
export function measureData(engine: Engine): f64 {
  const verdict = engine.verdict;
  const primal = primalScale(engine);
  const dual = dualScale(engine, primal > 0 ? primal : 1);
  const ratio = dual / (primal > 0 ? primal : 1);
  verdict.primalReference = primal;
  // The multipliers of a pure feasibility problem have no natural size.
  verdict.dualReference = ratio > 0 ? primal * ratio : isOpaque(engine.problem) ? 0 : primal;
  return ratio > 0 && ratio < Infinity ? ratio : 1;
}

/** Sets the base weights, from a guess at those of the rows, and the balance and the slopes. */
export function survey(engine: Engine, sweeps: i32): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const base = metric.base;
  const curvature = metric.curvature;
  const split = bytes(problem.n);
  equilibrate(engine, sweeps);
  clear(curvature, problem.n);
  for (let index = 0; index < problem.forwardCount; index++) {
    const term = problem.forward(index);
    const matrix = term.matrix;
    if (matrix) addCurvature(engine, matrix, curvature + term.offset);
  }
  const linked = dot(base, base, problem.n) > 0;
  if (!linked) {
    // Only a set leaves s as the one sign of a coordinate's units.
    for (let index = 0; index < problem.blockCount; index++) {
      const block = problem.block(index);
      const linear = !problem.forwardCount && (!block.resolvent || block.has(Trait.Indicator));
      for (let at = block.offset, end = min(at + bytes(block.size), split); at < end; at += 8) {
        set(
          base,
          at,
          get(curvature, at) > 0
            ? get(curvature, at)
            : linear && !block.has(Trait.Tied)
              ? costWeight(engine, at, 1)
              : 1,
        );
      }
    }
  }
  metric.balance = metric.firstBalance = measureData(engine);
  if (linked) addCurvatures(engine);
  if (linked && sweeps && sum(curvature, problem.n) > 0) {
    // Curvature says whether a small entry of L belongs to a small row or to a small column.
    weighRows(engine);
    weighColumns(engine);
    addCurvatures(engine);
  }
  if (engine.order < Order.Lifted) copy(metric.least, curvature, problem.n);
  findSlopes(engine, metric.slopes);
}
