/** The program of a worker. The build bundles it into a string (build/worker.ts). */
import type { Argument, KernelCall } from '../ir/kernel.js';
import { Arena } from '../wasm/arena.js';
import { Core } from '../wasm/core.js';
import { install } from '../wasm/install.js';
import { serve } from './board.js';
import type { Order, Portable, Reply, Resolve } from './protocol.js';
import { callbackOf } from './source.js';

interface Kept {
  readonly arena: Arena;
  readonly record: number;
  /** The input, the steps and the output. */
  readonly vectors: number[];
}

/** A resolvent, or the failure to set it up. */
const kept = new Map<number, Kept | { readonly thrown: unknown }>();
/** An instance with memory of its own, and one on the memory of the calling thread. */
let own: Core | undefined;
let shared: Core | undefined;

async function revive(call: Portable): Promise<KernelCall> {
  const args = call.args.map(async (argument): Promise<Argument> => {
    if (typeof argument === 'number') return argument;
    if ('source' in argument) return { field: argument.source.url, call: await callbackOf(argument.source) };
    return 'kernel' in argument ? revive(argument) : argument;
  });
  return { ...call, args: await Promise.all(args) };
}

async function keep({ module, call }: Required<Resolve>['setUp']): Promise<Kept> {
  const revived = await revive(call);
  const arena = new Arena((own ??= new Core(module)));
  try {
    return { arena, record: install(arena, revived), vectors: [0, 1, 2].map(() => arena.doubles(call.size)) };
  } catch (error) {
    arena.release();
    throw error;
  }
}

function forget(key: number): void {
  const entry = kept.get(key);
  if (entry && 'arena' in entry) entry.arena.release();
  kept.delete(key);
}

/** What was thrown may hold things that cannot be copied. */
function portableError(thrown: unknown): Error {
  const { message, stack } = Object(thrown) as Record<string, unknown>;
  const error = new Error(typeof message === 'string' ? message : String(thrown));
  return typeof stack === 'string' ? Object.assign(error, { stack }) : error;
}

async function resolve({ key, setUp, u, steps, timed }: Resolve, announce: () => void): Promise<Float64Array> {
  if (setUp) {
    forget(key);
    kept.set(key, await keep(setUp).catch((thrown: unknown) => ({ thrown })));
  }
  const entry = kept.get(key);
  if (!entry || 'thrown' in entry) throw entry?.thrown;
  const { core } = entry.arena;
  const [uAt, stepsAt, outAt] = entry.vectors;
  core.setDoubles(uAt, u);
  core.setDoubles(stepsAt, steps);
  if (timed) announce();
  core.exports.resolve(entry.record, outAt, uAt, stepsAt);
  return core.doubles(outAt, u.length).slice();
}

async function obey(order: Order, announce: () => void): Promise<Float64Array | undefined> {
  if (order.type === 'resolve') return resolve(order, announce);
  if (order.type === 'serve')
    serve(order.board, order.shift, (shared ??= new Core(order.module, order.memory)).exports);
  if (order.type === 'forget') forget(order.key);
}

/** Returns the handler of messages, which obeys them one after another. */
export function listen(port: { postMessage(reply: Reply): void }): (order: Order) => void {
  let queue = Promise.resolve();
  return (order) => {
    const { id } = order;
    const answer = (reply: Omit<Reply, 'id'>): void => void (id && port.postMessage({ id, ...reply }));
    queue = queue
      .then(() => obey(order, () => answer({ begun: true })))
      .then(
        (out) => answer({ out }),
        (thrown) => answer({ error: portableError(thrown) }),
      );
  };
}
