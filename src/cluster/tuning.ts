/** The tuning constants of the cluster, each with its reason. */

// Curvature.

/** Up to this many shared coordinates a curvature travels whole: 1 MiB, and a Cholesky factor of about 50 ms. */
export const MOST_WHOLE = 512;
/** Beyond that it is a diagonal plus a part of low rank, which has at most this rank and this many entries. */
export const MOST_RANK = 32;
export const MOST_LOW_RANK_ENTRIES = 2 ** 18;
/** Rows of a dense matrix, for each column, from which a curvature is summed. The sampling error is about 1/√256. */
export const SAMPLED_ROWS = 256;
/** Entries of the rows that are multiplied at once, which then stay in the processor's cache. */
export const CACHED_ENTRIES = 2 ** 14;
/** The share of its own diagonal that keeps a curvature definite. Rounding in a sum of squares stays below it. */
export const RIDGE = 1e-10;

// The secant slopes from which a curvature is made. They follow assembly/scaling/adaptive-weights.ts.

/** The half-width of the window through which a slope is taken, as a share of how far the point may yet move. */
export const WINDOW = 0.3;
/** The same around a kink. A wider window there saved a fifth of the rounds on hinge fits and allocations. */
export const KINK_WINDOW = 1;
/** The narrowest window, as a share of the values: slopes then keep ten digits. */
export const NARROWEST_WINDOW = 1e-6;
/** The most that a slope changes at once, where it is taken through a window and along the path. */
export const WINDOW_STRIDE = 30;
export const PATH_STRIDE = 5;
/** Slopes at kinks and on flat pieces stay within this factor of the typical one, or local solves lose their digits. */
export const SLOPE_SPAN = 1e4;
/** The least slope of a smooth function, as a share of its mean. It damps steps along which the function is flat. */
export const LEAST_SMOOTH_SLOPE = 1e-6;
/** A curvature whose slopes have changed by less than this share is not sent again. */
export const MATERIAL_CHANGE = 0.01;

// Local solves.

/** The error of an explicit shard's resolvent, as a share of the residual. Extrapolation needs a precise map. */
export const LOOSENESS = 1e-3;
/** The tolerance of other local solves, as a share of the least error so far, and its limits. */
export const LOCAL_SHARE = 1e-3;
export const LOOSEST_LOCAL = 1e-6;
export const TIGHTEST_LOCAL = 1e-12;
/** The tolerance of a shard that stands in for an exact resolvent. */
export const RESOLVENT_TOLERANCE = 1e-10;
/** The most work that one request can ask for: iterations of a local solve, and evaluations of a smooth shard. */
export const MOST_LOCAL_ITERATIONS = 20_000;
export const MOST_EVALUATIONS = 300;
/** Pairs that a smooth shard's quasi-Newton method keeps. */
export const QUASI_NEWTON_MEMORY = 20;

// Rounds.

/** Newton's rounds end once this many in a row have not cut the least residual to this share. */
export const NEWTON_PATIENCE = 10;
export const NEWTON_FALL = 0.6;
/** A Newton step below this share of the point, in the metric, is taken for rounding. */
export const SETTLED = 1e-11;
/** Rounds between new curvatures after that: at least this many, and this share of the rounds so far. */
export const REFRESH_PERIOD = 4;
export const REFRESH_SHARE = 1 / 16;
/** Splitting is sure to converge only under a metric that stops changing. */
export const MOST_REFRESHES = 100;
/** Columns of Anderson acceleration, and the ridge on their normal equations as a share of the squared residual. */
export const ANDERSON_MEMORY = 20;
export const ANDERSON_RIDGE = 1e-8;
/** An extrapolation is undone if it multiplies the residual by more than this. */
export const SETBACK = 2;
/** A solve has stalled after this many rounds, or as many as it had taken before, without a tenth off its error. */
export const STALL_ROUNDS = 100;
/** The default `maxDelay`. Rounds without a shard soon have nothing left to gain. */
export const MAX_DELAY = 4;
/** A shard is late after this multiple of its last answer's time and of the others', and at least these milliseconds. */
export const LATENESS = 4;
export const LEAST_WAIT_MS = 1000;

// Queues.

/** A dead worker's job is handed on once its lock has run out and two checks have seen that: within 5 s. */
export const LOCK_MS = 3000;
export const LOCK_RENEWAL_MS = 1000;
export const STALL_CHECK_MS = 1000;
/** A job that has outlived this many locks is taken to kill its workers. */
export const MOST_STALLS = 10;
/** Attempts at a job in which the shard's own code throws. */
export const ATTEMPTS = 3;
/** Milliseconds between attempts to reach Redis. BullMQ's own pauses grow to 20 s. */
export const RECONNECT_MS = 250;
/** Milliseconds between looks at a job that has not been answered. */
export const WATCH_MS = 1000;
/** The default `timeout`: time for a worker or for Redis to be started again. */
export const TIMEOUT_MS = 15_000;
/** Events kept for each shard. A job makes five, and one of them holds its answer. */
export const KEPT_EVENTS = 50;
/** Solves for which a worker keeps a metric and slopes. Any other has to send its metric again. */
export const KEPT_SOLVES = 16;
