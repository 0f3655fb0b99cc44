/** Sends the resolvents of one solve to workers. Each block stays with one worker, which keeps its kernel and data. */
import type { Block } from '../inclusion/inclusion.js';
import { isKernel, type KernelCall } from '../ir/kernel.js';
import { isModule, profileOf } from './cost.js';
import type { Crew } from './crew.js';
import type { Hand } from './hand.js';
import type { Portable } from './protocol.js';
import type { ModuleCallback } from './source.js';
import type { Resolver, Stopwatch } from './workforce.js';
import type { Parcel } from './workload.js';

/** Milliseconds that a pool's worker has to finish a call whose solve has ended. */
const GRACE = 100;

interface Route {
  readonly worker: number;
  readonly key: number;
  /** The worker, and the kernel that it holds. */
  hand?: Hand;
  held?: KernelCall;
}

/** A block in one stage of a solve. A later stage may begin while a call of this one is out. */
interface Sender {
  readonly route: Route;
  readonly call: KernelCall;
  open?: { readonly hand: Hand; readonly reply: Promise<Float64Array> };
}

let nextKey = 0;

function portable({ kernel, size, cols, args }: KernelCall): Portable {
  const sent = args.map((argument) => {
    if (isKernel(argument)) return portable(argument);
    if (typeof argument === 'number') return argument;
    if ('call' in argument) return { source: (argument as ModuleCallback).source };
    if (!('doubles' in argument)) return argument;
    if (!argument.write) return { doubles: argument.doubles };
    const values = new Float64Array(argument.doubles);
    argument.write(values);
    return values;
  });
  return { kernel, size, cols, args: sent };
}

/** A call that never returns can only be ended with its worker. */
function abandon(sender: Sender): Promise<unknown> | undefined {
  const { open } = sender;
  sender.open = undefined;
  return open?.hand.stop(new DOMException('its worker was replaced', 'AbortError'));
}

export class Courier {
  private readonly routes = new Map<number, Route>();
  private readonly senders: Sender[] = [];
  private released = false;

  /** Deals the blocks to `count` workers, the costliest first and each to the least loaded. */
  constructor(
    private readonly crew: Crew,
    parcels: readonly Parcel[],
    count: number,
  ) {
    const loads = new Array<number>(count).fill(0);
    for (const { block, cost } of [...parcels].sort((a, b) => b.cost - a.cost)) {
      const worker = loads.indexOf(Math.min(...loads));
      loads[worker] += cost;
      this.routes.set(block.index, { worker, key: nextKey++ });
    }
  }

  resolverOf({ index, resolvent }: Block): Resolver | undefined {
    const route = this.routes.get(index);
    // A solve in stages asks again for each, and may have changed the block.
    if (!route || !resolvent?.steps || !profileOf(resolvent).callbacks.every(isModule)) return undefined;
    const sender = { route, call: resolvent };
    this.senders.push(sender);
    return (u, steps, stopwatch) => {
      // A sender makes a second call only when its first has timed out.
      void abandon(sender);
      return this.send(sender, u, steps, stopwatch);
    };
  }

  /** Workers that are `kept` drop what they hold of this solve. */
  async release(kept: boolean): Promise<void> {
    this.released = true;
    if (!kept) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const grace = new Promise((resolve) => (timer = setTimeout(resolve, GRACE)));
    await Promise.race([Promise.allSettled(this.senders.map(({ open }) => open?.reply)), grace]);
    clearTimeout(timer);
    await Promise.all(this.senders.map(abandon));
    for (const { hand, key } of this.routes.values()) hand?.tell({ type: 'forget', key });
  }

  private async send(
    sender: Sender,
    u: Float64Array,
    steps: Float64Array,
    stopwatch?: Stopwatch,
  ): Promise<Float64Array> {
    const { route, call } = sender;
    const hand = this.crew.hand(route.worker);
    const known = hand === route.hand && call === route.held;
    const setUp = known ? undefined : { module: this.crew.toolkit.module, call: portable(call) };
    const reply = hand.ask({ type: 'resolve', key: route.key, setUp, u, steps, timed: !!stopwatch }, stopwatch?.start);
    const open = (sender.open = { hand, reply });
    route.hand = hand;
    route.held = call;
    try {
      return await reply;
    } catch (error) {
      stopwatch?.stop();
      if ((error as Error).name === 'DataCloneError') route.held = undefined;
      // A worker that was replaced over another block's call has not failed this one.
      const bystander = hand.ended?.name === 'AbortError' && sender.open === open && !this.released;
      if (bystander) return await this.send(sender, u, steps, stopwatch);
      throw error;
    } finally {
      if (sender.open === open) sender.open = undefined;
    }
  }
}
