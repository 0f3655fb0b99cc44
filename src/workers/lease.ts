/** What an asynchronous solve asks of a worker pool. */
import type { Block, Inclusion } from '../inclusion/inclusion.js';
import type { Settings } from '../solver/options.js';
import type { Core } from '../wasm/core.js';

/** How many threads ran, and why that many. */
export interface Threads {
  readonly count: number;
  readonly reason: string;
}

/** Times a call for `callTimeout`, leaving out the time that it spends waiting to begin. */
export interface Stopwatch {
  /** Counts from zero. */
  readonly start: () => void;
  readonly stop: () => void;
}

/** Evaluates a block's resolvent at `u`, with a step for each coordinate. It owns both arrays. */
export type Resolver = (u: Float64Array, steps: Float64Array, stopwatch?: Stopwatch) => Promise<Float64Array>;

/** The solve that wants workers. */
export interface LeaseRequest {
  /** The `workers` option, unchecked. */
  readonly workers: unknown;
  /** A private copy of the user's problem. */
  readonly problem: unknown;
  readonly inclusion: Inclusion;
  readonly settings: Settings;
}

/** Workers attached to one solve. */
export interface Lease {
  /** Read when the solve has ended. */
  readonly threads: Threads;
  /** A Wasm instance to run in, whose kernels share their work with other threads. */
  readonly core?: Core;
  /** The delay bound that suits its blocks, unless the user gives one. */
  readonly maxDelay?: number;
  /** If present, blocks are evaluated concurrently. A block for which it returns nothing stays on this thread. */
  resolverOf?(block: Block, inclusion: Inclusion): Resolver | undefined;
  /** Called once, however the solve ends, after its Wasm memory has been released. */
  release(): void | Promise<void>;
}
