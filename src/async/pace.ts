/** Runs a task in turns with the event loop. */
import type { Task } from '../solver/task.js';
import { SLICES_PER_UNTIMED_TURN, TURN_MS } from '../workers/tuning.js';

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
  for (let untimed = 0; ;) {
    const { done, value } = task.next();
    if (done) return value;
    // Yield after every wait: results that arrived together are then all read, and awaiting alone may not yield.
    if (value) await value;
    const now = performance.now();
    untimed = now === last ? untimed + 1 : 0;
    last = now;
    if (!value && now - turnStart < TURN_MS && untimed < SLICES_PER_UNTIMED_TURN) continue;
    await nextTurn();
    turnStart = last = performance.now();
    untimed = 0;
  }
}
