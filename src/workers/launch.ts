/** Loads the worker code on demand, which is a file of its own in the package. The edge builds replace this file. */
import { decode } from '../wasm/binary.js';
import { Core, sharedCore } from '../wasm/core.js';
import type { Pool } from './pool.js';

/** Undefined where the runtime has no workers, or cannot import their code, as in Jest or a service worker. */
export async function launch(size: number): Promise<Pool | undefined> {
  const code = await import('./pool.js').catch(() => undefined);
  // Passed in, so that the separate bundle holds no second copy of the core and its binary.
  return code?.openPool(size, { Core, decode, module: sharedCore().module });
}
