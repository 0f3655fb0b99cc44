/** The options that coordinators and workers share, and errors of Redis in a form that can be logged. */
import type { EventEmitter } from 'node:events';
import { type IRedisClient, Queue, type QueueBase } from 'bullmq';
import { checkNumber, type Range } from '../../input/check.js';
import { isObject } from '../../input/data.js';
import { InputError, refuse } from '../../input/error.js';
import { RECONNECT_MS, TIMEOUT_MS, WATCH_MS } from '../tuning.js';

/** How to reach Redis. */
export interface RedisOptions {
  /** BullMQ's `connection`: the options of ioredis, such as `{ host, port, password, tls }` or `{ url }`, or a client. */
  readonly connection: object;
  /** The start of every key, which keeps apart the clusters on one Redis. Default `'saddleform'`. */
  readonly prefix?: string;
  /** Milliseconds for which Redis may be out of reach, or a shard without a worker, before that is an error. Default 15,000. */
  readonly timeout?: number;
}

export type Redis = Required<RedisOptions>;

export const REDIS_FIELDS = ['connection', 'prefix', 'timeout'];
const TIMEOUTS: Range = { min: 1, max: 2 ** 31 - 1, text: 'a number of milliseconds from 1 to 2147483647' };

export function checkName(name: unknown, field: string): string {
  if (typeof name === 'string' && name.length && name.length <= 200 && !/\p{Surrogate}/u.test(name)) return name;
  return refuse(field, 'a name of 1 to 200 characters', name);
}

/** BullMQ's names cannot hold a colon, and Redis's names of clients no space. */
export const queueOf = (name: string): string => encodeURIComponent(name);

export function checkRedis({
  connection,
  prefix = 'saddleform',
  timeout = TIMEOUT_MS,
}: Record<string, unknown>): Redis {
  // What was found is not shown, as it may be an address with a password.
  if (!isObject(connection))
    throw new InputError('options.connection', 'expected an object, such as { host, port } or { url }, or a client');
  if (typeof prefix !== 'string' || !/^[!-~]{1,200}$/.test(prefix))
    refuse('options.prefix', '1 to 200 characters of ASCII, with no space', prefix);
  const isClient = 'duplicate' in connection;
  return {
    connection: isClient ? connection : { retryStrategy: () => RECONNECT_MS, ...connection },
    prefix,
    timeout: checkNumber(timeout, 'options.timeout', TIMEOUTS),
  };
}

/** The code of an error, such as ECONNREFUSED or WRONGPASS. The client's own errors can hold the password. */
export function codeOf(error: unknown): string {
  const { code, message = '' } = (error ?? {}) as { code?: unknown; message?: string };
  if (/'ioredis'/.test(message)) return 'the package ioredis is not installed';
  if (/maxRetriesPerRequest/.test(message)) return 'the client needs the option maxRetriesPerRequest: null';
  return /^[A-Z][A-Z_]{2,40}\b/.exec(typeof code === 'string' ? code : message)?.[0] ?? 'no reason given';
}

/** BullMQ prints the errors that nobody listens for. It reconnects by itself. */
export const quiet = <Emitter extends EventEmitter>(emitter: Emitter): Emitter => emitter.on('error', () => undefined);

/** Closes a queue or its events at once. BullMQ's own `close` waits for Redis, for ever if that is gone. */
export async function drop(queue: QueueBase): Promise<void> {
  const dropped = queue.getBackend().close(true);
  queue.close().catch(() => undefined);
  await dropped.catch(() => undefined);
}

/**
 * For the connection that BullMQ opens to block on. Its watchdog may open that again after it has been closed, and it
 * would then keep the process alive for as long as Redis is gone.
 */
export function retire(blocking?: Promise<IRedisClient>): void {
  void blocking?.then(
    (client) => {
      client.on('error', () => undefined);
      Object.assign(client.options ?? {}, { retryStrategy: () => null });
    },
    () => undefined,
  );
}

/** Waits for work in Redis that is worth a moment, but no more. */
export async function briefly(work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work.catch(() => undefined), new Promise((resolve) => (timer = setTimeout(resolve, WATCH_MS)))]);
  clearTimeout(timer);
}

/** Resolves once Redis has answered. A refused password rejects at once, and anything else after the time-out. */
export async function reach({ connection, prefix, timeout }: Redis): Promise<void> {
  let queue: Queue | undefined;
  let timer: NodeJS.Timeout | undefined;
  let last: unknown = { code: 'ETIMEDOUT' };
  try {
    await new Promise<void>((resolve, reject) => {
      queue = new Queue('reach', { connection, prefix, skipMetasUpdate: true });
      timer = setTimeout(() => reject(last), timeout);
      queue.on('error', (error) =>
        /^(WRONGPASS|NOAUTH|NOPERM)$/.test(codeOf(error)) ? reject(error) : (last = error),
      );
      queue.waitUntilReady().then(() => resolve(), reject);
    }).catch((error: unknown) => Promise.reject(new Error(`cannot connect to Redis: ${codeOf(error)}`)));
  } finally {
    clearTimeout(timer);
    if (queue) await drop(queue);
  }
}
