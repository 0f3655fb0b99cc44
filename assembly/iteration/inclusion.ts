// The one problem that the engine solves. With primal blocks i and dual blocks k, find (x, v) such that
//   s_i ∈ A_i x_i + F_i x + Σ_k L_kiᵀ v_k      v_k ∈ B_k (Σ_i L_ki x_i − r_k).
// F sums the forward operators C, Q and R. A dual block without a resolvent is the equation Σ L x = r. The paper's
// y_k and z_k are primal blocks linked to their coupling by −Id, which gives its iteration exactly.
//
// Every vector over the blocks is flat: the n primal coordinates, then the m dual ones.
import { Kernel } from '../kernel';
import { multiply, Product } from '../linear/map';
import { forward, pool, resolve } from '../resolvents/operator';
import { bytes } from '../simd';
import { Offer, offerBlocks } from '../threads/offer';
import { clear, combine, copy } from '../vector';

/** Facts about an operator, each a bit of `traits`. */
export const enum Trait {
  /** A function that is finite everywhere. */
  Finite,
  /** A function that is +∞ somewhere, and not just the indicator of a set. */
  Extended,
  /** The indicator of a set. */
  Indicator,
  Separable,
  /** Some of its coordinates must share a step. */
  Tied,
  /** Can be applied forward. */
  Smooth,
  /** Calls a user's function. */
  External,
  /** A block whose residuals are judged together, with the duality gap, and not one by one. */
  Averaged,
  /** A dual block that stencil.ts can sweep. */
  Stencil,
}

/** How a forward operator enters the iteration, each a bit of a `roles` mask. */
export const enum Role {
  /** Evaluated at the state alone, and paid for in Δ: the paper's C. */
  Cocoercive,
  /** Evaluated at the state and at the resolvent's point: the paper's Q and R. */
  Lipschitz,
  /** Affine, and inside the factorised resolvent. */
  Absorbed,
}

export const ALL_ROLES = -1;

@unmanaged
export class Forward {
  op: Kernel;
  offset: usize;
  /** The matrix of an affine operator. */
  matrix: Kernel | null;
  role: i32;
  traits: i32;

  has(trait: Trait): bool {
    return ((this.traits >> trait) & 1) != 0;
  }
}

/** An L_ki, seen from one of its two blocks. */
@unmanaged
export class Link {
  map: Kernel;
  /** Offset of the block at the other end. */
  offset: usize;
}

@unmanaged
export class Block {
  /** Where the block starts in a flat vector, in bytes. */
  offset: usize;
  size: i32;
  resolvent: Kernel | null;
  traits: i32;
  links: usize;
  linkCount: i32;
  /** The block's own forward operators, as a range of the inclusion's list. */
  firstForward: i32;
  forwardCount: i32;
  /** ξ = |a − x|² from the block's last activation. */
  xi: f64;

  has(trait: Trait): bool {
    return ((this.traits >> trait) & 1) != 0;
  }

  link(index: i32): Link {
    return changetype<Link>(this.links + <usize>index * offsetof<Link>());
  }
}

@unmanaged
export class Inclusion {
  n: i32;
  m: i32;
  /** Primal blocks first. */
  blocks: usize;
  primalCount: i32;
  blockCount: i32;
  /** The number of blocks that are stencils. */
  stencils: i32;
  /** The blocks' forward operators, then the interaction if there is one. */
  forwards: usize;
  forwardCount: i32;
  interaction: Forward | null;
  /** (−s, r) */
  constant: usize;
  /** Scratch for one forward operator's value, at the operator's own offset. */
  scratch: usize;
  /** The host's number for the inclusion, if it spreads jobs over threads; negative once it has said that it does not. */
  team: i32;

  get size(): i32 {
    return this.n + this.m;
  }

  block(index: i32): Block {
    return changetype<Block>(this.blocks + <usize>index * offsetof<Block>());
  }

  /** The offset of a block, or the end of the last. */
  boundary(index: i32): usize {
    return index < this.blockCount ? this.block(index).offset : bytes(this.size);
  }

  forward(index: i32): Forward {
    return changetype<Forward>(this.forwards + <usize>index * ((offsetof<Forward>() + 7) & ~7));
  }

  isPrimal(block: Block): bool {
    return block.offset < bytes(this.n);
  }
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
