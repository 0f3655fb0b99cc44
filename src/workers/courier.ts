/** Sends the resolvents of one solve to workers. Each block stays with one worker, which keeps its kernel and data. */
import type { Resolver } from '../async/workforce.js';
import type { Block } from '../inclusion/inclusion.js';
import type { KernelCall } from '../input/kernel.js';
import { isKernel } from './cost.js';
import type { Crew } from './crew.js';
import type { Hand } from './hand.js';
import type { Portable } from './protocol.js';
import type { ModuleCallback } from './source.js';
import type { Parcel } from './workload.js';

/** Milliseconds that a pool's worker has to finish a call whose solve has ended. */
const GRACE = 100;

interface Route {
  readonly worker: number;
  readonly key: number;
  /** The worker that holds the kernel, and the call that it has yet to answer. */
  hand?: Hand;
  pending?: Promise<Float64Array>;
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
function abandon(route: Route): Promise<unknown> | undefined {
  if (!route.pending) return undefined;
  route.pending = undefined;
  return route.hand?.stop(new DOMException('its worker was replaced', 'AbortError'));
}

export class Courier {
  private readonly routes = new Map<number, Route>();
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
    if (!route || !resolvent) return undefined;
    return (u, steps) => {
      // A block makes a second call only when its first has timed out.
      void abandon(route);
      return this.send(route, resolvent, u, steps);
    };
  }

  /** Workers that are `kept` drop what they hold of this solve. */
  async release(kept: boolean): Promise<void> {
    this.released = true;
    if (!kept) return;
    const routes = [...this.routes.values()];
    let timer: ReturnType<typeof setTimeout> | undefined;
    const grace = new Promise((resolve) => (timer = setTimeout(resolve, GRACE)));
    await Promise.race([Promise.allSettled(routes.map(({ pending }) => pending)), grace]);
    clearTimeout(timer);
    await Promise.all(routes.map(abandon));
    for (const { hand, key } of routes) hand?.tell({ type: 'forget', key });
  }

  private async send(route: Route, call: KernelCall, u: Float64Array, steps: Float64Array): Promise<Float64Array> {
    const hand = this.crew.hand(route.worker);
    const setUp = hand === route.hand ? undefined : { module: this.crew.toolkit.module, call: portable(call) };
    const pending = (route.pending = hand.ask({ type: 'resolve', key: route.key, setUp, u, steps }));
    route.hand = hand;
    try {
      return await pending;
    } catch (error) {
      if ((error as Error).name === 'DataCloneError') route.hand = undefined;
      // A worker that was replaced over another block's call has not failed this one.
      const bystander = hand.ended?.name === 'AbortError' && route.pending === pending && !this.released;
      if (bystander) return await this.send(route, call, u, steps);
      throw error;
    } finally {
      if (route.pending === pending) route.pending = undefined;
    }
  }
}
