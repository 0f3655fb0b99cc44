// The constants of small dense programs that were chosen by experiment. Sizes are in equilibrated units. None decides
// whether an answer is right: where one is too bold, the check fails and the general methods take over.

/** A smaller pivot is taken for zero. */
export const LEAST_PIVOT: f64 = 1e-9;
/** A vector is orthogonalised again if less than this share of its squared length is left. */
export const CANCELLED: f64 = 0.1;
/** A violation below this share of the largest value is left to the check. */
export const FEASIBLE: f64 = 1e-13;
/** Added to each reduced cost, as a share of the largest cost, so that ties in the ratio test go to the larger pivot. */
export const TIE_SHARE: f64 = 1e-12;
/** The simplex method starts a variable whose cost meets no bound this many times as far off as the other bounds are. */
export const ARTIFICIAL_BOUND: f64 = 1e6;

/** Refinement gains some ten digits a round, so a third round is rare and a fifth is a sign of a singular matrix. */
export const MOST_ROUNDS = 4;
/** A number below this share of the largest, and below this ceiling as given, is zero to double-double. */
export const ZERO_SHARE: f64 = 1e-26;
export const ZERO_CEILING: f64 = 1e-18;
/** A row that is inside its bounds by this share of the largest value needs no double-double. */
export const CLEARLY_SLACK: f64 = 1e-10;
/** The rounding of the data may explain this share of the largest value, and this multiple of the first correction. */
export const ROUNDING_SHARE: f64 = 1e-13;
export const ROUNDING_GROWTH: f64 = 100;
