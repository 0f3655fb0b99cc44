/** One instance of the Wasm core: its exports, its memory and the users' functions that it can call. */
import type { Exports, KernelName } from '../../build/bindings.js';
import { InputError } from '../input/error.js';
import { checkWritten } from '../input/written.js';
import type { Callback, KernelCall } from '../ir/kernel.js';
import { Heap } from './heap.js';
import { createMemory, instantiate, load } from './load.js';

/** Where the fields of a record lie: a byte offset, plus 1 for an f64 and 2 for an i32. */
export interface Layout<Field extends string> {
  readonly bytes: number;
  readonly fields: Readonly<Record<Field, number>>;
}

/** Spreads the work of an instance over threads. */
export interface Sharing {
  /** Learns of a kernel's record. Returns whether threads may use it at once, and so whether blocks may share it. */
  adopt(call: KernelCall, at: number): boolean;
  /** See assembly/base/offer.ts. */
  spread(...offer: Parameters<Exports['runShare']>): number;
}

interface Registered extends Callback {
  u?: Float64Array;
  out?: Float64Array;
}

/** 4 MiB, enough for most problems: once any memory grows, V8 runs all loops over typed arrays more slowly. */
const INITIAL_PAGES = 64;

export class Core {
  readonly exports: Exports;
  readonly heap: Heap;
  private readonly callbacks = new Map<number, Registered>();
  private readonly codes: Partial<Record<KernelName, number>> = {};
  private nextHandle = 1;
  private doubleView = new Float64Array(0);
  private intView = new Int32Array(0);

  constructor(
    readonly module: WebAssembly.Module,
    readonly memory = createMemory(INITIAL_PAGES),
    readonly sharing?: Sharing,
  ) {
    const spread = sharing ? sharing.spread.bind(sharing) : () => -1;
    const imports = { env: { memory }, host: { callback: this.call.bind(this) }, offer: { spread } };
    this.exports = instantiate(module, imports) as unknown as Exports;
    this.heap = new Heap(this.memory, this.exports.heapBase());
    this.reach(1);
  }

  /** Renews the views, if memory has grown and they do not reach `end`. */
  reach(end: number): void {
    if (end <= this.doubleView.byteLength) return;
    const { buffer } = this.memory;
    this.doubleView = new Float64Array(buffer);
    this.intView = new Int32Array(buffer);
  }

  /** A view, valid until the next allocation or callback. */
  doubles(at: number, count: number): Float64Array {
    return this.doubleView.subarray(at >>> 3, (at >>> 3) + count);
  }

  /** A view, valid until the next allocation or callback. */
  ints(at: number, count: number): Int32Array {
    return this.intView.subarray(at >>> 2, (at >>> 2) + count);
  }

  /** Fills a short array, for which a view would cost more than the copy. */
  getDoubles(at: number, target: Float64Array): void {
    const { doubleView } = this;
    for (let k = 0, from = at >>> 3; k < target.length; k++) target[k] = doubleView[from + k];
  }

  setDoubles(at: number, values: ArrayLike<number>): void {
    this.doubleView.set(values, at >>> 3);
  }

  setInts(at: number, values: ArrayLike<number>): void {
    this.intView.set(values, at >>> 2);
  }

  /** Reads one field of the record at `at`; `field` comes from its layout. */
  get(at: number, field: number): number {
    if (field & 1) return this.doubleView[(at + field) >>> 3];
    const value = this.intView[(at + field) >>> 2];
    return field & 2 ? value : value >>> 0;
  }

  set(at: number, field: number, value: number): void {
    if (field & 1) this.doubleView[(at + field) >>> 3] = value;
    else this.intView[(at + field) >>> 2] = value;
  }

  write<Field extends string>(
    at: number,
    layout: Layout<Field>,
    values: Partial<Record<NoInfer<Field>, number>>,
  ): void {
    for (const name in values) this.set(at, layout.fields[name as Field], values[name as Field] as number);
  }

  /** The table index of a kernel. */
  code(kernel: KernelName): number {
    return (this.codes[kernel] ??= (this.exports as unknown as Record<KernelName, WebAssembly.Global>)[kernel].value);
  }

  register({ call, field }: Callback): number {
    this.callbacks.set(this.nextHandle, { call, field });
    return this.nextHandle++;
  }

  unregister(handle: number): void {
    this.callbacks.delete(handle);
  }

  /** Users' functions see copies: a view would go blank if they made memory grow, and would expose the rest of it. */
  private call(handle: number, u: number, inSize: number, out: number, outSize: number, step: number): number {
    const callback = this.callbacks.get(handle) as Registered;
    const input = (callback.u ??= new Float64Array(inSize));
    const output = (callback.out ??= new Float64Array(outSize)).fill(0);
    input.set(this.doubles(u, inSize));
    const result = callback.call(input, output, step);
    if (typeof (result as PromiseLike<unknown> | undefined)?.then === 'function') {
      (result as PromiseLike<unknown>).then(undefined, () => undefined);
      throw new InputError(callback.field, 'returned a promise; only a resolvent may, in solveAsync or minimizeAsync');
    }
    if (typeof result === 'object') checkWritten(result, output, callback.field);
    this.setDoubles(out, output);
    return typeof result === 'number' ? result : NaN;
  }
}

let shared: Core | undefined;

/** All solvers on a thread share one instance, since browsers allow only about a hundred live memories. */
export function sharedCore(): Core {
  return (shared ??= new Core(load()));
}
