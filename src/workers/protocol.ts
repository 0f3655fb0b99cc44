/** What passes between the calling thread and a worker. */
import type { KernelName } from '../../build/bindings.js';
import type { Argument } from '../ir/kernel.js';
import type { Source } from './source.js';

/** A kernel's description with no function in it. */
export interface Portable {
  readonly kernel: KernelName;
  readonly size: number;
  readonly cols?: number;
  readonly args: readonly (Argument | Portable | { readonly source: Source })[];
}

/** Answered as soon as the worker is up. */
interface Ping {
  readonly type: 'ping';
}

/** Evaluates the resolvent that is kept under `key`. The first call sends it in `setUp`. */
export interface Resolve {
  readonly type: 'resolve';
  readonly key: number;
  readonly setUp?: { readonly module: WebAssembly.Module; readonly call: Portable };
  readonly u: Float64Array;
  readonly steps: Float64Array;
  /** Asks for a `begun` reply when the call begins, from which its time-out counts. */
  readonly timed: boolean;
}

interface Forget {
  readonly type: 'forget';
  readonly key: number;
}

/** Takes shares of jobs from the queue until `epoch` ends. */
export interface Serve {
  readonly type: 'serve';
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly queue: Int32Array;
  readonly epoch: number;
}

/** A message with an `id` gets a reply with the same. */
export type Message = (Ping | Resolve | Forget | Serve) & { readonly id?: number };

export interface Reply {
  readonly id: number;
  /** The call has begun, and its reply is still to come. */
  readonly begun?: boolean;
  readonly out?: Float64Array;
  readonly error?: Error;
}
