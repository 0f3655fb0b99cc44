/** How a function is made up, for the methods that need more of it than a resolvent. */
import type { Each } from './each.js';
import type { KernelCall } from './kernel.js';
import type { Csr } from './map.js';

/** On one piece the derivative is level + curvature·(u − centre). All are finite, and the curvature is not negative. */
export interface Piece {
  readonly level: Each;
  readonly curvature: Each;
  readonly centre: Each;
}

/**
 * A separable function that is linear or quadratic between breakpoints. Piece k lies between `breaks[k]` and
 * `breaks[k + 1]`, which ascend and may be equal or infinite. The first and the last are the ends of the domain.
 */
export interface Piecewise {
  readonly kind: 'piecewise';
  readonly breaks: readonly Each[];
  readonly pieces: readonly Piece[];
}

/** Consecutive blocks of `dimension` coordinates, each in a cone of docs/operators.md. */
export interface Cones {
  readonly kind: 'cones';
  readonly cone: 'secondOrder' | 'rotated' | 'exponential' | 'power' | 'psd';
  readonly dimension: number;
  /** Of power cones: one exponent for all, or one for each. */
  readonly exponent?: Each;
}

/** op(rows·z − minus), where z is u and then w. The columns in a row may be in any order, and may repeat. */
export interface LiftedTerm<Op> {
  readonly op: Op;
  readonly rows: Csr;
  readonly minus: Float64Array;
}

/** The least over `extra` further variables w of ⟨cost, w⟩ plus a sum of simpler terms. */
export interface Lifted<Op> {
  readonly kind: 'lifted';
  readonly extra: number;
  readonly cost?: Each;
  readonly terms: readonly LiftedTerm<Op>[];
  /** Given u and a subgradient there: the best w, and each term's multiplier. Polyhedral functions have it. */
  readonly lift?: (
    u: Float64Array,
    subgradient: Float64Array,
  ) => { w: ArrayLike<number>; multipliers: ArrayLike<number>[] };
}

/** Functions of consecutive blocks of coordinates. */
export interface Parts<Op> {
  readonly kind: 'parts';
  readonly parts: readonly Op[];
}

export type Structure<Op extends KernelCall> = Piecewise | Cones | Lifted<Op> | Parts<Op>;

/** The kernel answers `Task.Derive` (assembly/resolvents/operator.ts). */
export interface Derivatives {
  /** The length of the consecutive groups that the Hessian couples: 1 where it is diagonal. */
  readonly group: number;
  /** Where the domain ends, if it is not the whole space. The derivatives exist strictly between. */
  readonly lower?: Each;
  readonly upper?: Each;
}
