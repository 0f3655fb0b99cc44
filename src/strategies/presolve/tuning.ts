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
/**
 * A run's point is at an offset if it is this close, beside its own size, to many of the bounds and centres that it
 * does not touch. The tolerance then says little. Once an offset is known, what is left of it is held to a stricter share.
 */
export const CLOSE = 1e-3;
export const CLOSE_AFTER_A_MOVE = 0.05;
/** How many is many, as a share. Near ties make a few close in any problem, and not every variable need have the offset. */
export const LEAST_CLOSE = 0.25;
/** Each move gains about as many digits as the tolerance has, so a few reach the precision of a double. */
export const MOST_MOVES = 3;
/** Payoffs that are looked at for a common constant. A rough one will do. */
export const PAYOFF_SAMPLES = 61;
/** A price this many times the next lower one, and at least this large, is prohibitive. It would blur the others. */
export const PROHIBITIVE = 1e6;
/** Within this share of its size, a point of ordinary size counts as touching a cone's apex. */
export const APEX = 1e-5;
