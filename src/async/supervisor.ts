/** Watches over the calls of one asynchronous solve: time-outs, retries, the first fault, and every timer. */
import { isPromise } from '../input/data.js';
import { InputError } from '../input/error.js';
import { checkWritten } from '../input/written.js';
import type { Stopwatch } from '../workers/lease.js';
import { RETRY_DELAY_MS } from '../workers/tuning.js';
import type { Fault } from './error.js';
import type { AsyncSettings } from './options.js';
import { nextTurn } from './pace.js';

export type Caller = Pick<Fault, 'block' | 'field'>;
export type Reply<T = Float64Array> = T | Promise<T>;

/** A longer timer would fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Returns `output`. Throws if its length is wrong, or if it is not finite although the input `u` was. */
export function checkOutput(output: Float64Array, u: Float64Array): Float64Array {
  if (output.length !== u.length) throw new Error(`it gave ${output.length} numbers for ${u.length}`);
  for (let j = 0; j < output.length; j++) {
    if (output[j] - output[j] !== 0 && u.every(Number.isFinite)) throw new Error(`out[${j}] is ${output[j]}`);
  }
  return output;
}

/** Like `checkOutput`, for a user's function that gave `result`. */
export function checkAnswer(result: unknown, out: Float64Array, u: Float64Array, field: string): Float64Array {
  checkWritten(result, out, field);
  return checkOutput(out, u);
}

/** Whether the user's function broke its contract, so that a retry is pointless. */
export const isMisuse = ({ field }: Caller, cause: unknown): boolean =>
  cause instanceof InputError && cause.field === field;

export class Supervisor {
  fault?: Fault;
  /** Whether any call had to be awaited, and whether any was held to `callTimeout`. */
  readonly seen = { awaited: false, timed: false };
  private closed = false;
  private readonly timers = new Set<ReturnType<typeof setTimeout>>();
  private waiter?: () => void;

  constructor(private readonly settings: AsyncSettings) {
    settings.signal?.addEventListener?.('abort', this.wake);
    // A timer may fire just before `performance.now()` reaches the limit, so keep waking the solve until it ends.
    const remind = (): void => {
      this.wake();
      this.after(1, remind);
    };
    this.after(settings.timeLimit, remind);
  }

  /** Whether the solve must end now. */
  get aborted(): boolean {
    return !!(this.fault || this.settings.signal?.aborted);
  }

  readonly wake = (): void => this.waiter?.();

  /** Resolves at the next arrival, fault, abort or deadline. */
  nextEvent(): Promise<void> {
    return new Promise((resolve) => (this.aborted ? resolve() : (this.waiter = resolve)));
  }

  fail(caller: Caller, cause: unknown, attempts = 1): void {
    this.fault ??= { ...caller, cause, attempts };
    this.wake();
  }

  /**
   * Makes a call, and again if it fails and may be retried. The promise never rejects: after a fault it stays pending.
   * Under `callTimeout`, `attempt` is given a stopwatch to run for as long as the call itself does.
   */
  call<T>(caller: Caller, attempt: (stopwatch?: Stopwatch) => Reply<T>, attempts = 1): Reply<T> {
    const { callTimeout, retries = 0, retryDelay = RETRY_DELAY_MS } = this.settings;
    const retry = (cause: unknown): Promise<T> =>
      new Promise((resolve) => {
        if (attempts > retries || isMisuse(caller, cause)) this.fail(caller, cause, attempts);
        else this.after(retryDelay, () => resolve(this.call(caller, attempt, attempts + 1)));
      });
    let expire: (cause: Error) => void;
    const stopwatch = callTimeout === undefined ? undefined : this.stopwatch(callTimeout, (cause) => expire(cause));
    let reply: Reply<T>;
    try {
      reply = this.closed || this.fault ? new Promise<T>(() => undefined) : attempt(stopwatch);
    } catch (cause) {
      return retry(cause);
    }
    if (!isPromise(reply)) return reply;
    const pending = reply as Promise<T>;
    this.seen.awaited = true;
    return new Promise<T>((resolve, reject) => {
      expire = reject;
      void pending.then(resolve, reject).then(stopwatch?.stop);
    }).catch(retry);
  }

  close(): void {
    this.closed = true;
    this.settings.signal?.removeEventListener?.('abort', this.wake);
    for (const timer of this.timers) clearTimeout(timer);
  }

  private stopwatch(limit: number, expire: (cause: Error) => void): Stopwatch {
    let cancel: (() => void) | undefined;
    // An answer that came while this thread was busy is still in its queue, and gets a turn to be read.
    const ring = (): void => void nextTurn().then(() => expire(new Error(`no answer within ${limit} ms`)));
    return {
      start: () => {
        this.seen.timed = true;
        cancel = this.after(limit, ring);
      },
      stop: () => cancel?.(),
    };
  }

  /** Returns a function that cancels the timer. */
  private after(milliseconds: number, action: () => void): (() => void) | undefined {
    if (this.closed || milliseconds > LONGEST_TIMER) return undefined;
    const cancel = (): void => {
      clearTimeout(timer);
      this.timers.delete(timer);
    };
    const timer = setTimeout(() => {
      cancel();
      action();
    }, milliseconds);
    this.timers.add(timer);
    return cancel;
  }
}
