/** What a kernel's description says about running it on another thread. */
import type { KernelName } from '../../build/bindings.js';
import { type Callback, isKernel, type KernelCall } from '../ir/kernel.js';
import type { BoundMap } from '../ir/map.js';

export interface Profile {
  /** Rough nanoseconds for one use. */
  readonly cost: number;
  /** Its work lies in products that can be split among threads. */
  readonly splits: boolean;
  /** It has scratch space, so two threads cannot use one record. */
  readonly scratch: boolean;
  readonly callbacks: readonly Callback[];
}

/** Resolvents that search for a root, or sort, at every coordinate. */
const ITERATIVE: readonly KernelName[] = [
  'entropyKernel',
  'exponentialConeKernel',
  'logisticKernel',
  'logSumExpKernel',
  'powerConeKernel',
  'powerKernel',
  'sortedL1Kernel',
];

function ownCost({ kernel, size }: KernelCall): number {
  return size * (kernel === 'spectralKernel' ? 20 * Math.sqrt(size) : ITERATIVE.includes(kernel) ? 60 : 2);
}

export const isModule = (callback: Callback): boolean => 'source' in callback;

export const totalCost = (items: readonly { cost: number }[]): number =>
  items.reduce((total, { cost }) => total + cost, 0);

export function profileOf(call: KernelCall & Partial<BoundMap>): Profile {
  let cost = ownCost(call);
  let splits = call.kernel === 'denseMap' || call.kernel === 'sparseMap';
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
    else if ('length' in argument) cost += argument.length / 4;
    else if ('doubles' in argument) {
      cost += argument.doubles / 4;
      scratch ||= !argument.write;
    }
  }
  if (call.cols !== undefined && call.cost !== undefined) cost = call.cost * (call.writeDense ? 0.25 : 1);
  return { cost, splits, scratch, callbacks };
}
