// The maps and operators of an inclusion, applied block by block to flat vectors.
import { Offer, spread } from '../base/offer';
import { clear, combine, copy } from '../base/vector';
import { multiply, Product } from '../linear/map';
import { forward, pool, resolve } from '../resolvents/operator';
import { Block, Inclusion } from './inclusion';

/** Offers a job over blocks to other threads, and returns whether they have done it. */
function offerBlocks(
  job: Offer,
  problem: Inclusion,
  first: i32,
  end: i32,
  mode: i32,
  out: usize,
  u: usize,
  steps: usize,
): bool {
  if (problem.sharingId < 0 || end - first < 2) return false;
  const answer = spread(job, changetype<usize>(problem), first, end, mode, out, u, steps);
  if (answer < 0) problem.sharingId = -1;
  return answer > 0;
}

/** Adds to one block of `out` the products of its links with the blocks of `u` at their other ends. */
export function gather(block: Block, product: Product, out: usize, u: usize): void {
  for (let index = 0; index < block.linkCount; index++) {
    const link = block.link(index);
    multiply(product, link.map, out + block.offset, u + link.offset);
  }
}

/** Sets one side of `out` from the other side of `u`: the dual side for L, the primal side for Lᵀ. */
export function couple(problem: Inclusion, product: Product, out: usize, u: usize): void {
  const primal = product == Product.Adjoint || product == Product.AdjointSquares;
  coupleBlocks(
    problem,
    product,
    primal ? 0 : problem.primalCount,
    primal ? problem.primalCount : problem.blockCount,
    out,
    u,
  );
}

export function coupleBlocks(problem: Inclusion, product: Product, first: i32, end: i32, out: usize, u: usize): void {
  if (offerBlocks(Offer.Couple, problem, first, end, product, out, u, 0)) return;
  memory.fill(out + problem.boundary(first), 0, problem.boundary(end) - problem.boundary(first));
  for (let index = first; index < end; index++) gather(problem.block(index), product, out, u);
}

/** Adds to `out` the forward operators `first` to `end` that have one of `roles`, applied to `u`. */
export function addForwards(problem: Inclusion, first: i32, end: i32, roles: i32, out: usize, u: usize): void {
  const all = end - first == problem.forwardCount;
  if (all && offerBlocks(Offer.Forwards, problem, first, end, roles, out, u, 0)) return;
  addForwardsAlone(problem, first, end, roles, out, u);
}

export function addForwardsAlone(problem: Inclusion, first: i32, end: i32, roles: i32, out: usize, u: usize): void {
  for (let index = first; index < end; index++) {
    const term = problem.forward(index);
    if (!((roles >> term.role) & 1)) continue;
    const offset = term.offset;
    forward(term.op, problem.scratch + offset, u + offset);
    combine(out + offset, out + offset, 1, problem.scratch + offset, term.op.size);
  }
}

/** Sets the primal side of `out` to the sum of all forward operators with one of `roles`. */
export function applyForwards(problem: Inclusion, roles: i32, out: usize, u: usize): void {
  clear(out, problem.n);
  addForwards(problem, 0, problem.forwardCount, roles, out, u);
}

/** The resolvent of A_i or B_k, on one block of flat vectors. */
export function resolveBlock(problem: Inclusion, block: Block, out: usize, u: usize, steps: usize): void {
  const offset = block.offset;
  const op = block.resolvent;
  if (op) resolve(op, out + offset, u + offset, steps + offset);
  else if (problem.isPrimal(block)) copy(out + offset, u + offset, block.size);
  else clear(out + offset, block.size);
}

export function resolveBlocks(problem: Inclusion, first: i32, end: i32, out: usize, u: usize, steps: usize): void {
  if (offerBlocks(Offer.Resolve, problem, first, end, 0, out, u, steps)) return;
  for (let index = first; index < end; index++) resolveBlock(problem, problem.block(index), out, u, steps);
}

/** Averages `values` over the coordinates that must share a step. */
export function poolBlocks(problem: Inclusion, values: usize): void {
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    const op = block.resolvent;
    if (op) pool(op, values + block.offset);
  }
}
