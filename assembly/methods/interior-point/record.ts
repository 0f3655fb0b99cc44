// The state of the interior-point method, which solves the conic program
//   minimise ½xᵀPx + qᵀx  subject to  Ax + s = b,  s ∈ K
// through its homogeneous embedding: Px + Aᵀz + qτ = 0 and Ax + s = bτ, with z ∈ K*, τ ≥ 0 and a gap κ ≥ 0.
//
// A point or a direction is one vector (x, z, τ, s, κ). The rows of A come in three groups:
//   kept        in the factorised system, with their multipliers as unknowns. The equations come first.
//   eliminated  bounds and linear matrix inequalities, which add to the block of x.
//   absorbed    semidefinite matrix variables, which leave the system and add to the block of the kept rows.
import { Kernel } from '../../base/kernel';
import { bytes, get } from '../../base/simd';
import { Engine } from '../../state/engine';

/** What the run has led the method to suspect. */
export const enum Suspicion {
  None,
  Infeasible,
  Unbounded,
}

export const enum Phase {
  Reset,
  Factorise,
  Factorising,
  Predict,
  Correct,
  Move,
}

@unmanaged
export class Interior extends Engine {
  /** A by rows, and P if there is one. */
  matrix: Kernel;
  hessian: Kernel | null;
  /** (q, −b) */
  data: usize;
  /** The central ray of K, and a last entry of 1 for τ and κ. */
  unit: usize;
  n: i32;
  /** Where the kept, the eliminated and the absorbed rows end. */
  kept: i32;
  eliminated: i32;
  rows: i32;
  /** This many last columns and first rows are empty. They serve the factor, for large second-order cones. */
  padding: i32;
  cones: usize;
  conesEnd: usize;
  /** For each row: its index in the factorised system, and its entry there (for an absorbed row, the inverse). */
  places: usize;
  gains: usize;
  factor: Kernel;
  /** The factor's diagonal, and the regularisation from which it starts. */
  diagonal: usize;
  regularisation: usize;
  factorisations: i32;
  /** How many of Gondzio's correctors an iteration may try. */
  correctors: i32;
  /** What comes next, and 1 if an iteration is so long that it pauses after each phase. */
  phase: Phase;
  sliced: i32;

  /** The inclusion's x is `scales`∘x. Its dual values are `levels` plus `factors`∘(x, z), added up at `slots`. */
  scales: usize;
  slots: usize;
  factors: usize;
  levels: usize;
  /** Room for those sums. If functions were taken apart, `duals` and `shift` then take them to the inclusion's. */
  sums: usize;
  sumCount: i32;
  duals: Kernel | null;
  shift: usize;

  point: usize;
  /** The point with the least error so far. */
  incumbent: usize;
  direction: usize;
  /** The directions that remove the residual and that raise τ, and one more. */
  feasible: usize;
  radial: usize;
  trial: usize;
  /** (Px + Aᵀz + qτ, Ax + s − bτ), the same for the linear equations of a direction, and n doubles of scratch. */
  residuals: usize;
  defect: usize;
  columns: usize;
  /** Directions and their images, for refinement: how many fit, and how many there are. */
  history: usize;
  memory: i32;
  remembered: i32;
  /** 1 once a solve has needed refinement; and from the next iteration on, when cones take more care. */
  refined: i32;
  careful: i32;
  /** Scratch for any one cone. */
  work: usize;
  /** The direction of descent of a program that seems unbounded. While it is `descending`, q is taken as 0. */
  ray: usize;
  descending: i32;
  suspicion: Suspicion;

  /** Iterations since the start, and since the last that made progress. */
  age: i32;
  idle: i32;
  /** The degree of the barrier, and sᵀz + τκ. */
  degree: f64;
  gap: f64;
  /** What Newton's equation for τ divides by, also as a share of the gap. */
  pivot: f64;
  pivotShare: f64;
  /** How far `direction` can be followed. */
  reach: f64;
  /** The size of the dual terms over that of the primal terms. */
  balance: f64;
  /** At the start: those two sizes, and the mean complementary product. */
  firstPrimalSize: f64;
  firstDualSize: f64;
  firstProduct: f64;
  /** The sizes against which a defect is measured. */
  primalTarget: f64;
  dualTarget: f64;
  gapTarget: f64;
  /** The bound on the Fenchel gaps of the point and of the best point, and the latter's relative error. */
  epsilon: f64;
  bestEpsilon: f64;
  bestError: f64;
  /** The measures of progress (see measure.ts), as they were when each last made some. */
  leastError: f64;
  leastDoubt: f64;
  leastLevel: f64;

  /** The doubles in a point. */
  get length(): i32 {
    return this.n + 2 * this.rows + 2;
  }

  /** The byte offsets of z and s in a point. */
  get z(): usize {
    return bytes(this.n);
  }

  get s(): usize {
    return bytes(this.n + this.rows + 1);
  }

  tau(point: usize): f64 {
    return get(point, this.s - 8);
  }

  kappa(point: usize): f64 {
    return get(point, bytes(this.length - 1));
  }
}
