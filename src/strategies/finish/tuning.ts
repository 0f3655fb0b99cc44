/** The constants of the exact finish that were chosen by experiment. Work is in rough nanoseconds. */

/** Pivoting alone starts a run if it should take no more than this, which few iterations would undercut. */
export const MOST_COLD_WORK = 2e6;
/** It may then take this many times as much. */
export const COLD_PATIENCE = 4;
/** A pass over the matrix and the vectors, which is about a pivot, costs this for an entry and for a coordinate. */
export const PASS_PER_ENTRY = 1;
export const PASS_PER_COORDINATE = 15;
/** No attempt succeeds in fewer passes. */
export const LEAST_PASSES = 20;
/** A warm start may take this many passes, and with a basis in hand this share of the work of a cold one. */
export const WARM_PASSES = 100;
export const WARM_SHARE = 0.25;
/** The first early attempt waits for the run to have cost this many passes, and each next for it to grow by this factor. */
export const FIRST_PASSES = 60;
export const EARLY_GROWTH = 2;
/** After a trial that gave up cheaply the next comes sooner, but not sooner than this. */
export const LEAST_EARLY_GROWTH = 1.4;
/** Beside a factorised method it takes this share of the run's work, and expects a violation to take this many passes. */
export const EARLY_SHARE = 0.3;
export const TRIAL_PASSES_PER_VIOLATION = 0.5;
/** Above this error the point of a run on products is no guide to the pieces. */
export const FAR_ERROR = 0.1;
/** Pivoting from scratch then begins only with this share of the work that it should take. */
export const FAR_SHARE = 0.2;
/** A fall in the run's error by this factor is worth a new guess. */
export const NEW_GUESS_GAIN = 10;
/** The last attempt may take as much as the run, and this much more: more still if there is no answer yet. */
export const SOLVED_WORK = 5e7;
export const FAILED_WORK = 2e9;
/** After a solved run that is longer than this it takes their geometric mean. One that succeeds seldom needs more. */
export const LONG_RUN = 2e8;

/**
 * The cost of a basis's LU factor: for each unknown, and for each multiply-add of an LDLᵀ factor with its pattern. It
 * has no dense panels.
 */
export const COST_PER_UNKNOWN = 400;
export const COST_PER_FLOP = 20;
/** A path's pace is judged once it has had this share of its budget. */
export const SAMPLE_SHARE = 0.15;
/** After a budget that did not pay for a factorisation, the next must be this many times as large. */
export const RETRY_GROWTH = 4;

/** The first margins, as a share of the violations: wide where the start says nothing of the answer. */
export const COLD_MARGIN = 1;
export const WARM_MARGIN = 1e-3;
/** From this size on a cold start descends greedily. On small problems the homotopy takes no more pivots. */
export const LEAST_GREEDY_SIZE = 1000;
/** The least equilibrated pivot of a guessed basis. A column below it is pinned, and comes back through a careful test. */
export const LEAST_GUESSED_PIVOT = 1e-7;
/** Rounds that end short of the answer without a new factor, and repairs of the basis, after which it gives up. */
export const MOST_ROUNDS = 40;
export const MOST_REPAIRS = 4;
/** The most pivots between two factorisations. As a rule the cost of their steps calls for one sooner. */
export const MOST_UPDATES = 1000;
/** Ties cost a pivot each to resolve. Beyond this size only those among the variables of a linear program are. */
export const MOST_DUAL_PUSH_SIZE = 1000;

/** With a Hessian the relative shortfall must be this, as curvature lost to rounding can explain its square root. */
export const LEAST_CURVED_SHORTFALL = 1e-6;

/** The simplex method has a head start of this many passes, about what splitting takes on a hard LP, within this work. */
export const HEAD_START_PASSES = 2500;
export const MOST_HEAD_START = 2.5e8;
/** After that it may take this share of the run's work, which is expected to come to at least this many iterations. */
export const RACE_SHARE = 0.25;
export const LEAST_RUN = 80;
/** It is not set up for fewer passes than this. */
export const LEAST_SIMPLEX_PASSES = 50;
/** Nor without this many bytes free for each nanosecond of a pass: several times its need, as the run must fit beside it. */
export const SIMPLEX_ROOM = 400;
/** It pauses when its forecast, which on hard programs is about ten times too low, passes this share of what it may take. */
export const FORECAST_SHARE = 0.1;
/** A forecast is made whenever its work has grown by this factor. */
export const REVIEW_GROWTH = 1.5;
/** The simplex method has room for this many updates of a factor, and this many more for each row. */
export const LEAST_SIMPLEX_UPDATES = 100;
export const SIMPLEX_UPDATES_PER_ROW = 0.1;
/** Its presolve has room for this many more entries, and for this share of the matrix. */
export const LEAST_FILL_ROOM = 100;
export const FILL_ROOM_SHARE = 0.1;

/** Entries that span more than this may be scaled by their logarithms. On others that costs time and saves no pivots. */
export const WIDE_RATIO = 1e10;
/** That must leave no more than this share of the equilibrated entries that were below this size, less a few. */
export const UNEXPLAINED_SHARE = 0.25;
export const SMALL_ENTRY = 1e-5;
export const FEW_ENTRIES = 4;
