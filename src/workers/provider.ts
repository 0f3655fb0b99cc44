/** What the two executors need from the pool that owns them. */
import type { Core } from '../wasm/core.js';
import type { WorkerHandle } from './worker-handle.js';

/** The Wasm core, which the main bundle passes to the worker code so that the package holds one copy of it. */
export interface WasmAccess {
  readonly Core: typeof Core;
  readonly module: WebAssembly.Module;
  decode(): Uint8Array<ArrayBuffer>;
}

export interface WorkerProvider {
  readonly wasm: WasmAccess;
  /** How many threads share memory, the calling one included. */
  readonly threads: number;
  /** Set, to the reason, once no more workers can be started. */
  readonly closed?: Error;
  /** A running worker that will read its next message. Throws if it cannot be started. */
  worker(index: number): WorkerHandle;
  /** A key under which no worker of this pool has stored a resolvent. */
  newKey(): number;
  /** Ends every worker. Others start when they are needed. */
  replace(): Promise<void>;
}
