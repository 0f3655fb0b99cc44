/** What the asynchronous entry points take and give beyond the blocking ones. */
import { checkChoice, checkInteger, checkNumber, type Range } from '../input/check.js';
import { InputError } from '../input/error.js';
import type { ActivationRecord } from '../schedules/replay.js';
import { checkOptions, type Options, type Settings, type Start } from '../solver/options.js';
import type { Workers } from '../workers/attach.js';
import type { Threads } from '../workers/lease.js';

interface CallOptions {
  /**
   * The most iterations that may pass while a resolvent's promise is pending; 0 waits for all of them in every
   * iteration. By default all are awaited, with acceleration, until their latencies prove very uneven. It is then
   * b + 4, for b blocks that may return one. For the shards of a cluster it is 4.
   */
  readonly maxDelay?: number;
  /** Milliseconds after which a pending call counts as failed. By default there is no limit. */
  readonly callTimeout?: number;
  /** How often a failed call is made again before the solve fails. Default 0. */
  readonly retries?: number;
  /** Milliseconds between a failure and the next attempt. Default 100. */
  readonly retryDelay?: number;
  /** Keeps every iteration's activations and lags in the result's `record`, for `replay`. */
  readonly record?: boolean;
  /** A number of threads, or a pool from `createPool`. */
  readonly workers?: Workers;
}

/**
 * The options of `solveAsync` and `minimizeAsync`.
 *
 * @example
 * ```ts
 * await minimizeAsync(problem, { callTimeout: 2000, retries: 3, signal: AbortSignal.timeout(60_000) });
 * ```
 */
export interface AsyncOptions<From = Start> extends Options<From>, CallOptions {}

/** What an asynchronous solve adds to its result. */
export interface AsyncReport {
  /** The blocks whose calls were pending when an abort or a limit ended the solve, if there were any. */
  readonly waitingFor?: string[];
  /** With the option `record`. */
  readonly record?: ActivationRecord;
  /** With the option `workers`. */
  readonly threads?: Threads;
}

export interface AsyncSettings extends Settings, CallOptions {}

const FIELDS = ['maxDelay', 'callTimeout', 'retries', 'retryDelay', 'record', 'workers'];
const TIMEOUTS: Range = { min: Number.MIN_VALUE, max: Infinity, text: 'a number of milliseconds > 0' };
const PAUSES: Range = { min: 0, max: 2 ** 31 - 1, text: 'a number of milliseconds from 0 to 2147483647' };

export function checkAsyncOptions(given?: AsyncOptions<unknown>): AsyncSettings {
  const settings: AsyncSettings = checkOptions(given, FIELDS);
  const { maxDelay, callTimeout, retries, retryDelay, record, delay } = settings;
  if (maxDelay !== undefined) checkInteger(maxDelay, 'options.maxDelay', 0);
  if (callTimeout !== undefined) checkNumber(callTimeout, 'options.callTimeout', TIMEOUTS);
  if (retries !== undefined && retries !== Infinity) checkInteger(retries, 'options.retries', 0);
  if (retryDelay !== undefined) checkNumber(retryDelay, 'options.retryDelay', PAUSES);
  if (record !== undefined) checkChoice(record, 'options.record', [true, false]);
  if (delay && (record || maxDelay)) {
    const field = `options.${record ? 'record' : 'maxDelay'}`;
    throw new InputError(field, 'cannot go with options.delay, which sets every lag itself');
  }
  if (record && settings.nearest && settings.method === 'auto')
    throw new InputError(
      'options.record',
      "needs method 'plain' to go with options.nearest, as 'auto' makes many runs",
    );
  return settings;
}
