// The tuning constants of the interior-point method's set-up and of its choice, each with its reason. Costs are rough
// nanoseconds.

// The program

/** A larger second-order cone enters the factor as a diagonal and two further rows, not as a dense block. */
export const LARGEST_DENSE_CONE = 12;
/** Sweeps of equilibration, and the largest factor that it applies, so that a row of noise is not blown up. */
export const SCALING_SWEEPS = 3;
export const MOST_SCALING = 1e6;
/** An inequality that is slack at the origin is scaled down until its bound is within this multiple of the other data. */
export const FAR_BOUND = 10;
/**
 * The pivots of a free variable and of an equation: near the root of the precision, since the factorisation may divide
 * by them. Any other unknown has a pivot of its own, and gets only this much more.
 */
export const FREE_REGULARISATION = 1e-8;
export const EQUATION_REGULARISATION = 1e-10;
export const LEAST_REGULARISATION = 1e-14;
/** A bounded variable in at most this many rows is eliminated before them, so that their pivots are sound too. */
export const EARLY_DEGREE = 30;
/** The directions that refinement keeps. Degenerate semidefinite programs need many, and get them within this room. */
export const LEAST_REFINEMENT_MEMORY = 5;
export const MOST_REFINEMENT_MEMORY = 48;
export const REFINEMENT_DOUBLES = 2 ** 21;
/** An iteration may try one of Gondzio's correctors, and one more for each such multiple of a solve that a factor costs. */
export const SOLVES_PER_CORRECTOR = 4;
export const MOST_CORRECTORS = 3;

// The choice of the method

/** A typical run: its iterations, the solves in each, and the cost of a solve's passes for each entry of a point. */
export const EXPECTED_ITERATIONS = 20;
export const EXPECTED_SOLVES = 4;
export const COST_PER_ENTRY = 8;
/** The cost of a solve's products for each entry of the matrix, which is always stored sparsely. */
export const COST_PER_PRODUCT = 3;
/** The cost of a semidefinite cone in an iteration, for each cubed side: some twenty products and a decomposition. */
export const COST_PER_CUBE = 6;
/** The cost of setting up a program. Its fixed part is what keeps the smallest problems with splitting. */
export const SET_UP_COST = 3e5;
export const SET_UP_COST_PER_COORDINATE = 1000;
export const SET_UP_COST_PER_ENTRY = 100;
/**
 * Splitting may take any number of iterations on a conic program, so the method starts the run if it costs no more than
 * this many.
 */
export const CONIC_SLOWDOWN = 1e5;
/** It takes over when it would cost at most this multiple of what splitting has spent, which bounds the loss either way. */
export const TAKEOVER_RATIO = 1.5;
/**
 * That multiple follows the growth of splitting's errors, by at most this factor either way. Splitting ends abruptly
 * once they fall, and seldom soon while they rise.
 */
export const MOST_TREND = 4;
/** After splitting has failed, it is tried at any cost up to a couple of minutes. */
export const LAST_RESORT_COST = 1e11;
/** A program is set up in JavaScript's memory, at some hundreds of bytes a coordinate, so larger ones are left alone. */
export const MOST_COORDINATES = 1e6;
