// The constants of the exact finish that were chosen by experiment. Sizes are in equilibrated units.

/** A pivot must be this share of the largest entry of its column: the usual compromise between fill and growth. */
export const PIVOT_THRESHOLD: f64 = 0.1;
/** A column leaves the sparse matrix once it has this many entries and a tenth of the rows: lists are then slower than arrays. */
export const DENSE_COUNT = 24;
/** A difference that is this share of its terms is taken for zero, which it usually is but for rounding. */
export const CANCELLED: f64 = 1e-14;

/** An entry of the matrix this small, and below NOISE_CEILING as given, may be a computed zero such as cos(π/2). */
export const NOISE_ENTRY: f64 = 1e-14;
export const NOISE_CEILING: f64 = 1e-9;
/** The same ceiling for a constant or a bound. */
export const NOISE_DATUM: f64 = 1e-11;
/** And for a slope, which would otherwise break a tie by leading to a bound of 1e20. */
export const NOISE_SLOPE: f64 = 1e-13;

/** A pivot below this share of its direction is computed again accurately before it is trusted. */
export const SMALL_PIVOT: f64 = 1e-7;
/** An entry of a direction is zero if this relative change of the data could make it so. */
export const INSIGNIFICANT: f64 = 2e-14;
/** A correction that is this share of a parameter's room settles it: the next would be about its square. */
export const SETTLED: f64 = 1e-9;
/** The rounding of a correction that is this share of the solution is lost in that of double-double. */
export const PLAIN_CORRECTION: f64 = 1e-15;
/** A first basic solution that is off by this share of its size is not worth refining. */
export const FAR_OFF: f64 = 1e-5;
/** Refinement that needs more solves has a factor too poor to go on with. */
export const MOST_REFINEMENTS = 12;

/** A bound this far off stands for none, and no tie is resolved by going there: a double cannot count that far. */
export const MARKER: f64 = 1e16;
/** The share of the margin by which a step may overshoot, to find a larger pivot. */
export const OVERSHOOT: f64 = 1e-3;
/** The relative error that an update of the basic solution is taken to have. */
export const DRIFT: f64 = 1e-11;
/** The least margin, as a share of the violations; without any, of the parameters. It only breaks ties. */
export const LEAST_MARGIN: f64 = 1e-7;
/** Refinement between rounds takes about this many passes over the vectors, in nanoseconds a coordinate. */
export const ROUND_COST: f64 = 150;

/** Relative changes of the data: that excuse a value outside its segment, any parameter at a ray, and tidying. */
export const VALUE_ROUNDING: f64 = 4e-16;
export const RAY_ROUNDING: f64 = 1e-13;
export const TIDY_ROUNDING: f64 = 2e-15;
/** A shortfall below both of these, relative and as given, may come of data typed to a few digits. It is no verdict. */
export const DOUBTFUL_SHARE: f64 = 1e-7;
export const DOUBTFUL_SIZE: f64 = 1e-6;
/** A ray of variables is beyond that doubt if the cost falls by this share of its own terms: three digits show it. */
export const FIRM_DESCENT: f64 = 1e-3;
/** A tidied answer may leave this share of each row's terms. */
export const TIDY_RESIDUAL: f64 = 4e-15;
/** No answer may leave more than this, where the data are inconsistent by their rounding. */
export const MOST_RESIDUAL: f64 = 1e-11;
/** Nor may the rounding of the data be able to change it by this share. */
export const MOST_UNCERTAINTY: f64 = 1e-3;
