/** Every default of the options. */
export const TOLERANCE = 1e-6;
export const MAX_ITERATIONS = 100_000;
/** The iteration counter is 32 bits wide. */
export const MOST_ITERATIONS = 2 ** 30;
export const RELAXATION = 1;

/** Iterations between progress reports, at the least. */
export const REPORT_EVERY = 10;
