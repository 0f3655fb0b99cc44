/** The constants of named LPs that were chosen by experiment. */

/** A matrix with this share of nonzero entries is stored densely, which is quicker to build and to multiply by. */
export const DENSE_SHARE = 0.5;
