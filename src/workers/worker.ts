/** The program of a worker. The build bundles it into a string (build/worker.ts). */
import type { Argument, KernelCall } from '../ir/kernel.js';
import { Arena } from '../wasm/arena.js';
import { Core } from '../wasm/core.js';
import { install } from '../wasm/install.js';
import type { Message, Portable, Reply, Resolve } from './protocol.js';
import { serve } from './queue.js';
import { callbackOf } from './source.js';

interface Kept {
  readonly arena: Arena;
  readonly record: number;
  /** The input, the steps and the output. */
  readonly vectors: number[];
}

/** What a worker remembers between messages. */
interface State {
  /** By key: a resolvent, or the failure to set it up. */
  readonly kept: Map<number, Kept | { readonly thrown: unknown }>;
  /** An instance with memory of its own, for resolvents that come by message. */
  own?: Core;
  /** An instance on the memory of the calling thread, for shares from the queue. */
  shared?: Core;
}

async function revive(call: Portable): Promise<KernelCall> {
  const args = call.args.map(async (argument): Promise<Argument> => {
    if (typeof argument === 'number') return argument;
    if ('source' in argument) return { field: argument.source.url, call: await callbackOf(argument.source) };
    return 'kernel' in argument ? revive(argument) : argument;
  });
  return { ...call, args: await Promise.all(args) };
}

async function keep(state: State, { module, call }: Required<Resolve>['setUp']): Promise<Kept> {
  const revived = await revive(call);
  const arena = new Arena((state.own ??= new Core(module)));
  try {
    return { arena, record: install(arena, revived), vectors: [0, 1, 2].map(() => arena.doubles(call.size)) };
  } catch (error) {
    arena.release();
    throw error;
  }
}

function forget({ kept }: State, key: number): void {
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

async function resolve(
  state: State,
  { key, setUp, u, steps, timed }: Resolve,
  announce: () => void,
): Promise<Float64Array> {
  const { kept } = state;
  if (setUp) {
    forget(state, key);
    kept.set(key, await keep(state, setUp).catch((thrown: unknown) => ({ thrown })));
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

async function handle(state: State, message: Message, announce: () => void): Promise<Float64Array | undefined> {
  if (message.type === 'resolve') return resolve(state, message, announce);
  if (message.type === 'serve')
    serve(message.queue, message.epoch, (state.shared ??= new Core(message.module, message.memory)).exports);
  if (message.type === 'forget') forget(state, message.key);
}

/** Returns the handler of messages, which processes them one after another. */
export function listen(port: { postMessage(reply: Reply): void }): (message: Message) => void {
  const state: State = { kept: new Map() };
  let previous = Promise.resolve();
  return (message) => {
    const { id } = message;
    const answer = (reply: Omit<Reply, 'id'>): void => void (id && port.postMessage({ id, ...reply }));
    previous = previous
      .then(() => handle(state, message, () => answer({ begun: true })))
      .then(
        (out) => answer({ out }),
        (thrown) => answer({ error: portableError(thrown) }),
      );
  };
}
