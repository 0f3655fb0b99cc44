// The constants by which coordinate descent is chosen, each with its reason.

/** With fewer entries in its matrices, any method solves a problem at once. */
export const LEAST_ENTRIES = 2e4;
/**
 * The entries of a mean column of a sparse matrix. Shorter ones are those of grids and chains, on which coordinate
 * descent is slow and a sparse factor is cheap.
 */
export const LEAST_COLUMN_ENTRIES = 10;
/** Multipliers converge one round at a time, so only this many equations are taken: a budget, a return, a balance. */
export const MOST_EQUATIONS = 4;
/** The factor has room for this many variables, or for about as many doubles as the matrices have, up to a limit. */
export const LEAST_FREE = 800;
export const FREE_PER_ROOT_ENTRY = 1.5;
export const MOST_FREE = 2500;
/** A run gives way to splitting after this many passes over the matrices, and up to this many more if factors are costly. */
export const LEAST_PASSES = 500;
export const MOST_PASSES = 3000;
