/** The constants of named LPs that were chosen by experiment. */

/** A matrix with this share of nonzero entries is stored densely, which is quicker to build and to multiply by. */
export const DENSE_SHARE = 0.5;

/** A matrix with no more entries than this, zeros included, is read straight into a table. */
export const SMALL_TABLE = 1024;
