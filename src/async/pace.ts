/** Runs a task in turns with the event loop. */
import type { Task } from '../solver/task.js';

/** Milliseconds of work in one turn. */
const BUDGET = 8;
/** Where the clock stands still while code runs, as on edge hosts, a turn is this many slices. */
const BLIND_SLICES = 32;

interface Host {
  readonly process?: { readonly versions?: { readonly node?: string } };
  readonly setImmediate?: (callback: () => void) => unknown;
  readonly origin?: string;
}

/** Resolves in a later task of the event loop, without the 4 ms that browsers add to nested timers. */
export function nextTurn(): Promise<unknown> {
  const host = globalThis as Host;
  return new Promise<void>((resolve) => {
    if (host.process?.versions?.node && host.setImmediate) return void host.setImmediate(resolve);
    // Windows and their workers have an origin. On edge hosts only a timer lets other events in and the clock move.
    if (host.origin === undefined || typeof MessageChannel !== 'function') return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

export async function completeInTurns<T>(task: Task<T>): Promise<T> {
  let turnStart = performance.now();
  let last = turnStart;
  for (let blind = 0; ;) {
    const { done, value } = task.next();
    if (done) return value;
    // A turn follows every wait: it lets in the results that came together, and a promise may be a mere microtask.
    if (value) await value;
    const now = performance.now();
    blind = now === last ? blind + 1 : 0;
    last = now;
    if (!value && now - turnStart < BUDGET && blind < BLIND_SLICES) continue;
    await nextTurn();
    turnStart = last = performance.now();
    blind = 0;
  }
}
