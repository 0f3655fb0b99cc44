/** What a kernel's description says about running it on another thread. */
import { decompositionCost } from '../ir/costs.js';
import { type Callback, isKernel, type KernelCall } from '../ir/kernel.js';
import type { BoundMap } from '../ir/map.js';
import { CLOSED_FORM_NS, ITERATIVE_NS, STREAMED_NS } from './tuning.js';

export interface Profile {
  /** Rough nanoseconds for one use. */
  readonly cost: number;
  /** Its work lies in products that can be split among threads. */
  readonly splits: boolean;
  /** It has scratch space, so two threads cannot use one record. */
  readonly scratch: boolean;
  readonly callbacks: readonly Callback[];
}

/** The cost of a kernel's own arithmetic, without its arguments. */
function ownCost({ effort, size }: KernelCall): number {
  if (effort === 'cubic') return decompositionCost(size);
  return size * (effort === 'iterative' ? ITERATIVE_NS : CLOSED_FORM_NS);
}

export const isModule = (callback: Callback): boolean => 'source' in callback;

export const totalCost = (items: readonly { cost: number }[]): number =>
  items.reduce((total, { cost }) => total + cost, 0);

export function profileOf(call: KernelCall & Partial<BoundMap>): Profile {
  let cost = ownCost(call);
  let splits = !!call.splittable;
  let scratch = false;
  let callbacks: Callback[] = [];
  for (const argument of call.args) {
    if (typeof argument === 'number') continue;
    if (isKernel(argument)) {
      const nested = profileOf(argument);
      cost += nested.cost;
      splits ||= nested.splits;
      scratch ||= nested.scratch;
      if (nested.callbacks.length) callbacks = callbacks.concat(nested.callbacks);
    } else if ('call' in argument) callbacks.push(argument);
    else if ('length' in argument) cost += argument.length * STREAMED_NS;
    else if ('doubles' in argument) {
      cost += argument.doubles * STREAMED_NS;
      scratch ||= !argument.write;
    }
  }
  if (call.cols !== undefined && call.cost !== undefined) cost = call.cost * (call.writeDense ? STREAMED_NS : 1);
  return { cost, splits, scratch, callbacks };
}
