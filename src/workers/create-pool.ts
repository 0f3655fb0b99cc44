/** Workers that outlast a solve. */
import { checkInteger } from '../input/check.js';
import { launch } from './launch.js';
import type { Pool } from './pool.js';

export const MOST_THREADS = 256;

/** What `createPool` returns. While it is idle it uses no processor time, and does not keep Node from exiting. */
export interface WorkerPool extends AsyncDisposable {
  /** The number of threads that was asked for. */
  readonly size: number;
  /** Ends the workers and frees their memory. */
  dispose(): Promise<void>;
}

/** The user's handle on a pool. It is separate from `Pool`, whose code is loaded only on demand. */
export class PoolHandle implements WorkerPool {
  disposed = false;

  /** `pool` is undefined where the runtime has no workers. */
  constructor(
    readonly size: number,
    readonly pool: Pool | undefined,
  ) {}

  async dispose(): Promise<void> {
    this.disposed = true;
    await this.pool?.dispose();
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
  const pool = await launch(checkInteger(size, 'createPool.size', 1, MOST_THREADS));
  await pool?.warm();
  return new PoolHandle(size, pool);
}
