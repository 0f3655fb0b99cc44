// The constants of the sparse simplex method that were chosen by experiment. Sizes are in equilibrated units, in which
// a typical bound and a typical cost are 1. The exact finish removes what the tolerances let through.

/** A value may be this far outside its bounds, and a reduced cost this far on the wrong side of zero. */
export const PRIMAL_TOLERANCE: f64 = 1e-7;
export const DUAL_TOLERANCE: f64 = 1e-9;
/** Costs are moved by about this share, at random, so that the ratio test meets no ties. */
export const PERTURBATION: f64 = 1e-6;
/** A computed entry that is no larger is dropped. */
export const NEGLIGIBLE: f64 = 1e-14;
/** An entry of the pivot row that is no larger blocks nothing. */
export const LEAST_RATE: f64 = 1e-8;
/** A column with no larger entry left is dependent. */
export const LEAST_FACTOR_PIVOT: f64 = 1e-10;
/** The ratio test stops short of its longest step for a pivot that is larger by more than this factor. */
export const PIVOT_PREFERENCE: f64 = 10;
/** A pivot that differs by this share between its row and its column calls for a new factor. */
export const PIVOT_MISMATCH: f64 = 1e-7;
/** A row whose weight proves this many times larger than its estimate is chosen anew. */
export const WEIGHT_SURPRISE: f64 = 4;
export const LEAST_WEIGHT: f64 = 1e-4;
/** Markowitz's search ends with this many lines. */
export const SEARCHED_LINES = 4;
/** The bound of a free variable in the auxiliary problem. Others have 1, so these are the first to become basic. */
export const FREE_BOUND: f64 = 1000;
/** A new factor is due once solves have spent this share of its cost on the updates. */
export const REFACTOR_SHARE: f64 = 0.6;
/** A step from one nonzero of a solve to the next costs as much as this many bytes of entries in a plain run. */
export const STEP_BYTES: usize = 160;
/** The plain run is taken once it would cost no more than this many times what the steps have. */
export const SWITCH_FACTOR: usize = 2;
