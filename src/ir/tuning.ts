// The tuning constants of the cost models and the planner, each with its reason. Costs are rough nanoseconds. Limits
// on input, defaults of options and constants that follow from a formula stand beside the code that they serve.

// A typical factorised run. There are two estimates, which differ and decide different things.

/** Whether to factorise at all: the planner compares a run of this length with one on matrix products alone. */
export const PLANNED_FACTORISATIONS = 8;
export const PLANNED_ITERATIONS = 100;
/**
 * Which backend factorises: candidates are ranked by the cost of this much work. It gives solves more weight than the
 * planner does, about 33 to a factorisation against 12.5.
 */
export const BACKEND_FACTORISATIONS = 6;
export const BACKEND_SOLVES = 200;

// The choice between a factorisation and matrix products alone

/**
 * How many times as many iterations a run is expected to take without a factorisation: few more if all rows are smooth,
 * and far more with constraints or an unsymmetric operator.
 */
export const SMOOTH_SLOWDOWN = 2;
export const CONSTRAINED_SLOWDOWN = 100;
/** The cost of an iteration of the denoising method, for each pixel. */
export const DENOISING_COST_PER_PIXEL = 3;
/** Past this much memory for splitting, an image of about 500×500, the denoising method is taken wherever it can be. */
export const LEAN_BYTES = 2 ** 27;
/** The cost of an iteration's vector passes for each coordinate, and its overhead for each block. */
export const COST_PER_COORDINATE = 6;
export const COST_PER_BLOCK = 30;
/** A factorised run this cheap is always accepted, since the alternative could save little. */
export const NEGLIGIBLE_RUN_COST = 3e6;
/** A costlier factorisation is put off until products alone have been tried, as they may finish in less time. */
export const MOST_UPFRONT_FACTOR_COST = 1.5e8;
/** It is not, if that try would cost more than this many factorisations. */
export const GAMBLED_FACTORISATIONS = 3;
/** Such a factor lengthens the period between restarts, so a run has only about this many. */
export const COSTLY_FACTORISATIONS = 4;
/** The planner reconsiders the method after this many iterations and at each doubling, which bounds the cost of asking. */
export const FIRST_REPLAN = 25;
/** A run on products considers a factorisation only from here on, as each try repeats the symbolic analysis. */
export const FIRST_FACTOR_REPLAN = 400;
/** Products solve most problems on a large image well within this many iterations, and a factor costs half as much. */
export const IMAGE_ITERATIONS = 3000;

// Anderson acceleration

/** Past iterates kept. The short memory is for separable operators, whose adaptive weights do most of the work. */
export const SHORT_ANDERSON_MEMORY = 4;
export const LONG_ANDERSON_MEMORY = 8;
/** Past this many coordinates the history leaves the cache, and acceleration pays only beside costly products. */
export const MOST_CACHED_COORDINATES = 40_000;

// Restarts

/** The least number of iterations between restarts. Separable operators adapt quickly, so they restart sooner. */
export const SEPARABLE_RESTART_PERIOD = 10;
export const RESTART_PERIOD = 20;
/** A costly factorisation lengthens that period, but only to this, so that the weights still adapt. */
export const LONGEST_RESTART_PERIOD = 50;

// Equilibration

/** Sweeps before a run without a factorisation. Each costs products with L, so there are few. */
export const EQUILIBRATION_SWEEPS = 2;
/** Sweeps for an engine that never iterates, and so cannot correct its weights later. */
export const PROBE_EQUILIBRATION_SWEEPS = 6;
/** Curtis–Reid scaling is skipped when all entries lie within this ratio, as equilibration by norms then suffices. */
export const LOG_SCALING_LEAST_RATIO = 1e3;
/** A larger dense matrix has so many entries in each row and column that norms are enough. */
export const LOG_SCALING_MOST_DENSE_ENTRIES = 1e4;
/** Past this many entries, its lists of rows, columns and logarithms would take too much memory. */
export const LOG_SCALING_MOST_ENTRIES = 2e6;

// Steps and schedules

/** A derived step of the plain saddle method is this share of its bound, which the theorem requires to be strict. */
export const STEP_SHARE_OF_BOUND = 0.7;
/** Unless given a count, a ready-made schedule activates this share of the blocks, so an iteration stays cheap. */
export const ACTIVATED_SHARE = 0.1;
/** Its default window, in rounds of a cyclic schedule. It exceeds 1 to leave the rule a choice of blocks. */
export const WINDOW_ROUNDS = 4;

// Running and stopping

/** Work between looks at the clock and the abort signal: enough to hide their cost, yet too short to notice. */
export const SLICE_NANOSECONDS = 2e6;
/** A run is examined for infeasibility at this iteration and each doubling, so that short runs pay nothing. */
export const FIRST_INFEASIBILITY_CHECK = 100;
/** A larger block, such as an image, may be tested as a whole, since its slowest coordinate would hold up the run. */
export const AVERAGED_BLOCK_SIZE = 8192;
