// The tuning constants of presolve, each with its reason.

/** Passes over the rows. Each finds much less than the one before, and costs as much. */
export const MOST_PASSES = 8;
/** A dense matrix with more entries is read only if it may have singleton rows, since little else is found in one. */
export const MOST_DENSE_ENTRIES = 4096;
/** Smaller data are never taken for an offset, so that most problems are dismissed at a glance. */
export const LEAST_OFFSET = 1e4;
/** Larger data are a way of writing infinity. */
export const MOST_OFFSET = 1e19;
/** What is left of a row at the new origin, as a share of its terms there, if these were an offset. */
export const MOST_LEFT = 1e-2;
/** The share of rows that may be left with more, as outliers are. */
export const MOST_OUTLIERS = 0.1;
