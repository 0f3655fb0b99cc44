// The tuning constants of the factorisations. Work is counted in multiply-adds of the dense kernel, about 0.15 ns each.

/** The work in a slice, about 3 ms: enough to hide the cost of pausing, yet too short to notice. */
export const SLICE: f64 = 2e7;
/** The work of an entry that is handled on its own, outside the dense kernel. */
export const SCALAR_WORK = 8;
/** A smaller update is over before another thread could join in. */
export const LEAST_SHARED_WORK: f64 = 4e5;
/** The rows of an update go in bands of this many, a multiple of 4, so that its source stays in the second-level cache. */
export const BAND = 256;

/** The share of its magnitude that is first added to each pivot: about its rounding error. */
export const FIRST_MARGIN: f64 = 4e-16;
/** The factor on that share after a failed attempt. A dozen attempts span all the digits. */
export const MARGIN_GROWTH: f64 = 20;

/** No row counts as dense with fewer entries than this, or than this multiple of the mean. */
export const LEAST_DENSE_ROW: f64 = 40;
export const DENSE_OVER_MEAN: f64 = 5;
/** Rows that are set aside leave the others a worse order, so they must take this many steps for each entry of K. */
export const COSTLY_ORDERING: f64 = 40;
/** A step of the ordering costs as much as this many cubed rows in the factorisations of a typical run. */
export const ORDERING_OVER_FACTORISING: f64 = 15;

/** In a band up to this wide, a solve waits for each step's result longer than it computes. */
export const NARROW_BAND = 4;

/** Narrower panels, and twins with fewer rows, are quicker one column at a time. */
export const NARROWEST = 4;
export const SHORTEST = 8;
/** In a solve, a taller column has a loop of its own. */
export const LONGEST = 6;
/** A single column up to this tall lists the entries that it updates, which takes room quadratic in its height. */
export const TALLEST_LISTED = 12;
/** The share of a chain that may be stored zeros. */
export const PADDING: f64 = 0.2;

/** A pivot of a plain Cholesky factor must be this share of its diagonal entry, or the matrix may be singular but for rounding. */
export const LEAST_CURVATURE: f64 = 1e-12;
/** Mirrored entries may differ by this share of the geometric mean of their diagonal entries. */
export const MOST_ASYMMETRY: f64 = 1e-12;
