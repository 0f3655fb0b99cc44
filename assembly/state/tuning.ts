// The tuning constants of the core, each with its reason. Constants that follow from a formula or from the precision
// of a double stand beside the code that they serve.

// Restarts

/** The metric adapts only at restarts, so bounding their number leaves a fixed metric in the end. */
export const MOST_RESTARTS = 600;
/** A run of n iterations waits at least n over this between restarts, so that late changes are rare. */
export const RESTART_SPACING = 64;
/** The primal weight is updated once the residual has fallen to this share: PDLP's sufficient decay. */
export const SUFFICIENT_FALL = 0.2;
/** Or after this many iterations without that fall, which may be owed to a poor primal weight. */
export const LONGEST_PERIOD = 200;
/** While each iteration leaves less than this share of the residual, new weights are not worth a factorisation. */
export const FAST_FALL = 0.1;
/** Adapted weights can hold a run on a wrong active set, so they are reset at this iteration and each doubling. */
export const FIRST_RESET = 500;

// The primal weight ω

/** One update changes ω by at most this factor, since it is estimated from a short stretch of the run. */
export const PRIMAL_WEIGHT_STRIDE = 1e2;
/** ω stays within this factor of its first value. A problem without a solution would drive it to overflow. */
export const PRIMAL_WEIGHT_SPAN = 1e15;
/**
 * With too small an ω, the rows of a smooth function swing to and fro, and x and v then move equally far whatever ω is.
 * Aiming this much higher raises it until the swings are damped. Anderson acceleration damps them itself.
 */
export const DAMPING_BIAS = 1.5;
/** A dual block's factor on ω stays within this factor of 1, so that no block is starved of steps. */
export const BLOCK_FACTOR_SPAN = 1e3;
/** One update changes a dual block's weights by at most this factor. */
export const BLOCK_FACTOR_STRIDE = 10.0;
/** They bring the norm of a map to within a tenth or so, and the run itself corrects the rest. */
export const POWER_ITERATIONS = 4;
/** The weights of a norm stay below this share of its secant slope. Shares from 0.3 to 1 do about as well. */
export const SECANT_SHARE = 0.4;
/** They are lowered by at most this factor, so that a group which returns to zero is not stuck until the next restart. */
export const LOCAL_WEIGHT_SPAN = 100.0;
/** Above this error in the objective, the variables' part of it is mostly their distance, and is no guide to weights. */
export const LATE_ERROR = 1e-3;
/** The share of the error below which a norm's weights are held back, in proportion, and by at most this factor. */
export const NORM_SHARE = 0.3;
export const LEAST_RESTRAINT = 0.3;
/** Every coordinate counts as having moved by this share of itself, so that rounding noise does not steer ω. */
export const LEAST_MOVEMENT = 1e-12;
/** L sets no limit on the steps of a block without links. They grow until its weights are this share of the base. */
export const LEAST_UNLINKED_WEIGHT = 1e-9;
/**
 * Under strong convexity μ, primal weights that grow like μn/2 give an error of 1/n² (Chambolle and Pock). That growth
 * is enforced for this many iterations, by when the movement of the iterates is a better guide.
 */
export const ACCELERATED_ITERATIONS = 300;

// Adaptive weights

/** First weights of free and of fixed coordinates, relative to base weights: OSQP's σ, and its factor for equations. */
export const FREE_WEIGHT = 1e-6;
export const PINNED_WEIGHT = 1e3;
/** Weights stay within this factor of the base. A factorisation fails once the least is 1e-14 of the greatest. */
export const WEIGHT_SPAN = 3e6;
/** A weight that equals a known slope is right however extreme, so it may stray farther. */
export const SLOPE_SPAN = 1e10;
/** The most that a weight changes at one restart. A secant through a window is more reliable than one along the path. */
export const WINDOW_STRIDE = 50;
export const PATH_STRIDE = 10;
/** The half-width of that window in the metric, as a share of the residual: about how far the iterate may yet move. */
export const WINDOW = 0.6;
/** For this many restarts after an update, weights that suited the old data are moved in longer strides. */
export const INHERITED_RESTARTS = 4;
/** A smaller change of every weight is not worth a factorisation. */
export const MATERIAL_CHANGE = 2;

// Backtracking

/** How much of Δ the forward operators may use up. Any value below 1 converges; this is 0.8². */
export const CONTRACTION = 0.64;
/** The same for a method that gives a quarter of Δ to L: 0.6². */
export const CONTRACTION_BESIDE_L = 0.36;
/** A failed test raises weights by a factor in this range. The cap matters when F grows faster than linearly. */
export const LEAST_RAISE = 1.3;
export const MOST_RAISE = 10;
/** A state whose squared size grows by this factor in one iteration has overshot, and is abandoned. */
export const BLOW_UP = 1e8;

// Relaxation and acceleration

/** Steps are held below this relaxation, since at 2 the iterates need not converge. */
export const MOST_RELAXATION = 1.95;
/** The same for the graph-forward method, whose Δ is less accurate. */
export const MOST_FORWARD_RELAXATION = 1.9;
/** Over-relaxation for runs without Anderson acceleration, at the upper end of the usual 1.5 to 1.8. */
export const OVER_RELAXATION = 1.8;
/** This share of |f|² is added to the diagonal of Anderson's normal equations, which keeps |c| below 500. */
export const ANDERSON_RIDGE = 1e-6;
/** An extrapolation that raises the residual by more than this factor is undone. Smaller rises are usually repaid. */
export const SETBACK = 2;

// Denoising

/** The first τ times the slope μ, and γ/μ. The theory allows γ up to μ, and τ soon follows 1/γn from any start. */
export const DENOISING_FIRST_STEP = 0.3;
export const DENOISING_ACCELERATION = 0.9;
/** Over-relaxation saves two iterations in five. It has no proof beside acceleration, so a rising error ends the method. */
export const DENOISING_RELAXATION = 1.9;
/** The error falls about as the power −2.5 of the iteration count. Expecting a little more keeps tests from coming late. */
export const DENOISING_RATE = 0.36;
/** Single precision serves until the iteration count is this power of the first error over the rounding of a pixel. */
export const DENOISING_ROUGH_RATE = 0.42;

// The line search

/** It is tried when two successive steps differ by less than this share of their length. */
export const STEADY = 0.03;
/** How far the resolvents may depart from a straight line, in steps: below 1, so that the step cannot turn round. */
export const BEND = 0.8;
/** Its length in steps. A shorter one does not repay its trials, and a longer one magnifies the step's rounding. */
export const SHORTEST_SEARCH = 4;
export const LONGEST_SEARCH = 1e7;
/** Each trial costs a pass of the resolvents. */
export const SEARCH_TRIALS = 12;

// When the termination test runs

/** The residual is expected to fall to no less than this share between tests, lest a late test waste iterations. */
export const DEEPEST_FALL = 2e-3;
/** The least number of iterations between tests otherwise. An iteration on products is cheaper, and gains less. */
export const FACTORISED_INTERVAL = 20;
export const PRODUCTS_INTERVAL = 50;
/** After a miss by less than this factor, tests on products come four times as often: the error wavers, and may dip. */
export const NEAR_MISS = 5;
/** A run has stalled after this many iterations without gain, and as many as led to its last gain. */
export const PATIENCE = 20000;
/** The same where the residual is rounding noise, and so unlikely to fall again. */
export const PATIENCE_AT_NOISE = 1000;
/** That is a residual below this share of the largest row: a few hundred roundings. */
export const RESIDUAL_NOISE = 1e-13;

// The termination test

/**
 * The size of a row is that of its terms, kept within this factor of the size of the data. Without the lower end a row
 * whose terms all vanish could never pass, and without the upper one iterates that run off would hide any residual.
 */
export const SIZE_SPAN = 1e3;
/** Where terms cancel, this share of them counts toward a size. Times the default tolerance, it is 500 roundings. */
export const CANCELLATION = 1e-7;
/** Data below this share of the others are taken for rounding noise, such as cos(π/2), and give no size. */
export const DATA_NOISE = 1e-11;
/** An exact answer may miss by this share of a row's terms, which its own rounding and that of the test explain. */
export const EXACT_ROUNDING = 1e-14;
/** A coordinate whose row is off by a share η is taken to be off by this many times η: a moderate condition number. */
export const SENSITIVITY = 30;

// Partial iterations

/** A round counts as this many iterations at first, and after so many rounds as ever fewer, so restarts grow rare. */
export const ROUND_ITERATIONS = 8.0;
export const EARLY_ROUNDS = 16.0;
/** The test for stalling counts at most this many iterations of a round, since one slow block is no stall. */
export const LONG_ROUND = 64;
/** Running sums are computed afresh after this many activations for each block, which bounds their rounding drift. */
export const DRIFT_LIMIT = 64;
