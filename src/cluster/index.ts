export { type Cluster, connect } from './connect.js';
export { serve, type ServeOptions, type ShardWorker } from './serve.js';
export type { RedisOptions } from './transport/redis.js';
