// Equilibration: base weights under which the rows and columns of L have norms near 1, whatever their units.
import { Kernel } from '../base/kernel';
import { bytes, get, set } from '../base/simd';
import { clear, copy, dot, fill, sum } from '../base/vector';
import { multiply, Product } from '../linear/map';
import { couple, poolBlocks } from '../problem/blocks';
import { Trait } from '../problem/inclusion';
import { Engine } from '../state/engine';
import { measureData } from './sizes';
import { findSlopes } from './slopes';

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
function sinkhorn(engine: Engine, sweeps: i32): void {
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
  const primal = engine.metric.primalReference;
  const metric = engine.metric;
  for (let at: usize = 0, end = bytes(engine.problem.n); at < end; at += 8) {
    const weight = get(metric.base, at) + get(metric.curvature, at) / metric.primalWeight;
    set(metric.base, at, weight > 0 ? weight : costWeight(engine, at, metric.primalWeight * (primal > 0 ? primal : 1)));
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

/** Sets the base weights, from a guess at those of the rows, and then the primal weight and the slopes. */
export function equilibrate(engine: Engine, sweeps: i32): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const base = metric.base;
  const curvature = metric.curvature;
  const split = bytes(problem.n);
  sinkhorn(engine, sweeps);
  if (problem.forwardCount) clear(curvature, problem.n);
  for (let index = 0; index < problem.forwardCount; index++) {
    const term = problem.forward(index);
    const matrix = term.matrix;
    if (matrix) addCurvature(engine, matrix, curvature + term.offset);
  }
  const linked = dot(base, base, problem.n) > 0;
  if (!linked) {
    // Where a coordinate's only operator is a constraint, or it has none, its linear cost s is the only clue to its
    // units.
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
  metric.primalWeight = metric.dataRatio = measureData(engine);
  if (linked) addCurvatures(engine);
  if (linked && sweeps && sum(curvature, problem.n) > 0) {
    // L alone cannot tell whether a small entry is due to the units of its row or of its column. The operators'
    // curvature decides.
    weighRows(engine);
    weighColumns(engine);
    addCurvatures(engine);
  }
  if (!metric.coordinatewise) copy(metric.least, curvature, problem.n);
  findSlopes(engine, metric.slopes);
}
