/** A Redis for one test, and workers on it. All are stopped when the test ends. */
import { Redis } from 'ioredis';
import { connect, serve } from 'saddleform/cluster';
import { hasRedis, kill, LocalRedis, NO_REDIS, startScript } from '../../examples/cluster/processes.js';
import { sharded, shardProblem } from './fits.js';

/** `context` is the test's. `flags` gives further arguments of redis-server. */
export async function withRedis({ skip, onTestFinished }, flags) {
  skip(!hasRedis(), NO_REDIS);
  const server = new LocalRedis(flags);
  onTestFinished(() => server.stop());
  await server.start();
  const { connection } = server;
  const closed = (thing) => (onTestFinished(() => thing.close()), thing);
  return {
    server,
    connection,
    closed,
    client() {
      const client = new Redis(connection).on('error', () => undefined);
      onTestFinished(() => client.disconnect());
      return client;
    },
    /** A worker in this process. */
    serve: async (name, problem, options) =>
      closed(await serve({ connection, name, shared: 'w', load: () => problem, ...options })),
    serveAll(fit, options) {
      return Promise.all(fit.rows.map((_, k) => this.serve(`s${k}`, shardProblem(fit, k), options)));
    },
    async fork(settings) {
      const child = await startScript(new URL('process.js', import.meta.url), { redis: { connection }, ...settings });
      onTestFinished(() => kill(child));
      return child;
    },
    /** The coordinator's problem, on a cluster of its own. */
    async problem(fit, options) {
      const cluster = closed(await connect({ connection, ...options }));
      return sharded(
        fit,
        fit.rows.map((_, k) => cluster.shard(`s${k}`)),
      );
    },
  };
}
