// A small dense program, as docs/small-programs.md has it:
//   minimise ½xᵀPx + qᵀx   subject to   lower ≤ (x, Ax) ≤ upper.
// Each of the n + m coordinates of (x, Ax) is a constraint, named by its byte offset `at` in a flat vector.
import { bytes, get } from '../base/simd';

export const enum Verdict {
  /** Nothing is known. */
  Declined,
  /** The candidate is near the answer, and the exact finish has to settle what is due to rounding. */
  Doubtful,
  /** It is an exact answer, and there may be others. */
  Tied,
  Unique,
}

@unmanaged
export class Small {
  n: i32;
  m: i32;
  /** By rows. The Hessian is 0 for a linear program. */
  hessian: usize;
  matrix: usize;
  /** 1 once `scales` and `cholesky` belong to those. */
  prepared: i32;
  /** The rough nanoseconds that pivoting may still take. */
  budget: f64;

  /** The dual active-set method's P = LLᵀ, and the `count` rows of Q and columns of R with L⁻¹·(active normals) = QᵀR. */
  cholesky: usize;
  orthonormal: usize;
  triangle: usize;
  count: i32;
  /** The simplex method's basic coordinates in terms of the others, in equilibrated units. Its last row is the cost. */
  tableau: usize;
  /** Room for the records of the termination test. */
  records: usize;

  // Flat vectors, which src/strategies/small/program.ts lays out in this order.
  /** (q, 0) */
  constant: usize;
  lower: usize;
  upper: usize;
  /** A value times its scale is in equilibrated units, and so is a multiplier times its unit, 1 over the scale. */
  scales: usize;
  units: usize;
  /** 1 where the upper bound is active, −1 where the lower one is, and otherwise 0. */
  sides: usize;
  /** The active constraints, followed in the simplex method by the basic ones. */
  order: usize;
  /** (x, Ax) and the multipliers in double-double, and their last corrections. */
  values: usize;
  valuesLow: usize;
  multipliers: usize;
  multipliersLow: usize;
  valueSteps: usize;
  multiplierSteps: usize;
  /** Px + q + Σ multiplier·normal, and the excess of each active constraint over its bound. */
  gradient: usize;
  excesses: usize;
  /** Scratch. The last two end as the candidate. */
  first: usize;
  second: usize;
  point: usize;
  partner: usize;

  get split(): usize {
    return bytes(this.n);
  }

  get end(): usize {
    return bytes(this.n + this.m);
  }

  /** The row of A that belongs to a coordinate. */
  row(at: usize): usize {
    return this.matrix + (at - this.split) * this.n;
  }

  /** Line `k` of a matrix of n columns, with k in bytes. */
  line(matrix: usize, k: usize): usize {
    return matrix + k * this.n;
  }

  listed(k: usize): usize {
    return load<usize>(this.order + k);
  }

  list(k: usize, at: usize): void {
    store<usize>(this.order + k, at);
  }

  bound(at: usize, side: f64): f64 {
    return get(side > 0 ? this.upper : this.lower, at);
  }

  isEquation(at: usize): bool {
    return get(this.lower, at) == get(this.upper, at);
  }

  /** By how much a value lies outside its bounds; negative inside. */
  excess(at: usize, value: f64): f64 {
    const below = get(this.lower, at) - value;
    const above = value - get(this.upper, at);
    return below > above ? below : above;
  }
}
