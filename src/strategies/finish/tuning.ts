/** The constants of the exact finish that were chosen by experiment. Work is in rough nanoseconds. */

/** Pivoting alone starts a run if it should take no more than this, which few iterations would undercut. */
export const MOST_COLD_WORK = 2e6;
/** From a cold start, or from an earlier answer, an attempt may take this many times its estimate. */
export const START_PATIENCE = 4;
/** An attempt takes at least this many passes over the matrix and the vectors, of this cost an entry and a coordinate. */
export const LEAST_PASSES = 25;
export const PASS_PER_ENTRY = 1;
export const PASS_PER_COORDINATE = 15;
/** An early attempt may take this share of the run's work, and the next waits until that has grown by this factor. */
export const EARLY_SHARE = 0.5;
export const EARLY_GROWTH = 3;
/** The last attempt may take this share of the run's work, and this much more: more still if there is no answer yet. */
export const FINAL_SHARE = 1;
export const SOLVED_WORK = 5e7;
export const FAILED_WORK = 2e9;

/** The first margins, as a share of the violations: wide where the start says nothing of the answer. */
export const COLD_MARGIN = 1;
export const WARM_MARGIN = 1e-3;
/** The least equilibrated pivot of a guessed basis. A column below it is pinned, and comes back through a careful test. */
export const LEAST_GUESSED_PIVOT = 1e-7;
/** Rounds that end short of the answer without a new factor, and repairs of the basis, after which it gives up. */
export const MOST_ROUNDS = 40;
export const MOST_REPAIRS = 4;
/** Ties cost a pivot each to resolve. Beyond this size only those among the variables of a linear program are. */
export const MOST_DUAL_PUSH_SIZE = 1000;

/** With a Hessian the relative shortfall must be this, as curvature lost to rounding can explain its square root. */
export const LEAST_CURVED_SHORTFALL = 1e-6;
