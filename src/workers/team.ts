/** A Wasm instance on shared memory, whose large jobs (assembly/base/offer.ts) are spread over a crew's workers. */
import { Offer } from '../../build/bindings.js';
import type { KernelCall } from '../ir/kernel.js';
import type { Core, Sharing } from '../wasm/core.js';
import { createBoard, dispatch, endShift } from './board.js';
import { type Profile, profileOf } from './cost.js';
import type { Crew } from './crew.js';
import { itemsOf, sharedMemory, sharedModule, teamNumber, writtenBy } from './memory.js';
import { partsOf, type Shares, SHARES_PER_THREAD, sharesOf } from './shares.js';
import type { Threads, Workforce } from './workforce.js';

export class Team implements Sharing {
  private readonly core: Core;
  private readonly board = createBoard();
  /** By the address of each kernel's record. */
  private readonly profiles = new Map<number, Profile>();
  private readonly plans = new Map<string, Shares | undefined>();
  /** The parts of a product and of its adjoint. Rows can be cut finely at no cost, but narrow columns read slowly. */
  private readonly parts: Shares[];
  /** A job's output as it was, in case the job must be done again. */
  private backup = new Float64Array(0);
  private shift = 0;
  private phase: 'dismissed' | 'serving' | 'busy' | 'lost' = 'dismissed';
  private notBefore = 0;
  private solves = 0;
  /** How many shares the workers have taken. */
  private helped = 0;

  constructor(private readonly crew: Crew) {
    const { toolkit, threads } = crew;
    this.core = new toolkit.Core(sharedModule(toolkit.decode), sharedMemory(), this);
    this.parts = [partsOf(SHARES_PER_THREAD * threads), partsOf(threads)];
  }

  /** Takes on a solve. No worker is started for the first `delay` milliseconds. */
  join(delay: number): Workforce {
    const { helped } = this;
    const report = (): Threads => {
      const count = this.helped > helped ? this.crew.threads : 1;
      if (this.phase === 'lost') return { count, reason: 'a worker failed, and the calling thread took over its work' };
      if (count > 1) return { count, reason: 'the threads shared memory' };
      return {
        count,
        reason: this.crew.closed?.message ?? 'the solve was too short for workers, or its jobs too small to share',
      };
    };
    this.solves++;
    this.notBefore = performance.now() + delay;
    this.muster();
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

  /** Sends the workers back to their messages, until the next job. */
  dismiss(): void {
    if (this.phase !== 'serving') return;
    this.shift = endShift(this.board);
    this.phase = 'dismissed';
  }

  adopt(call: KernelCall, at: number): boolean {
    const profile = profileOf(call);
    this.profiles.set(at, profile);
    return call.kernel.endsWith('Map') && !profile.scratch;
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
    if (this.phase === 'busy' || this.phase === 'lost') return 0;
    const { core } = this;
    const shares = job === Offer.Multiply ? this.parts[mode & 1] : this.plan(job, record >>> 0, first, end);
    if (!shares || !this.muster()) return 0;
    const written = writtenBy(core, job, record >>> 0, end, out);
    if (written.length > this.backup.length) this.backup = new Float64Array(written.length);
    this.backup.set(written);
    this.phase = 'busy';
    const helped = dispatch(this.board, core.exports, [job, record, mode, out, u, steps], shares.bounds);
    if (helped < 0) {
      this.phase = 'lost';
      endShift(this.board);
      void this.crew.replace();
      written.set(this.backup.subarray(0, written.length));
      return 0;
    }
    this.phase = 'serving';
    this.helped += helped;
    for (const item of shares.rest) core.exports.runShare(job, record, item.first, item.end, mode, out, u, steps);
    return 1;
  }

  private plan(job: number, problem: number, first: number, end: number): Shares | undefined {
    const key = `${teamNumber(this.core, problem)} ${job} ${first} ${end}`;
    if (!this.plans.has(key)) {
      this.plans.set(key, sharesOf(itemsOf(this.core, job, problem, first, end, this.profiles), this.crew.threads));
    }
    return this.plans.get(key);
  }

  /** Calls the workers to the board, unless it is too soon or there can be none. Returns whether they have been called. */
  private muster(): boolean {
    if (this.phase !== 'dismissed') return this.phase === 'serving';
    const { crew, core, board, shift } = this;
    if (crew.closed || performance.now() < this.notBefore) return false;
    try {
      for (let index = 0; index < crew.threads - 1; index++) {
        crew.hand(index).tell({ type: 'serve', module: core.module, memory: core.memory, board, shift });
      }
    } catch {
      // The crew is closed now, and says why.
    }
    this.phase = 'serving';
    return true;
  }
}
