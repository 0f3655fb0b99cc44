// The tuning constants of unequal weights within a cone.

/** Each coordinate gets this share of its cone's mean squared change, so that one that stood still has a secant. */
export const LEAST_SHARE = 1e-3;
/** The most that such a weight changes at one restart. It may have many decades to go, and its secant is averaged. */
export const GRADED_STRIDE = 30;
