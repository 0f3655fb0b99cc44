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
export const REFACTOR_SHARE: f64 = 0.9;
/** Unless accuracy is in doubt, values and reduced costs are computed afresh within this share of the work. */
export const REBUILD_SHARE: f64 = 0.005;
/** A pivot row that takes this many entries for each variable is read whole. */
export const DENSE_ROW_SHARE: f64 = 0.2;
/** A step from one nonzero of a solve to the next costs as much as this many bytes of entries in a plain run. */
export const STEP_BYTES: usize = 160;
/** The plain run is taken once it would cost no more than this many times what the steps have. */
export const SWITCH_FACTOR: usize = 2;

/** In presolve, a bound this large counts as infinite in the least and the most of a row, which it would swamp. */
export const FAR_BOUND: f64 = 1e6;
/** A bound is implied if the rows keep its variable within this of it. */
export const IMPLIED_TOLERANCE: f64 = 1e-9;
/** A difference below this share of its terms is zero. */
export const CANCELLED: f64 = 1e-11;
/** The least pivot of a substitution as a share of its row's largest entry; in a row of two, where there is a choice. */
export const SUBSTITUTION_THRESHOLD: f64 = 0.01;
/** A substitution may add this many entries, and take a column of this length. */
export const MOST_FILL = 20;
export const LONGEST_SUBSTITUTED = 30;
/** Passes end when one removes less than this share of the rows, or at this many times the work of reading the program. */
export const LEAST_PASS_GAIN: f64 = 0.02;
export const MOST_PRESOLVE_WORK: f64 = 20;
/** An implied bound leaves its row this much room, so that no basis within the tolerance rests on it. */
export const BOX_MARGIN: f64 = 100 * PRIMAL_TOLERANCE;
/** Implied bounds imply others, for this many passes. */
export const BOX_PASSES = 3;
