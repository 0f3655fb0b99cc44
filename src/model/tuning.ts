/** The constants of the modelling layer that were chosen by experiment. */

/** A map with fewer entries is multiplied into the expression, since keeping it apart would cost more than it saves. */
export const SMALL_MAP = 4096;

/** Maps applied to maps are kept apart this deep. Beyond, they are multiplied out, as the solver limits their nesting. */
export const MAP_DEPTH = 3;

/** A block with this share of nonzero entries is stored densely. */
export const DENSE_SHARE = 0.5;

/** Rows of a dense matrix are combined into a new one if that takes at most this many passes over it. */
export const DENSE_PASSES = 2;

/** Up to this length a plain array is quicker to make than a typed one, and beyond it slower to fill. */
export const SHORT_ARRAY = 256;
