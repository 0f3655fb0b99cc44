/**
 * A work queue in shared memory, which holds the shares (independent pieces) of one job at a time. The calling thread
 * claims shares too, and waits only for claimed ones, so a worker that starts late or never delays nothing.
 */
import type { Exports } from '../../build/bindings.js';
import { SHARE_TIMEOUT_FACTOR, SHARE_TIMEOUT_MS, SPINS, WAIT_SLICE_MS } from './tuning.js';

export const MOST_SHARES = 1024;

/** Incremented for each new job or epoch. Idle workers sleep on it. */
const SIGNAL = 0;
/** A worker leaves `serve` once this differs from the epoch that it was given. */
const EPOCH = 1;
const SLEEPERS = 2;
/** Counts of shares. Each has a cache line of its own. */
const UNCLAIMED = 16;
const UNFINISHED = 32;
const FAILED = 33;
/** The job, the record, the mode and three addresses; then the two bounds of each share. */
const JOB = 48;
const SHARES = 64;

export function createQueue(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * (SHARES + 2 * MOST_SHARES)));
}

/** Whether the word still holds `value` after a short spin. */
function spinWhile(queue: Int32Array, word: number, value: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(queue, word) !== value) return false;
  return true;
}

function signal(queue: Int32Array): void {
  Atomics.add(queue, SIGNAL, 1);
  if (Atomics.load(queue, SLEEPERS)) Atomics.notify(queue, SIGNAL);
}

/** Runs shares, from the last, until none is left unclaimed. Returns how many. */
function runShares(queue: Int32Array, { runShare }: Exports): number {
  let taken = 0;
  for (let left; (left = Atomics.load(queue, UNCLAIMED)) > 0;) {
    if (Atomics.compareExchange(queue, UNCLAIMED, left, left - 1) !== left) continue;
    const at = SHARES + 2 * (left - 1);
    try {
      runShare(
        queue[JOB],
        queue[JOB + 1],
        queue[at],
        queue[at + 1],
        queue[JOB + 2],
        queue[JOB + 3],
        queue[JOB + 4],
        queue[JOB + 5],
      );
    } catch {
      Atomics.store(queue, FAILED, 1);
    }
    taken++;
    if (Atomics.sub(queue, UNFINISHED, 1) === 1) Atomics.notify(queue, UNFINISHED);
  }
  return taken;
}

/** A worker's loop: runs shares and sleeps between jobs, until the epoch ends. */
export function serve(queue: Int32Array, epoch: number, exports: Exports): void {
  for (;;) {
    const seen = Atomics.load(queue, SIGNAL);
    if (Atomics.load(queue, EPOCH) !== epoch) return;
    runShares(queue, exports);
    if (!spinWhile(queue, SIGNAL, seen)) continue;
    Atomics.add(queue, SLEEPERS, 1);
    Atomics.wait(queue, SIGNAL, seen);
    Atomics.sub(queue, SLEEPERS, 1);
  }
}

/** Makes the workers leave `serve`, so that they can read messages again. Returns the new epoch. */
export function endEpoch(queue: Int32Array): number {
  const epoch = Atomics.add(queue, EPOCH, 1) + 1;
  signal(queue);
  return epoch;
}

/** Whether this thread may block in `Atomics.wait`. A page's main thread may not. */
export function canWait(queue: Int32Array): boolean {
  try {
    return !!Atomics.wait(queue, FAILED, -1, 0);
  } catch {
    return false;
  }
}

/** Returns whether the claimed shares were finished in time. */
function waitForShares(queue: Int32Array, began: number, mayWait: boolean): boolean {
  let last = performance.now();
  let timeLeft = SHARE_TIMEOUT_MS + SHARE_TIMEOUT_FACTOR * (last - began);
  for (let left; (left = Atomics.load(queue, UNFINISHED));) {
    if (spinWhile(queue, UNFINISHED, left) && mayWait) Atomics.wait(queue, UNFINISHED, left, WAIT_SLICE_MS);
    const now = performance.now();
    // A longer gap means that the whole process was suspended, which must not count against the workers.
    timeLeft -= Math.min(now - last, 2 * WAIT_SLICE_MS);
    last = now;
    if (timeLeft < 0) return false;
  }
  return true;
}

/**
 * Runs a job whose shares have the `bounds` given, two numbers to each. Returns how many the workers took, or −1 if
 * a share failed or was never finished.
 */
export function dispatch(
  queue: Int32Array,
  exports: Exports,
  job: number[],
  bounds: number[],
  mayWait: boolean,
): number {
  const began = performance.now();
  const count = bounds.length / 2;
  queue.set(job, JOB);
  queue.set(bounds, SHARES);
  Atomics.store(queue, UNFINISHED, count);
  Atomics.store(queue, UNCLAIMED, count);
  signal(queue);
  const own = runShares(queue, exports);
  return waitForShares(queue, began, mayWait) && !Atomics.load(queue, FAILED) ? count - own : -1;
}
