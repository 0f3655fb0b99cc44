/** Workers that outlast a solve. */
import { checkInteger } from '../input/check.js';
import type { Crew } from './crew.js';
import { launch } from './launch.js';

export const MOST_THREADS = 256;

/** What `createPool` returns. While it is idle it uses no processor time, and does not keep Node from exiting. */
export interface WorkerPool extends AsyncDisposable {
  /** The number of threads that was asked for. */
  readonly size: number;
  /** Ends the workers and frees their memory. */
  dispose(): Promise<void>;
}

export class Pool implements WorkerPool {
  disposed = false;

  /** There is no crew where the runtime has no workers. */
  constructor(
    readonly size: number,
    readonly crew: Crew | undefined,
  ) {}

  async dispose(): Promise<void> {
    this.disposed = true;
    await this.crew?.disband();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }
}

/**
 * Starts workers that any number of solves can use, through the option `workers`.
 *
 * @example
 * ```ts
 * const pool = await createPool(4);
 * for (const problem of problems) await minimizeAsync(problem, { workers: pool });
 * await pool.dispose();
 * ```
 */
export async function createPool(size: number): Promise<WorkerPool> {
  const crew = await launch(checkInteger(size, 'createPool.size', 1, MOST_THREADS));
  await crew?.warm();
  return new Pool(size, crew);
}
