// The tuning constants of Newton's method, each with its reason. Condition numbers are those of the Hessian, scaled to
// a unit diagonal, and so are the squares of those of the weighted rows.

// The factor

/** Up to this condition number a step with Cholesky's factor gains four digits or more. Beyond it, QR takes over. */
export const CHOLESKY_CONDITION = 1e10;
/**
 * Beyond this one, rounding in the gradient would cost more than four digits, so the last steps are in double-
 * double.
 */
export const PLAIN_CONDITION = 1e4;
/** A scaled pivot below this is mostly rounding, and its column is left out. It allows rows of condition 1e12. */
export const LEAST_PIVOT = 1e-13;
/** What rounding in QR leaves of a column that depends exactly on the others, at most. */
export const FACTOR_NOISE = 1e-14;
/**
 * Columns that are dependent only up to their rounding pass for dependent if the other pivots are all above this.
 * Powers of a variable far from zero, which are independent, leave no such gap.
 */
export const RANK_GAP = 1e-6;
/** The share of the diagonal that is added to a sparse factor, which has no pivoting. The iteration undoes it. */
export const REGULARISATION = 1e-10;
/** Multiply-adds of a factorisation between looks at the limits: a few milliseconds. */
export const SLICE_WORK = 2e7;
/** A step understates the error by at most the ratio of the weights to the curvatures, which may be this at the end. */
export const SETTLED = 100;
/** A run that makes no progress tries a new factor if a weight has changed by this ratio. */
export const STALE = 2;
/**
 * Without a factor, variables with a ridge share one scale, this many times their typical diagonal entry, unless that
 * is more than twice as far from their own. Scaling them apart would spread the cluster of eigenvalues that the ridge makes.
 */
export const SHARED_SCALE = 4;
/** A new factor gains nothing when no weight has changed by this ratio. */
export const UNCHANGED = 1.001;
/** The iterations that a run still needs after a new factor, as a rule. */
export const ITERATIONS_AFTER = 3;
/** The damping is multiplied by this over the squared length of the first step from each factor. */
export const DAMPING_DECAY = 0.1;
/** The relative change of u by which curvature is estimated: far above rounding, and small enough for six digits. */
export const PROBE = 1e-6;
/** A function that couples up to this many coordinates is probed along each, which costs less than the run. */
export const MOST_PROBED = 100;

// The line search

/** It ends when the slope has fallen to this share. A quadratic gets closer, which makes L-BFGS conjugate gradients. */
export const FLAT_SLOPE = 0.25;
export const FLAT_QUADRATIC_SLOPE = 0.01;
/** Enough to shorten a step 1e50 times. */
export const MOST_TRIALS = 60;
/** A Newton step of this relative size needs no search, which rounding would only mislead. */
export const SHORT_STRIDE = 1e-8;

// Stopping

/** The relative step at which a run in plain arithmetic is at its rounding, for conditions up to `PLAIN_CONDITION`. */
export const PLAIN_ROUNDING = 1e-13;
/**
 * Under this tolerance or a looser one, the user has asked for less than rounding, and the run stops when it is
 * met.
 */
export const LOOSE_TOLERANCE = 1e-5;
/** However loose the tolerance, the last step is no longer than this, which a run that leaves for infinity exceeds. */
export const LONGEST_LAST_STRIDE = 1e-3;
/**
 * Without a factor of the Hessian or a ridge, a step may understate the error, so it must meet this share of the
 * tolerance.
 */
export const UNBOUNDED_SHARE = 1e-3;
/** Steps that cut the error by this ratio go on to rounding with any factor. */
export const QUICK_RATE = 0.01;
/** Double-double starts at this relative step, as its cost is wasted on longer ones. */
export const ACCURATE_STRIDE = 1e-4;
/** In double-double each variable is judged by its own size, down to this share of the largest. */
export const LEAST_SHARE = 1e-6;
/** Steps that stop shrinking below this size have met the noise that the condition number allows. */
export const NOISE_STRIDE = 1e-7;
/** Iterations without progress that end a run: at the noise, with a factor of the Hessian, and without one. */
export const NOISE_PATIENCE = 2;
export const NEWTON_PATIENCE = 50;
export const QUASI_NEWTON_PATIENCE = 300;

// A run that is leaving for infinity

/** The gain of its steps has fallen to this share while they kept their length… */
export const ESCAPE_FALL = 1e-4;
/** …and to this share of its terms. A little later, gradients such as 1 − σ(u) would be mostly rounding. */
export const FADED_SHARE = 1e-10;
