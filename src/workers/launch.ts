/** The door to the worker code, which is a file of its own in the package. The edge builds replace this file. */
import { decode } from '../wasm/binary.js';
import { Core, sharedCore } from '../wasm/core.js';
import type { Crew } from './crew.js';

/** Undefined where the runtime has no workers, or cannot import their code, as in Jest or a service worker. */
export async function launch(size: number): Promise<Crew | undefined> {
  const code = await import('./crew.js').catch(() => undefined);
  // The worker code is handed what it must not have a second copy of.
  return code?.recruit(size, { Core, decode, module: sharedCore().module });
}
