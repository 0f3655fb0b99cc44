/** When a solve stops waiting for all its resolvents, and takes each answer as it arrives. */

/** The asynchronous iteration needs four times the calls or more, so it pays only once waiting wastes this factor. */
export const UNEVEN_WASTE = 6;
/** Milliseconds for a call below which latencies are noise. */
export const UNEVEN_WAIT = 1;
/** Sweeps before that is judged, so that a few slow calls do not decide it. */
export const SWEEPS_TO_JUDGE = 20;
