/** Routes the calls of users' resolvents, however deep in a block's kernel, through a handler. */
import type { Engine } from '../engine/engine.js';
import { type Block, blocksOf } from '../inclusion/inclusion.js';
import { type Callback, isKernel, type KernelCall } from '../ir/kernel.js';

export type Handler = (block: Block, callback: Callback, u: Float64Array, out: Float64Array, step: number) => unknown;

/** A copy of a kernel with other callbacks for its resolvents; the kernel itself if it has none. */
function rewired<Call extends KernelCall>(call: Call, wrap: (callback: Callback) => Callback): Call {
  const args = call.args.map((argument, slot) => {
    if (call.userResolvent && slot === 0) return wrap(argument as Callback);
    return isKernel(argument) ? rewired(argument, wrap) : argument;
  });
  return args.some((argument, slot) => argument !== call.args[slot]) ? { ...call, args } : call;
}

/** The user's callback behind each stand-in, for an inclusion that passes from one engine to another. */
const originals = new WeakMap<Callback, Callback>();

/** Has `handler` make the calls. Returns the blocks that have any. Blocks that shared an operator get one each. */
export function intercept(engine: Engine, handler: Handler): Set<Block> {
  const found = new Set<Block>();
  for (const block of blocksOf(engine.inclusion)) {
    if (!block.resolvent?.external) continue;
    block.resolvent = rewired(block.resolvent, (current) => {
      const callback = originals.get(current) ?? current;
      const standIn: Callback = { ...callback, call: (u, out, step) => handler(block, callback, u, out, step) };
      originals.set(standIn, callback);
      found.add(block);
      return standIn;
    });
  }
  if (found.size) engine.install(engine.inclusion);
  return found;
}
