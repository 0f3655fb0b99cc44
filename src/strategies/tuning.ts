// The tuning constants of the strategies, each with its reason. Constants that follow from the precision of a double
// stand beside the code that they serve.

// Infeasibility detection: when to search for a certificate

/**
 * Without a solution the error stalls and the iterates diverge. So a run is suspect when, between checkpoints, its
 * error keeps this share and its iterates grow by this factor.
 */
export const SUSPECT_ERROR_SHARE = 0.5;
export const SUSPECT_GROWTH = 1.5;
/** Before this iteration the iterates must also be very large, since those of a solvable problem grow at first too. */
export const EARLY_RUN_ITERATIONS = 800;
/** Those signs can be missed, so from this iteration on any run gives the search this share of its iterations. */
export const LONG_RUN_ITERATIONS = 3000;
export const LONG_RUN_SEARCH_SHARE = 0.25;
/** The least budget of the search once the run is over, when a certificate is the only answer left to find. */
export const FINAL_SEARCH_ITERATIONS = 5000;
/** A method that would have found a certificate itself needs no search once its residuals are this small. */
export const CONVERGED_RESIDUAL = 1e-6;
/** A check costs several products, so the search waits this many iterations, or an eighth of those so far if more. */
export const CERTIFICATE_CHECK_INTERVAL = 20;
/** At this residual the search moves its origin to its point, so that further corrections are not lost to rounding. */
export const RECENTRING_RESIDUAL = 1e-7;

// Infeasibility detection: what counts as a certificate

/** Each entry of g + Lᵀy, which should be 0, may be this share of its terms: little more than rounding. */
export const CERTIFICATE_TOLERANCE = 1e-12;
/**
 * The support value must be negative by these multiples of its rounding error and of what the residuals could add to
 * it. They are wide because a false certificate is worse than none.
 */
export const ROUNDING_MARGIN = 1e4;
export const RESIDUAL_MARGIN = 1e6;
/** The same for what errors can fake on a curved boundary. It is smaller, since it multiplies their square root. */
export const CURVATURE_MARGIN = 100;
/**
 * A point is feasible when each row holds to this share of its terms. The terms count as at least the floor times those
 * of the largest row, so that a row whose terms vanish can pass.
 */
export const FEASIBILITY_TOLERANCE = 1e-8;
export const FEASIBILITY_FLOOR = 1e-4;
/** Multipliers below each of these shares of the largest are tried as zeros, since iterates only approach zero. */
export const MULTIPLIER_NOISE_LEVELS = [1e-14, 1e-11, 1e-8];
/** How far along a guessed normal to project from, in units of the data: far, so that the direction dominates. */
export const NORMAL_REACH = 1e3;
/** And how much farther to find the face on which it acts, so that even its small entries get there. */
export const FACE_REACH = 1e30;

// Nearest solutions

/** The first regularisation ε, as a share of the problem's own weights: large, so that the first stage is quick. */
export const FIRST_EPSILON = 0.1;
/** Each stage divides ε by this. A modest ratio keeps one stage a good start for the next. */
export const EPSILON_DIVISOR = 4;
/** Below this, the regularisation is lost in rounding. */
export const LEAST_EPSILON = 1e-14;
/** Richardson extrapolation of a higher degree would magnify the errors of the stages. */
export const MOST_EXTRAPOLATION_DEGREE = 5;
/** A stage's error as a share of the tolerance, which leaves room for that magnification. */
export const STAGE_ERROR_SHARE = 0.1;
/** Rounding makes a smaller relative residual hard to reach, so errors are then measured against the whole state. */
export const HARD_STAGE_TOLERANCE = 1e-12;
/** Rounding makes this one impossible to reach, so the stages end. */
export const LEAST_STAGE_TOLERANCE = 1e-15;
/** Distances are relative to x, or, as x may be 0, to this share of the anchor or of the problem's terms. */
export const DISTANCE_FLOOR = 1e-3;

// Working sets

/** Below this size of a block, or this cost of a product with its columns, the whole problem is as quick. */
export const LEAST_SCREENED_SIZE = 256;
export const LEAST_SCREENED_COST = 1e5;
/**
 * A round may add as many coordinates as are nonzero, or this many, or this share of the block, whichever is most. A
 * large support is then reached in few rounds.
 */
export const LEAST_SET_GROWTH = 64;
export const LEAST_SET_GROWTH_SHARE = 0.01;
/** A working set that left violated coordinates out will change, so it is solved only to this tolerance. */
export const INCOMPLETE_SET_TOLERANCE = 1e-2;
/** Any other is solved to this share of the tolerance, so that its point is likely to pass on the whole problem. */
export const COMPLETE_SET_TOLERANCE_SHARE = 0.1;
/**
 * After this many rounds, or iterations in one, the whole problem takes over, which keeps its convergence guarantee.
 */
export const MOST_SET_ROUNDS = 30;
export const MOST_ROUND_ITERATIONS = 2000;
/** From a cold start, multipliers take a few iterations to move any coordinate. The first round waits this many. */
export const COLD_START_ITERATIONS = 10;
/** A working set with a greater share of the coordinates saves too little, so the whole problem takes over. */
export const LARGEST_SET_SHARE = 0.8;
