/** A Wasm instance on shared memory, whose large jobs (assembly/base/offer.ts) are spread over a pool's workers. */
import { InclusionLayout, Offer } from '../../build/bindings.js';
import { isMap, type KernelCall } from '../ir/kernel.js';
import { UPDATE_SHARES } from '../ir/system.js';
import type { Core, Sharing } from '../wasm/core.js';
import { type Profile, profileOf } from './cost.js';
import type { Threads, Lease } from './lease.js';
import { itemsOf, sharedMemory, sharedModule, writtenBy } from './memory.js';
import type { WorkerProvider } from './provider.js';
import { canWait, createQueue, dispatch, endEpoch } from './queue.js';
import { partsOf, type Shares, sharesOf } from './shares.js';
import { SHARES_PER_THREAD } from './tuning.js';

export class SharedExecutor implements Sharing {
  private readonly core: Core;
  private readonly queue = createQueue();
  private readonly mayWait = canWait(this.queue);
  /** By the address of each kernel's record. */
  private readonly profiles = new Map<number, Profile>();
  private readonly plans = new Map<string, Shares | undefined>();
  /** Of a product, its adjoint and an update. Rows can be cut finely at no cost, but narrow columns read slowly. */
  private readonly parts: Shares[];
  /** A job's output as it was, in case the job must be done again. */
  private backup = new Float64Array(0);
  private epoch = 0;
  private phase: 'suspended' | 'serving' | 'busy' | 'failed' = 'suspended';
  private notBefore = 0;
  private solves = 0;
  private lastId = 0;
  /** How many shares the workers have taken. */
  private workerShares = 0;

  constructor(private readonly pool: WorkerProvider) {
    const { wasm, threads } = pool;
    this.core = new wasm.Core(sharedModule(wasm.decode), sharedMemory(), this);
    this.parts = [partsOf(SHARES_PER_THREAD * threads), partsOf(threads), partsOf(UPDATE_SHARES)];
  }

  /** Attaches a solve. No worker is started for the first `delay` milliseconds. */
  join(delay: number): Lease {
    const { workerShares } = this;
    const report = (): Threads => {
      const count = this.workerShares > workerShares ? this.pool.threads : 1;
      if (this.phase === 'failed')
        return { count, reason: 'a worker failed, and the calling thread took over its work' };
      if (count > 1) return { count, reason: 'the threads shared memory' };
      return {
        count,
        reason: this.pool.closed?.message ?? 'the solve was too short for workers, or its jobs too small to share',
      };
    };
    this.solves++;
    this.notBefore = performance.now() + delay;
    this.resume();
    return {
      core: this.core,
      get threads() {
        return report();
      },
      release: () => {
        if (--this.solves) return;
        this.profiles.clear();
        this.plans.clear();
        this.backup = new Float64Array(0);
      },
    };
  }

  /** Takes the workers off the queue until the next job, so that they can read messages. */
  suspend(): void {
    if (this.phase !== 'serving') return;
    this.epoch = endEpoch(this.queue);
    this.phase = 'suspended';
  }

  adopt(call: KernelCall, at: number): boolean {
    const profile = profileOf(call);
    this.profiles.set(at, profile);
    return isMap(call) && !profile.scratch;
  }

  spread(
    job: number,
    record: number,
    first: number,
    end: number,
    mode: number,
    out: number,
    u: number,
    steps: number,
  ): number {
    if (this.phase === 'busy' || this.phase === 'failed') return 0;
    const { core } = this;
    const parts = this.parts[job === Offer.Update ? 2 : mode & 1];
    const shares = job >= Offer.Multiply ? parts : this.plan(job, record >>> 0, first, end);
    if (!shares || !this.resume()) return 0;
    const written = writtenBy(core, job, record >>> 0, end, out);
    if (written.length > this.backup.length) this.backup = new Float64Array(written.length);
    this.backup.set(written);
    this.phase = 'busy';
    const workerShares = dispatch(
      this.queue,
      core.exports,
      [job, record, mode, out, u, steps],
      shares.bounds,
      this.mayWait,
    );
    if (workerShares < 0) {
      this.phase = 'failed';
      endEpoch(this.queue);
      void this.pool.replace();
      written.set(this.backup.subarray(0, written.length));
      return 0;
    }
    this.phase = 'serving';
    this.workerShares += workerShares;
    for (const item of shares.rest) core.exports.runShare(job, record, item.first, item.end, mode, out, u, steps);
    return 1;
  }

  /** A number that tells the inclusion at `problem` from any that had its address before. */
  private idOf(problem: number): number {
    const { sharingId } = InclusionLayout.fields;
    if (!this.core.get(problem, sharingId)) this.core.set(problem, sharingId, ++this.lastId);
    return this.core.get(problem, sharingId);
  }

  private plan(job: number, problem: number, first: number, end: number): Shares | undefined {
    const key = `${this.idOf(problem)} ${job} ${first} ${end}`;
    if (!this.plans.has(key)) {
      this.plans.set(key, sharesOf(itemsOf(this.core, job, problem, first, end, this.profiles), this.pool.threads));
    }
    return this.plans.get(key);
  }

  /** Has the workers serve the queue, unless it is too soon or the pool is closed. Returns whether they were asked to. */
  private resume(): boolean {
    if (this.phase !== 'suspended') return this.phase === 'serving';
    const { pool, core, queue, epoch } = this;
    if (pool.closed || performance.now() < this.notBefore) return false;
    try {
      for (let index = 0; index < pool.threads - 1; index++) {
        pool.worker(index).post({ type: 'serve', module: core.module, memory: core.memory, queue, epoch });
      }
    } catch {
      // A worker could not start. The pool has recorded why in `closed`.
    }
    this.phase = 'serving';
    return true;
  }
}
