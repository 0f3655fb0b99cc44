// The one problem that the engine solves. With primal blocks i and dual blocks k, find (x, v) such that
//   s_i ∈ A_i x_i + F_i x + Σ_k L_kiᵀ v_k      v_k ∈ B_k (Σ_i L_ki x_i − r_k).
// F sums the forward operators C, Q and R. A dual block without a resolvent is the equation Σ L x = r. The paper's
// y_k and z_k are primal blocks linked to their coupling by −Id, which gives its iteration exactly.
//
// Every vector over the blocks is flat: the n primal coordinates, then the m dual ones.
import { Kernel } from '../base/kernel';
import { bytes } from '../base/simd';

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
  /** Smooth, and not affine. */
  Nonlinear,
  /** Calls a user's function. */
  External,
  /** A block whose residuals are tested together, with the duality gap, and not one by one. */
  Averaged,
  /** A weighted sum of the Euclidean norms of groups of coordinates, such as the L1 norm. */
  Norm,
  /** A dual block that is a norm of an image's differences. */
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
  /** For a stencil, the width of its image. */
  width: i32;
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
  /** How many of them a method evaluates, as they are not inside its factorisation. */
  explicitCount: i32;
  /** 1 when every operator is the subdifferential of a function with a value. */
  minimisation: i32;
  /** (−s, r) */
  constant: usize;
  /** Scratch for one forward operator's value, at the operator's own offset. */
  scratch: usize;
  /** The host's number for the inclusion, if it spreads jobs over threads; negative once it has said that it does not. */
  sharingId: i32;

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
