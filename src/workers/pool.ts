/** The workers of a pool, or of one solve, and the choice of how a solve uses them. The entry of the worker code. */
import type { Lease } from './lease.js';
import { MessageExecutor } from './message-executor.js';
import { canShareMemory, type Platform, platform } from './platform.js';
import type { WasmAccess, WorkerProvider } from './provider.js';
import { SharedExecutor } from './shared-executor.js';
import { IMMEDIATE_START_NS, START_DELAY_MS } from './tuning.js';
import { WorkerHandle } from './worker-handle.js';
import { singleThreaded, type BlockCost, type Workload } from './workload.js';

/** Built-in resolvents take a steady time, so each iteration waits for all of them: going ahead would gain nothing. */
const SYNCHRONOUS = { maxDelay: 0 };

/**
 * The last temporary pool whose solve ended before any worker started: reusing its memory is quicker than mapping fresh
 * pages. It is module state because it passes between solves that have no object in common.
 */
const unusedPools: Pool[] = [];

export class Pool implements WorkerProvider {
  /** Set, to the reason, once no more workers can be started. */
  closed?: Error;
  private readonly workers: (WorkerHandle | undefined)[] = [];
  private sharedExecutor?: SharedExecutor;
  private nextKey = 0;

  constructor(
    readonly size: number,
    private readonly platform: Platform,
    readonly wasm: WasmAccess,
  ) {}

  /** The threads that share memory, the calling one included. More than there are cores would only wait on each other. */
  get threads(): number {
    return Math.min(this.size, this.platform.cores);
  }

  newKey(): number {
    return this.nextKey++;
  }

  /** Starts the worker if it is not running, and takes it off the work queue so that it reads its next message. */
  worker(index: number): WorkerHandle {
    if (this.closed) throw this.closed;
    this.sharedExecutor?.suspend();
    const known = this.workers[index];
    if (known && !known.ended) return known;
    try {
      const worker = (this.workers[index] = new WorkerHandle(this.platform, () => this.sharedExecutor?.suspend()));
      worker.ready.catch((cause: Error) => cause.name === 'AbortError' || this.close(cause));
      return worker;
    } catch (cause) {
      throw this.close(cause as Error);
    }
  }

  /** Waits until `count` workers are up, or cannot be. */
  async warm(count = canShareMemory() ? this.threads - 1 : this.size): Promise<void> {
    await Promise.allSettled(Array.from({ length: count }, async (_, index) => this.worker(index).ready));
  }

  /** Ends every worker. Others start when they are needed. */
  async replace(cause: Error = new DOMException('its worker was replaced', 'AbortError')): Promise<void> {
    this.sharedExecutor?.suspend();
    this.sharedExecutor = undefined;
    await Promise.all(this.workers.splice(0).map((worker) => worker?.stop(cause)));
  }

  dispose(): Promise<void> {
    return this.replace((this.closed = new Error('the pool has been disposed of')));
  }

  /** Chooses how a solve uses the workers. A `temporary` pool ends with the solve. */
  async lease(workload: Workload, temporary: boolean): Promise<Lease> {
    const { modules, costly, shareable } = workload;
    let lease: Lease;
    if (modules.length) lease = await this.byMessage([...modules, ...costly], temporary);
    else if (this.size < 2) lease = singleThreaded('one thread was asked for');
    else if (canShareMemory())
      lease = this.bySharing(temporary ? START_DELAY_MS * (1 - shareable / IMMEDIATE_START_NS) : 0);
    else if (costly.length) lease = { ...(await this.byMessage(costly, temporary)), ...SYNCHRONOUS };
    else
      lease = singleThreaded(
        'memory cannot be shared here (a page needs COOP and COEP headers), and no blocks are worth a message',
      );
    const { release } = lease;
    lease.release = async () => {
      await release();
      if (!temporary) return;
      if (this.workers.length || this.closed) await this.dispose();
      else unusedPools[0] = this;
    };
    return lease;
  }

  private close(cause: Error): Error {
    return (this.closed ??= new Error(`workers cannot start here: ${cause.message}`, { cause }));
  }

  private async byMessage(blocks: readonly BlockCost[], temporary: boolean): Promise<Lease> {
    const count = Math.min(this.size, blocks.length);
    await this.warm(count);
    if (this.closed) return singleThreaded(this.closed.message);
    const executor = new MessageExecutor(this, blocks, count);
    return {
      threads: { count, reason: 'blocks went to workers by message' },
      resolverOf: (block) => executor.resolverOf(block),
      release: () => executor.release(!temporary),
    };
  }

  private bySharing(delay: number): Lease {
    if (this.closed) return singleThreaded(this.closed.message);
    if (this.threads < 2) return singleThreaded('this machine has one core');
    try {
      return (this.sharedExecutor ??= new SharedExecutor(this)).join(delay);
    } catch (cause) {
      return singleThreaded(`shared memory was refused: ${(cause as Error).message}`);
    }
  }
}

/** Undefined where the runtime has no workers. */
export async function openPool(size: number, wasm: WasmAccess): Promise<Pool | undefined> {
  if (unusedPools[0]?.size === size) return unusedPools.pop();
  const found = await platform();
  return found && new Pool(size, found, wasm);
}
