// The tuning constants of the interior-point method, each with its reason.

// The start

/** The least-squares point is shifted by this multiple of what takes it into the cones, as Mehrotra proposes. */
export const FIRST_SHIFT: f64 = 1.5;
/** A point that is inside already is still shifted by about this share of its entries. */
export const LEAST_SHIFT: f64 = 0.01;
/** Entries count as at least this share of the data, since those of an exact fit are rounding noise. */
export const LEAST_ENTRY: f64 = 1e-6;

// Steps

/** The share of the way to the boundary that a full step takes, and how much less a short one does, to stay central. */
export const STEP_SHARE: f64 = 0.99;
export const SHORT_STEP_CAUTION: f64 = 0.05;
/** Halvings of the interval in which a step leaves a cone. They find it to within one percent. */
export const BISECTIONS: i32 = 7;
/** No nonsymmetric cone's product may fall below this share of the mean, or later steps would jam. */
export const NEIGHBOURHOOD: f64 = 0.01;
/** A step is shortened by this factor: a few times for the sake of that neighbourhood, and more to stay interior. */
export const BACKTRACK: f64 = 0.8;
export const CENTRING_BACKTRACKS: i32 = 5;
export const MOST_BACKTRACKS: i32 = 20;
/** Gondzio's correctors aim at a step this many times as long, plus this much, unless it is long already. */
export const WANTED_GROWTH: f64 = 1.5;
export const WANTED_GAIN: f64 = 0.1;
export const LONG_STEP: f64 = 0.9;
/** Another is tried only if the last one lengthened the step by this factor. */
export const CORRECTOR_GAIN: f64 = 1.05;
/** They move the products to within this factor of their target. */
export const CENTRAL_RANGE: f64 = 10;

// Refinement

/** A defect may be this share of the residual, which a step reduces a hundredfold at most. */
export const DEFECT_SHARE: f64 = 1e-3;
/** Where the residual has vanished, a defect must still be this much below the gap and below this share of the terms. */
export const NOMINAL_SHARE: f64 = 0.1;
export const MOST_NOMINAL: f64 = 1e-4;
/** The error that a defect may cause in the relative change of τ. */
export const TAU_ERROR: f64 = 1e-2;
/** Refinement ends after this many rounds in a row that leave more than this share of the squared defect. */
export const IDLE_REFINEMENTS: i32 = 2;
export const REFINEMENT_GAIN: f64 = 0.8;
/** With a long memory such rounds pay off later, so it allows one more for each so many directions. */
export const MEMORY_PER_IDLE_REFINEMENT: i32 = 8;
/** It also ends after this many more rounds than it has memory for. */
export const EXTRA_REFINEMENTS: i32 = 6;

// Stopping

/**
 * The point is tested at this share of the tolerance. The last steps gain a hundredfold each, and the margin covers
 * objectives to which the user adds a constant.
 */
export const READY_SHARE: f64 = 1e-2;
/** Sizes count as at least this share of those at the start, for a solution or an objective that is zero. */
export const SIZE_FLOOR: f64 = 1e-6;
/** Below this relative error a certificate is suspected, and below this one the gap no longer counts as progress. */
export const SUSPECT_DOUBT: f64 = 1e-4;
export const SURE_DOUBT: f64 = 1e-6;
/** τ/κ counts in that error with this weight: enough to rule out a solution, yet rounding is tried while it still works. */
export const TAU_WEIGHT: f64 = 1e-3;
/** The iterations without progress after which the method gives up: fewer once it is within the tolerance. */
export const PATIENCE_FAR: i32 = 8;
export const PATIENCE_NEAR: i32 = 3;
/** No run that gets anywhere takes more. */
export const MOST_ITERATIONS: i32 = 300;
