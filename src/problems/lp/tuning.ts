/** The constants of named LPs that were chosen by experiment. */

/** A matrix with this share of nonzero entries is stored densely, which is quicker to build and to multiply by. */
export const DENSE_SHARE = 0.5;

/** The room that is made for coefficients at first, which then doubles as needed. */
export const FIRST_ENTRIES = 1024;
