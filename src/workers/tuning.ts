/** The tuning constants of workers and asynchronous solves. Costs in nanoseconds are rough estimates. */

// The cost of a kernel, for each entry of its argument.

/** A formula of a few operations. */
export const CLOSED_FORM_NS = 2;
/** A root search or a sort takes tens of steps for each entry. */
export const ITERATIVE_NS = 60;
/** A stored number read in order with SIMD, as in a dense product. */
export const STREAMED_NS = 0.25;

// When threads are worth using.

/** An iteration with less parallel work than this gains less than synchronisation costs. */
export const LEAST_SHARED_NS = 1e5;
/** A resolvent that takes less than this is not worth the round trip of a message. */
export const LEAST_MESSAGE_NS = 2e5;
/** Concurrent blocks need several times the iterations, so those sent by message must be nearly all of the work. */
export const LEAST_MESSAGE_FRACTION = 0.8;
/** Starting and ending a worker can cost 20 ms, so a single solve starts its workers only after running this long. */
export const START_DELAY_MS = 250;
/** That delay falls linearly to zero at this much parallel work in an iteration, where workers soon repay their start. */
export const IMMEDIATE_START_NS = 1.5e6;

// Cutting a job into shares.

/** A shorter job is over before another thread could join in. */
export const LEAST_JOB_NS = 3e4;
/** A product is split on its own only if that gives several pieces that are each worth sharing. */
export const LEAST_SPLIT_NS = 4 * LEAST_JOB_NS;
/** Several shares to a thread make up for errors in the estimated costs. */
export const SHARES_PER_THREAD = 4;

// Waiting for workers.

/** Reads of a shared word before sleeping on it, about 0.1 ms: waking from sleep is much slower than spinning. */
export const SPINS = 10_000;
/** A claimed share counts as lost after this long. It is generous, since giving up ends all the workers. */
export const SHARE_TIMEOUT_MS = 3000;
/** The time-out grows by this multiple of the time that the caller's own shares took, to allow for large jobs. */
export const SHARE_TIMEOUT_FACTOR = 50;
/** The caller sleeps in slices this long, so that it can tell a suspended process from a lost worker. */
export const WAIT_SLICE_MS = 20;
/** The time that a pool's worker has to finish a call whose solve has ended, since replacing the worker is costly. */
export const RELEASE_GRACE_MS = 100;

// Asynchronous solves.

/**
 * The default `maxDelay` is the number of awaited blocks plus this. Each result makes an iteration, so that is a little
 * over one round of calls. With more, a stale point holds the other blocks back and their calls are wasted.
 */
export const DELAY_MARGIN = 4;
/**
 * The most iterations without a new result in each round of calls. The blocks on the calling thread soon stop making
 * progress without one, and would only use up the delay bound and the iteration limit.
 */
export const STALE_ITERATIONS_PER_ROUND = 4;
/** The default `retryDelay`: a pause in which a passing fault can clear. */
export const RETRY_DELAY_MS = 100;
/** Work between two yields to the event loop: half a frame at 60 Hz, so that a page stays responsive. */
export const TURN_MS = 8;
/** Where the clock stands still while code runs, as on edge hosts, a turn is this many slices of work instead. */
export const SLICES_PER_UNTIMED_TURN = 32;
