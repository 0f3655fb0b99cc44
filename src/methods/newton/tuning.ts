// The constants by which Newton's method chooses its factor, each with its reason. Costs are rough nanoseconds.

/** An iteration's cost for each coordinate, beside its products: derivatives, and passes over vectors. */
export const COST_PER_ROW = 15;
/** A factor this cheap is always taken, since nothing else tells the error as well. */
export const NEGLIGIBLE_FACTOR_COST = 3e6;
/** A costlier factor is never made: L-BFGS or another method has a better chance within a user's patience. */
export const MOST_FACTOR_COST = 3e9;
/**
 * A factor is worth this many iterations on the diagonal alone. Few where the maps are sparse and every variable has a
 * ridge, which bounds the error without a factor. Otherwise many, as only a factor shows nearly dependent columns.
 */
export const WORTH_WITH_RIDGE = 25;
export const WORTH_WITHOUT_RIDGE = 500;
/** The sparse factor has no pivoting, so it replaces the dense one only where it is this many times cheaper. */
export const SPARSE_ADVANTAGE = 4;
/** The factorisations that an objective needs as a rule, unless it is quadratic. */
export const FACTORISATIONS = 4;
/** The diagonal is cheap, but changes little, so it is priced at this many iterations. */
export const DIAGONAL_PRICE = 20;
/** Pairs of L-BFGS. More cost memory traffic, and save few iterations. */
export const MEMORY = 8;
/** Below this cost of an iteration, double-double costs nothing that could be noticed, so it is always used. */
export const NEGLIGIBLE_ITERATION_COST = 5e4;
