// The tuning constants of coordinate descent, each with its reason. Work is in rough nanoseconds.

/** Work between looks at the limits. */
export const DESCENT_SLICE: f64 = 2e6;

// The working set and its sweeps

/**
 * It takes in this many violated variables at first. That number doubles while at least half of them move, and is
 * otherwise halved, down to the least: more would enter only to leave again.
 */
export const FIRST_GROWTH = 32;
export const LEAST_GROWTH = 8;
/** Sweeps end when one gains this share of what all have: soon while the set is still to change, or the model is. */
export const CROWDED_GAIN: f64 = 3e-2;
export const COMPLETE_GAIN: f64 = 1e-3;
/** A slope is outside a kink only by this share of its terms, which is more than their rounding. */
export const SLOPE_ROUNDING: f64 = 1e-14;
/** Where a loss is linear, as Huber's is far out, this share of its secant stands in for the curvature. */
export const SECANT_SHARE: f64 = 0.05;
/** The share of the model's gain that the objective must keep, and the most halvings of the step to reach that. */
export const KEPT_GAIN: f64 = 0.1;
export const MOST_HALVINGS = 40;

// Newton steps on the free variables

/** One is taken once sweeps have cost this share of it, since it then ends what they would take far longer over. */
export const NEWTON_PRICE: f64 = 0.25;
/** Near the answer it may cost as much as the run, and this much more, as only a factor makes the answer exact. */
export const POLISH_WORK: f64 = 2e7;
/** The factor serves until a weight has changed by this ratio. A step then still gains a digit. */
export const STALE_RATIO: f64 = 1.1;
/** A pivot is raised to this share of its diagonal entry. The step then follows the null vector up to a breakpoint. */
export const LEAST_DESCENT_PIVOT: f64 = 1e-11;

// Equations

/** The first penalty adds this share to the diagonal, and so slows the sweeps only a little. */
export const FIRST_PENALTY: f64 = 0.3;
/** It grows by this factor, up to this multiple, whenever the residual keeps more than this share. */
export const PENALTY_GROWTH: f64 = 5;
export const MOST_PENALTY: f64 = 1e6;
export const SLOW_FALL: f64 = 0.3;

// Stopping

/** The first test comes at this multiple of the tolerance, and each next one at this share of the last violation. */
export const FIRST_DUE: f64 = 10;
export const DUE_SHARE: f64 = 0.2;
/** A Newton step of this relative size is at the level of rounding. */
export const EXACT_STRIDE: f64 = 1e-13;
/** A variable this near a breakpoint or a whole number, relative to x, is left to the finish to tidy. */
export const DOUBTFUL_GAP: f64 = 1e-12;
/** Iterations without progress: after which a point within the tolerance is tested as it is, and the run is given up. */
export const NEAR_PATIENCE = 2;
export const FAR_PATIENCE = 60;
