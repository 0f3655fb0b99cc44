/** The description of a Wasm kernel and its arguments: what operators and maps are reduced to. */
import type { KernelName } from '../../build/bindings.js';

/** A user's function, called on arrays that JavaScript owns. `out` arrives zeroed. */
export interface Callback {
  readonly call: (u: Float64Array, out: Float64Array, step: number) => unknown;
  /** Where the user supplied it, for messages. */
  readonly field: string;
}

/** Doubles written straight into Wasm memory, which saves a copy of large data. `write` may refuse them. */
export interface Filled {
  readonly doubles: number;
  /** Without it the space is zeroed scratch. */
  readonly write?: (target: Float64Array) => void;
}

/** One slot of a kernel's record (see `Kernel` in assembly/base/kernel.ts for how each is read). */
export type Argument =
  number | { readonly each: number | Float64Array } | Float64Array | Int32Array | Filled | Callback | KernelCall;

export interface KernelCall {
  readonly kernel: KernelName;
  /** Length of an operator's argument; number of rows of a map. */
  readonly size: number;
  readonly cols?: number;
  readonly args: readonly Argument[];
  /** Its slots are operators on consecutive blocks of coordinates. */
  readonly byBlock?: boolean;
  /**
   * Set when the kernel costs much more than a formula at each coordinate: it searches for a root or sorts
   * (`'iterative'`), or decomposes its argument as a matrix (`'cubic'`). Nested kernels declare their own.
   */
  readonly effort?: 'iterative' | 'cubic';
  /** Set for a map whose product can be split among threads. */
  readonly splittable?: boolean;
  /** Set when the first argument is a user's resolvent, which an asynchronous solve may have to await. */
  readonly userResolvent?: boolean;
}

/** Only linear maps have columns. */
export const isMap = (call: KernelCall): boolean => call.cols !== undefined;

export const isKernel = (argument: Argument): argument is KernelCall =>
  typeof argument === 'object' && 'kernel' in argument;
