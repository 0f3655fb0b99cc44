/** The constants of small dense programs that were chosen by experiment. Work is in rough nanoseconds. */

/** A program is taken if its pivoting should cost no more than this, and may then take this many times as much. */
export const MOST_SMALL_WORK = 1.5e6;
export const SMALL_PATIENCE = 3;
