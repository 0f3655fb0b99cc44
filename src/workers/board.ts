/**
 * The shared words through which threads take shares of one job at a time. The calling thread takes shares like any
 * other, so a worker that is late, or never comes, costs nothing: only a share that has been claimed is waited for.
 */
import type { Exports } from '../../build/bindings.js';

export const MOST_SHARES = 1024;

/** Changes whenever there is news. Workers sleep on it. */
const SIGNAL = 0;
/** Workers serve while this is the number they were given. */
const SHIFT = 1;
const SLEEPERS = 2;
/** Counts of shares. Each has a cache line of its own. */
const UNCLAIMED = 16;
const UNFINISHED = 32;
const FAILED = 33;
/** The job, the record, the mode and three addresses; then the two bounds of each share. */
const JOB = 48;
const SHARES = 64;

/** Looks at a word this often before sleeping on it: about a tenth of a millisecond. */
const SPINS = 10_000;
/** Milliseconds after which a share counts as lost, beyond a multiple of the time that the caller's own took. */
const PATIENCE = 3000;
const SLOWNESS = 50;
const NAP = 20;

export function createBoard(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * (SHARES + 2 * MOST_SHARES)));
}

/** Whether the word still holds `value` after a short spin. */
function stays(board: Int32Array, word: number, value: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(board, word) !== value) return false;
  return true;
}

function signal(board: Int32Array): void {
  Atomics.add(board, SIGNAL, 1);
  if (Atomics.load(board, SLEEPERS)) Atomics.notify(board, SIGNAL);
}

/** Runs shares, from the last, until none is left unclaimed. Returns how many. */
function work(board: Int32Array, { runShare }: Exports): number {
  let taken = 0;
  for (let left; (left = Atomics.load(board, UNCLAIMED)) > 0;) {
    if (Atomics.compareExchange(board, UNCLAIMED, left, left - 1) !== left) continue;
    const at = SHARES + 2 * (left - 1);
    try {
      runShare(
        board[JOB],
        board[JOB + 1],
        board[at],
        board[at + 1],
        board[JOB + 2],
        board[JOB + 3],
        board[JOB + 4],
        board[JOB + 5],
      );
    } catch {
      Atomics.store(board, FAILED, 1);
    }
    taken++;
    if (Atomics.sub(board, UNFINISHED, 1) === 1) Atomics.notify(board, UNFINISHED);
  }
  return taken;
}

/** A worker's loop. */
export function serve(board: Int32Array, shift: number, exports: Exports): void {
  for (;;) {
    const seen = Atomics.load(board, SIGNAL);
    if (Atomics.load(board, SHIFT) !== shift) return;
    work(board, exports);
    if (!stays(board, SIGNAL, seen)) continue;
    Atomics.add(board, SLEEPERS, 1);
    Atomics.wait(board, SIGNAL, seen);
    Atomics.sub(board, SLEEPERS, 1);
  }
}

/** Sends the workers back to their messages. Returns the number of the next shift. */
export function endShift(board: Int32Array): number {
  const shift = Atomics.add(board, SHIFT, 1) + 1;
  signal(board);
  return shift;
}

let mayWait: boolean | undefined;

/** A page's main thread may not sleep. */
function canWait(board: Int32Array): boolean {
  try {
    return !!Atomics.wait(board, FAILED, -1, 0);
  } catch {
    return false;
  }
}

/** Returns whether the claimed shares were finished in time. */
function outwait(board: Int32Array, began: number): boolean {
  let last = performance.now();
  let patience = PATIENCE + SLOWNESS * (last - began);
  for (let left; (left = Atomics.load(board, UNFINISHED));) {
    if (stays(board, UNFINISHED, left) && (mayWait ??= canWait(board))) Atomics.wait(board, UNFINISHED, left, NAP);
    const now = performance.now();
    // A longer gap means that the whole process was suspended, workers and all.
    patience -= Math.min(now - last, 2 * NAP);
    last = now;
    if (patience < 0) return false;
  }
  return true;
}

/**
 * Runs a job whose shares have the `bounds` given, two numbers to each. Returns how many the workers took, or −1 if
 * a share failed or was never finished.
 */
export function dispatch(board: Int32Array, exports: Exports, job: number[], bounds: number[]): number {
  const began = performance.now();
  const count = bounds.length / 2;
  board.set(job, JOB);
  board.set(bounds, SHARES);
  Atomics.store(board, UNFINISHED, count);
  Atomics.store(board, UNCLAIMED, count);
  signal(board);
  const own = work(board, exports);
  return outwait(board, began) && !Atomics.load(board, FAILED) ? count - own : -1;
}
