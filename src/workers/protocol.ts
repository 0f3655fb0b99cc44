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
interface Greet {
  readonly type: 'greet';
}

/** Evaluates the resolvent that is kept under `key`. The first call brings it. */
export interface Resolve {
  readonly type: 'resolve';
  readonly key: number;
  readonly setUp?: { readonly module: WebAssembly.Module; readonly call: Portable };
  readonly u: Float64Array;
  readonly steps: Float64Array;
  /** Asks for word when the call begins. */
  readonly timed: boolean;
}

interface Forget {
  readonly type: 'forget';
  readonly key: number;
}

/** Takes shares of jobs from the board until its shift is over. */
export interface Serve {
  readonly type: 'serve';
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly board: Int32Array;
  readonly shift: number;
}

/** An order with an `id` gets a reply with the same. */
export type Order = (Greet | Resolve | Forget | Serve) & { readonly id?: number };

export interface Reply {
  readonly id: number;
  /** The call has begun, and its reply is still to come. */
  readonly begun?: boolean;
  readonly out?: Float64Array;
  readonly error?: Error;
}
