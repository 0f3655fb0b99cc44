// The problem that Newton's method minimises, and its workspace:
//   F(x) = ⟨c, x⟩ + ½⟨x, P x⟩ + Σ terms(u),      u = (x, L x − r).
// A flat vector has the n variables and then the m rows. Each term is a smooth function of some coordinates of u.
import { Kernel } from '../../base/kernel';
import { Engine } from '../../state/engine';

@unmanaged
export class NewtonTerm {
  op: Kernel;
  /** Its coordinates, as offsets in a flat vector. */
  offset: usize;
  end: usize;
  /** As in `Derivatives`; or 0 for a function that gives only its gradient, whose curvature is then estimated. */
  group: i32;
}

/** A block of P or of L. `row` and `col` are offsets in a flat vector. */
@unmanaged
export class NewtonPiece {
  map: Kernel;
  /** The same matrix stored by rows, densely or compressed. Only the dense factor reads it. */
  stored: Kernel;
  row: usize;
  col: usize;
}

/** What is left to do before the factor can be used. */
export const enum Stage {
  Done,
  Begin,
  Gram,
  Cholesky,
  Reflect,
  Pivot,
  Sparse,
}

/** Why a point that may look optimal is not known to be so. */
export const enum Doubt {
  None,
  /** This method has failed, and another may not. */
  Failed,
  /** The columns are too nearly dependent for doubles, or the infimum is not attained. */
  Hopeless,
}

@unmanaged
export class Newton extends Engine {
  n: i32;
  m: i32;
  /** Those with derivatives come first. */
  terms: usize;
  termsEnd: usize;
  /** The pieces of P, then from `links` on those of L, in the order of their rows. */
  pieces: usize;
  links: usize;
  piecesEnd: usize;
  /** (c, −r) */
  constant: usize;
  /** 1 when F is quadratic, and when some term gives only its gradient. */
  quadratic: i32;
  probed: i32;
  /** 1 when every variable has a quadratic term, so that there is a minimiser. */
  ridge: i32;
  /**
   * Not 0 when F is the dual of a problem with equations, with x their negated multipliers and the slopes its solution.
   * It then holds the largest entry of each column of L.
   */
  dual: usize;
  /** Σ|slope|/Σ curvature at u = 0: how far a row of the dual moves before its curvature changes much. */
  reach: f64;

  /** Flat: u, and the terms' gradients and curvatures there. */
  point: usize;
  slopes: usize;
  curvatures: usize;
  /** Flat: the first two at a trial point. Between line searches they are scratch space, as `low` always is. */
  trial: usize;
  trialSlopes: usize;
  low: usize;
  /** The sum of the terms, or NaN where it is not known. */
  value: f64;
  gradient: usize;
  /** Flat: (d, L d). */
  direction: usize;
  /** −⟨∇F, d⟩, twice the decrease that the step predicts. */
  decrement: f64;
  /** 1 when u and the gradient must be computed anew from x, and when u has been since the last step. */
  outdated: i32;
  recomputed: i32;
  /** 1 when products are taken in double-double, and when they will be for the last steps. */
  accurate: i32;
  delicate: i32;

  /** L-BFGS: a ring of `memory` steps s and changes y of the gradient, with 1/⟨s, y⟩ and scratch for each. */
  memory: i32;
  pairs: i32;
  steps: usize;
  changes: usize;
  products: usize;

  /** Flat: the curvatures W of the factorised matrix, P + (Id, L)ᵀ W (Id, L). */
  weights: usize;
  /** The share of its secant |slope/u| that stands in for a curvature of zero. */
  damping: f64;
  /** The length of the first step from the present factor, which the damping follows. */
  firstLength: f64;
  /** 1 when the weights are not the Hessian's, because a term that gives only its gradient couples coordinates. */
  guessed: i32;
  /** The roots of that matrix's diagonal, and the largest that each has been, which is the variable's unit. */
  norms: usize;
  units: usize;
  stage: Stage;
  factorisations: i32;
  /** Iterations since the last factorisation, and what one costs in iterations. */
  age: i32;
  price: f64;
  /** A factor of assembly/factor/, if there is one. */
  factor: Kernel | null;
  /** Flat: its diagonal. */
  shifts: usize;
  /** 1 when the factor is the dense one below. */
  dense: i32;

  /** R, n × n by rows, with RᵀR the factorised matrix. Row k is zero or eliminates the column `order[k]`. */
  triangle: usize;
  order: usize;
  /** 1 when R comes from Householder's QR, not from Cholesky's method. */
  orthogonal: i32;
  /** The number of columns that R leaves out as dependent, and the least scaled pivot of the others. */
  dropped: i32;
  leastPivot: f64;
  /** Weighted rows on their way into R, the same by columns, and scratch for the tiles of a product. */
  block: usize;
  columns: usize;
  packed: usize;
  /** The next coordinate or column of the stage, and the first piece and term that may hold that coordinate. */
  cursor: i32;
  piece: usize;
  term: usize;
  /** The weighted mean of the rows of the present group. */
  mean: usize;

  /** The size of d relative to x, in the variables' units. */
  stride: f64;
  /** The largest size that x has had. */
  extent: f64;
  /** The least relative step and decrement so far, and the iterations since either was halved. */
  leastSize: f64;
  leastDecrement: f64;
  idle: i32;
  /** The largest move of u and the gain t·decrement of a step, when steps last became much shorter. */
  markedMove: f64;
  markedGain: f64;
  /** The largest that the mean slope has been. */
  steepest: f64;
  /** 1 when the last step seemed to be on the way to an infimum that is not attained. */
  escaping: i32;
  /** The `stride` at which a point that is not right to rounding is next tested, over the tolerance. */
  due: f64;
  /** 1 when the point is right to rounding. */
  exact: i32;
  doubt: Doubt;

  get size(): i32 {
    return this.n + this.m;
  }

  /** Whether the factor is that of a Hessian, so that a step measures the error. */
  get trusted(): bool {
    return this.dense > this.guessed;
  }
}
