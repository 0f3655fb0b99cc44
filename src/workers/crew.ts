/** The workers of a pool, or of one solve, and the choice of how a solve uses them. The entry of the worker code. */
import type { Core } from '../wasm/core.js';
import { Courier } from './courier.js';
import { Hand } from './hand.js';
import { canShareMemory, type Platform, platform } from './platform.js';
import { Team } from './team.js';
import type { Workforce } from './workforce.js';
import { alone, type Parcel, type Workload } from './workload.js';

/** What the rest of the library lends to the worker code. */
export interface Toolkit {
  readonly Core: typeof Core;
  readonly module: WebAssembly.Module;
  decode(): Uint8Array<ArrayBuffer>;
}

/**
 * Starting and ending a worker can cost a solve 20 ms. So the workers of a single solve start only after it has run for
 * TRIAL milliseconds; sooner the more nanoseconds an iteration has to share, and at once from AMPLE on.
 */
const TRIAL = 250;
const AMPLE = 1.5e6;

/** Built-in resolvents have no stragglers, so iterating without their answers would only waste the calling thread. */
const IN_STEP = { maxDelay: 0 };

/** The last crew whose solve ended before any worker started. Its memory is quicker to use again than fresh pages. */
let spare: Crew[] = [];

export class Crew {
  /** Why no more workers can be had. */
  closed?: Error;
  private readonly hands: (Hand | undefined)[] = [];
  private team?: Team;

  constructor(
    readonly size: number,
    private readonly platform: Platform,
    readonly toolkit: Toolkit,
  ) {}

  /** The threads that share memory, the calling one included. More than there are cores would only wait on each other. */
  get threads(): number {
    return Math.min(this.size, this.platform.cores);
  }

  /** Starts the worker if it is not running. Whatever it is sent next, it will read. */
  hand(index: number): Hand {
    if (this.closed) throw this.closed;
    this.team?.dismiss();
    const known = this.hands[index];
    if (known && !known.ended) return known;
    try {
      const hand = (this.hands[index] = new Hand(this.platform, () => this.team?.dismiss()));
      hand.ready.catch((cause: Error) => cause.name === 'AbortError' || this.close(cause));
      return hand;
    } catch (cause) {
      throw this.close(cause as Error);
    }
  }

  /** Waits until `count` workers are up, or cannot be. */
  async warm(count = canShareMemory() ? this.threads - 1 : this.size): Promise<void> {
    await Promise.allSettled(Array.from({ length: count }, async (_, index) => this.hand(index).ready));
  }

  /** Ends every worker. Others start when they are needed. */
  async replace(cause: Error = new DOMException('its worker was replaced', 'AbortError')): Promise<void> {
    this.team?.dismiss();
    this.team = undefined;
    await Promise.all(this.hands.splice(0).map((hand) => hand?.stop(cause)));
  }

  disband(): Promise<void> {
    return this.replace((this.closed = new Error('the pool has been disposed of')));
  }

  /** A crew that is `temporary` ends with the solve. */
  async employ(workload: Workload, temporary: boolean): Promise<Workforce> {
    const { modules, costly, shareable } = workload;
    let force: Workforce;
    if (modules.length) force = await this.byMessage([...modules, ...costly], temporary);
    else if (this.size < 2) force = alone('one thread was asked for');
    else if (canShareMemory()) force = this.bySharing(temporary ? TRIAL * (1 - shareable / AMPLE) : 0);
    else if (costly.length) force = { ...(await this.byMessage(costly, temporary)), ...IN_STEP };
    else
      force = alone(
        'memory cannot be shared here (a page needs COOP and COEP headers), and no blocks are worth a message',
      );
    const { release } = force;
    force.release = async () => {
      await release();
      if (!temporary) return;
      if (this.hands.length || this.closed) await this.disband();
      else spare = [this];
    };
    return force;
  }

  private close(cause: Error): Error {
    return (this.closed ??= new Error(`workers cannot start here: ${cause.message}`, { cause }));
  }

  private async byMessage(parcels: readonly Parcel[], temporary: boolean): Promise<Workforce> {
    const count = Math.min(this.size, parcels.length);
    await this.warm(count);
    if (this.closed) return alone(this.closed.message);
    const courier = new Courier(this, parcels, count);
    return {
      threads: { count, reason: 'blocks went to workers by message' },
      resolverOf: (block) => courier.resolverOf(block),
      release: () => courier.release(!temporary),
    };
  }

  private bySharing(delay: number): Workforce {
    if (this.closed) return alone(this.closed.message);
    if (this.threads < 2) return alone('this machine has one core');
    try {
      return (this.team ??= new Team(this)).join(delay);
    } catch (cause) {
      return alone(`shared memory was refused: ${(cause as Error).message}`);
    }
  }
}

export async function recruit(size: number, toolkit: Toolkit): Promise<Crew | undefined> {
  if (spare[0]?.size === size) return spare.pop();
  const found = await platform();
  return found && new Crew(size, found, toolkit);
}
