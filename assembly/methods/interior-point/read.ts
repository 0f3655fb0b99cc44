// From a point of the conic program to one of the inclusion.
import { bytes, get, int, set } from '../../base/simd';
import { combine, copy, dot, fill, scale } from '../../base/vector';
import { multiply, Product } from '../../linear/map';
import { resolveBlock } from '../../problem/blocks';
import { Block, Trait } from '../../problem/inclusion';
import { value } from '../../resolvents/operator';
import { Readiness } from '../../state/engine';
import { multiplyCandidate } from '../points';
import { Interior } from './record';

/**
 * Writes the inclusion's x and dual values for `v` divided by `tau`, as one flat vector each. Without `affine` they are
 * those of a ray.
 */
export function readInterior(engine: Interior, x: usize, duals: usize, v: usize, affine: f64): void {
  const tau = affine ? engine.tau(v) : 1;
  const size = engine.problem.size;
  const sums = engine.sums;
  const map = engine.duals;
  for (let at: usize = 0; at < bytes(engine.problem.n); at += 8)
    set(x, at, (get(engine.scales, at) * get(v, at)) / tau);
  scale(sums, affine, engine.levels, engine.sumCount);
  for (let k = affine ? 0 : engine.n; k < engine.n + engine.rows; k++) {
    const slot = bytes(int(engine.slots, k));
    set(sums, slot, get(sums, slot) + (get(engine.factors, bytes(k)) * get(v, bytes(k))) / tau);
  }
  if (!map) return copy(duals, sums, size);
  scale(duals, affine, engine.shift, size);
  multiply(Product.Apply, map, duals, sums);
}

/** With a step this short, a resolvent is the projection on the closure of the domain. */
const VANISHING = 1e-45;

/**
 * Moves a separable block's value u and dual value v to the graph, by the resolvent at u + step·v. That makes a slack
 * or its multiplier exactly zero.
 */
function snap(engine: Interior, block: Block, out: usize, duals: usize): void {
  const u = engine.argument;
  const steps = engine.metric.steps;
  const pushed = engine.cross;
  const end = block.offset + bytes(block.size);
  for (let at = block.offset; at < end; at += 8) set(pushed, at, get(u, at) + get(steps, at) * get(duals, at));
  resolveBlock(engine.problem, block, out, pushed, steps);
  for (let at = block.offset; at < end; at += 8) {
    const free = get(out, at) == get(pushed, at) && block.has(Trait.Indicator);
    set(duals, at, free ? 0 : get(duals, at) + (get(u, at) - get(out, at)) / get(steps, at));
  }
}

/** Moves the blocks from `first` to `end` of the argument to the graph if they can be `snapped`, or into their domains. */
function settle(engine: Interior, first: i32, end: i32, out: usize, duals: usize, snapped: bool): void {
  const problem = engine.problem;
  for (let index = first; index < end; index++) {
    const block = problem.block(index);
    if (snapped && block.has(Trait.Separable)) snap(engine, block, out, duals);
    else if (block.has(Trait.Finite)) copy(out + block.offset, engine.argument + block.offset, block.size);
    else resolveBlock(problem, block, out, engine.argument, engine.scratch);
  }
}

/**
 * Sets the candidate's rows from its x. Returns Σ f(b) − ⟨v, b⟩ over the blocks that are not separable, which is all
 * that their Fenchel gaps owe to x.
 */
function settleRows(engine: Interior, snapped: bool): f64 {
  const problem = engine.problem;
  const candidate = engine.candidate;
  const split = bytes(problem.n);
  multiplyCandidate(engine);
  combine(engine.argument + split, candidate.image + split, -1, problem.constant + split, problem.m);
  settle(engine, problem.primalCount, problem.blockCount, candidate.partner, candidate.point, snapped);
  let sum: f64 = 0;
  for (let index = problem.primalCount; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const op = block.resolvent;
    if (!op || block.has(Trait.Separable)) continue;
    const b = candidate.partner + block.offset;
    sum += (block.has(Trait.Indicator) ? 0 : value(op, b)) - dot(candidate.point + block.offset, b, block.size);
  }
  return sum;
}

/**
 * Where a slack and its multiplier both vanish, snapping costs the root of their product. A run that could not get
 * that far reports its best point beside the graph.
 */
export function read(engine: Interior): void {
  const problem = engine.problem;
  const candidate = engine.candidate;
  const point = candidate.point;
  const split = bytes(problem.n);
  const snapped = engine.readiness != Readiness.Exhausted;
  readInterior(engine, engine.argument, candidate.partner, snapped ? engine.point : engine.incumbent, 1);
  copy(point + split, candidate.partner + split, problem.m);
  fill(engine.scratch, VANISHING, problem.size);
  settle(engine, 0, problem.primalCount, engine.output, candidate.partner, snapped);
  // The method's own bound on the gaps holds at its own x, so whatever moving x changes is added to it.
  copy(point, engine.argument, problem.n);
  const moved = memory.compare(point, engine.output, split) != 0;
  const before = moved ? settleRows(engine, false) : 0;
  copy(point, engine.output, problem.n);
  const after = settleRows(engine, snapped);
  candidate.epsilon = (snapped ? engine.epsilon : engine.bestEpsilon) + (moved ? abs(after - before) : 0);
}
