/** Sends the resolvents of one solve to workers. Each block stays with one worker, which keeps its kernel and data. */
import type { Block } from '../inclusion/inclusion.js';
import { isKernel, type KernelCall } from '../ir/kernel.js';
import { isModule, profileOf } from './cost.js';
import type { Resolver, Stopwatch } from './lease.js';
import type { Portable } from './protocol.js';
import type { WorkerProvider } from './provider.js';
import type { ModuleCallback } from './source.js';
import { RELEASE_GRACE_MS } from './tuning.js';
import type { WorkerHandle } from './worker-handle.js';
import type { BlockCost } from './workload.js';

/** Where a block's calls go. The worker stores the block's kernel under `key`. */
interface Route {
  readonly workerIndex: number;
  readonly key: number;
  /** The worker, and the kernel that it holds. */
  worker?: WorkerHandle;
  held?: KernelCall;
}

/** A block in one stage of a solve. A later stage may begin while a call of this one is pending. */
interface Sender {
  readonly route: Route;
  readonly call: KernelCall;
  open?: { readonly worker: WorkerHandle; readonly reply: Promise<Float64Array> };
}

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

/** Terminates the worker of the sender's pending call, if any: a running call cannot be interrupted otherwise. */
function abandon(sender: Sender): Promise<unknown> | undefined {
  const { open } = sender;
  sender.open = undefined;
  return open?.worker.stop(new DOMException('its worker was replaced', 'AbortError'));
}

export class MessageExecutor {
  private readonly routes = new Map<number, Route>();
  private readonly senders: Sender[] = [];
  private released = false;

  /** Assigns the blocks to `count` workers, the costliest first and each to the least loaded. */
  constructor(
    private readonly pool: WorkerProvider,
    blocks: readonly BlockCost[],
    count: number,
  ) {
    const loads = new Array<number>(count).fill(0);
    for (const { block, cost } of [...blocks].sort((a, b) => b.cost - a.cost)) {
      const workerIndex = loads.indexOf(Math.min(...loads));
      loads[workerIndex] += cost;
      this.routes.set(block.index, { workerIndex, key: pool.newKey() });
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

  /** Ends the solve. If the workers are `kept` for later solves, frees this solve's kernels on them. */
  async release(kept: boolean): Promise<void> {
    this.released = true;
    if (!kept) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const grace = new Promise((resolve) => (timer = setTimeout(resolve, RELEASE_GRACE_MS)));
    await Promise.race([Promise.allSettled(this.senders.map(({ open }) => open?.reply)), grace]);
    clearTimeout(timer);
    await Promise.all(this.senders.map(abandon));
    for (const { worker, key } of this.routes.values()) worker?.post({ type: 'forget', key });
  }

  private async send(
    sender: Sender,
    u: Float64Array,
    steps: Float64Array,
    stopwatch?: Stopwatch,
  ): Promise<Float64Array> {
    const { route, call } = sender;
    const worker = this.pool.worker(route.workerIndex);
    const known = worker === route.worker && call === route.held;
    const setUp = known ? undefined : { module: this.pool.wasm.module, call: portable(call) };
    const reply = worker.request(
      { type: 'resolve', key: route.key, setUp, u, steps, timed: !!stopwatch },
      stopwatch?.start,
    );
    const open = (sender.open = { worker, reply });
    route.worker = worker;
    route.held = call;
    try {
      return await reply;
    } catch (error) {
      stopwatch?.stop();
      if ((error as Error).name === 'DataCloneError') route.held = undefined;
      // If the worker was terminated because another block's call timed out, this call is not at fault: resend it.
      const interrupted = worker.ended?.name === 'AbortError' && sender.open === open && !this.released;
      if (interrupted) return await this.send(sender, u, steps, stopwatch);
      throw error;
    } finally {
      if (sender.open === open) sender.open = undefined;
    }
  }
}
