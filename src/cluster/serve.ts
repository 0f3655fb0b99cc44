/** The side of a cluster that holds data. */
import { type Job, UnrecoverableError, Worker } from 'bullmq';
import { completeInTurns } from '../async/pace.js';
import { checkFunction, checkObject } from '../input/check.js';
import { InputError } from '../input/error.js';
import type { MinimizeProblem } from '../problems/minimize.js';
import { Shard, Unanswerable } from './shard/shard.js';
import { readQuestion, writeAnswer } from './transport/messages.js';
import {
  briefly,
  checkName,
  checkRedis,
  queueOf,
  quiet,
  reach,
  REDIS_FIELDS,
  type RedisOptions,
  retire,
} from './transport/redis.js';
import { LOCK_MS, LOCK_RENEWAL_MS, MOST_STALLS, RECONNECT_MS, STALL_CHECK_MS, WATCH_MS } from './tuning.js';

/** The argument of `serve`. */
export interface ServeOptions extends RedisOptions {
  /** The shard's name. Workers of one name share its questions, and must load the same problem. */
  readonly name: string;
  /** The variable that coordinators see. The others are private. */
  readonly shared: string;
  /** Gives the shard's problem, once. Its data are not copied, and must not change while they are served. */
  readonly load: () => MinimizeProblem | Promise<MinimizeProblem>;
  /** The most Wasm memory, in bytes, that the shard may hold. */
  readonly memoryLimit?: number;
}

/** What `serve` returns. */
export interface ShardWorker extends AsyncDisposable {
  /** Answers the question in hand, takes no other, and frees the shard's memory. */
  close(): Promise<void>;
}

const QUEUE = {
  autorun: false,
  lockDuration: LOCK_MS,
  lockRenewTime: LOCK_RENEWAL_MS,
  stalledInterval: STALL_CHECK_MS,
  maxStalledCount: MOST_STALLS,
  runRetryDelay: RECONNECT_MS,
  drainDelay: WATCH_MS / 1000,
  removeOnComplete: { count: 0 },
  removeOnFail: { count: 0 },
};

/** The work is cut into slices, so that the event loop can renew the job's lock. */
async function answer(shard: Shard, data: unknown): Promise<object> {
  try {
    const question = readQuestion(data, shard.size);
    return writeAnswer('refused' in question ? question : await completeInTurns(shard.answer(question)));
  } catch (error) {
    throw error instanceof InputError || error instanceof Unanswerable ? new UnrecoverableError(error.message) : error;
  }
}

/**
 * Loads a shard and answers questions about it until it is closed. Only vectors, curvatures and values leave it.
 *
 * @example
 * ```ts
 * const load = () => ({ variables: { w: 2 }, terms: [{ fn: squaredL2(), of: { w: [[1, 2], [3, 4]] }, minus: [5, 6] }] });
 * const worker = await serve({ connection, name: 'east', shared: 'w', load });
 * await worker.close();
 * ```
 */
export async function serve(options: ServeOptions): Promise<ShardWorker> {
  const given = checkObject(options, 'options', [...REDIS_FIELDS, 'name', 'shared', 'load', 'memoryLimit']);
  const redis = checkRedis(given);
  const name = checkName(given.name, 'options.name');
  const shared = checkName(given.shared, 'options.shared');
  const load = checkFunction(given.load as ServeOptions['load'], 'options.load');
  await reach(redis);
  let shard: Shard;
  let last: { id?: string; reply: Promise<object> } | undefined;
  // A slice that outlasts the lock, such as a slow callback, brings its job round again. The answer is then at hand.
  const processJob = ({ id, data, attemptsMade }: Job): Promise<object> => {
    if (!last || last.id !== id || attemptsMade) last = { id, reply: answer(shard, data) };
    return last.reply;
  };
  const worker = quiet(
    new Worker(queueOf(name), processJob, { ...QUEUE, connection: redis.connection, prefix: redis.prefix }),
  );
  try {
    // It connects first, so that coordinators wait for a shard that takes long to load.
    await worker.waitUntilReady();
    shard = new Shard(await load(), shared, given.memoryLimit as number | undefined);
  } catch (error) {
    await worker.close(true);
    throw error;
  }
  worker.run().catch(() => undefined);
  let closing: Promise<void> | undefined;
  const stop = async (): Promise<void> => {
    const paused = worker.pause().catch(() => undefined);
    await last?.reply.catch(() => undefined);
    // Without Redis the answer cannot be handed in. Its job will go to another worker.
    await briefly(paused);
    retire(worker.getBackend().blockingClient);
    await worker.close(true);
    await last?.reply.catch(() => undefined);
    shard.close();
  };
  const close = (): Promise<void> => (closing ??= stop());
  return { close, [Symbol.asyncDispose]: close };
}
