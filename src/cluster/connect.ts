/** The coordinator's side of a cluster. */
import { checkObject } from '../input/check.js';
import type { Operator } from '../operators/define.js';
import { shardOperator } from './coordinator/operator.js';
import { Channel } from './transport/channel.js';
import { checkName, checkRedis, reach, REDIS_FIELDS, type RedisOptions } from './transport/redis.js';

/** What `connect` returns. Any number of solves may use it at once. */
export interface Cluster extends AsyncDisposable {
  /** The function that the workers of this name serve: the least value of their problem, given its shared variable. */
  shard(name: string): Operator;
  /** Closes the connections. Solves that are still running reject. */
  close(): Promise<void>;
}

/**
 * Connects to the Redis through which shards are served. Its shards are functions for `minimizeAsync`.
 *
 * @example
 * ```ts
 * const cluster = await connect({ connection });
 * const terms = [{ fn: cluster.shard('east'), of: 'w' }, { fn: cluster.shard('west'), of: 'w' }, { fn: l1(), of: 'w' }];
 * const fit = await minimizeAsync({ variables: { w: 200 }, terms });
 * await cluster.close();
 * ```
 */
export async function connect(options: RedisOptions): Promise<Cluster> {
  const redis = checkRedis(checkObject(options, 'options', REDIS_FIELDS));
  await reach(redis);
  const channels = new Map<string, Channel>();
  let closing: Promise<unknown> | undefined;
  const close = async (): Promise<void> => {
    await (closing ??= Promise.all([...channels.values()].map((channel) => channel.close())));
  };
  return {
    shard(given) {
      const name = checkName(given, 'name');
      if (closing) throw new Error('this cluster has been closed; make another with connect');
      const channel = channels.get(name) ?? new Channel(name, redis);
      channels.set(name, channel);
      return shardOperator(() => channel);
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}
