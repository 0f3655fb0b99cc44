/**
 * A sparse logistic fit over records that never leave their sites. It starts a Redis and four workers on this machine,
 * kills one in the middle of the fit, and starts it again.
 */
import { l1, minimize, minimizeAsync } from 'saddleform';
import { connect } from 'saddleform/cluster';
import { FEATURES, lossOf, ROWS } from './cluster/data.js';
import { hasRedis, kill, killAll, LocalRedis, NO_REDIS, startScript } from './cluster/processes.js';
import { fixed, isScript } from './common/script.js';

export const WEIGHT = 100;
const DOOMED_SITE = 2;
const penalty = { fn: l1({ weight: WEIGHT }), of: 'w' } as const;

async function fitOnCluster(connection: object): Promise<Float64Array> {
  const start = (site: number) => startScript(new URL('cluster/worker.ts', import.meta.url), { connection, site });
  const workers = await Promise.all(ROWS.map((_, site) => start(site)));
  const cluster = await connect({ connection });
  const losses = ROWS.map((_, site) => ({ fn: cluster.shard(`site ${site}`), of: 'w' }));
  let outage: Promise<unknown> | undefined;
  try {
    const { status, iterations, x } = await minimizeAsync(
      { variables: { w: FEATURES }, terms: [...losses, penalty] },
      {
        onProgress({ iteration, objective, residuals }) {
          console.log(`round ${iteration}: objective ${objective?.toFixed(4)}, gap ${residuals.gap?.toExponential(1)}`);
          if (iteration !== 2) return;
          console.log(`killing site ${DOOMED_SITE} and starting it again`);
          outage = kill(workers[DOOMED_SITE]).then(() => start(DOOMED_SITE));
        },
      },
    );
    console.log(`status: ${status} after ${iterations} rounds`);
    return x.w;
  } finally {
    await Promise.all([outage, cluster.close()]);
  }
}

/** The same fit with all records in one place, for comparison only. */
const fitAlone = (): Float64Array =>
  minimize({ variables: { w: FEATURES }, terms: [...ROWS.map((_, site) => lossOf(site)), penalty] }).x.w;

if (isScript(import.meta.url)) {
  if (!hasRedis()) throw new Error(`This example ${NO_REDIS}.`);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void killAll().then(() => process.exit(1)));
  const redis = new LocalRedis();
  try {
    await redis.start();
    const w = await fitOnCluster(redis.connection);
    console.log(`The first weights\non the cluster:${fixed(w.subarray(0, 8), 6)}`);
    console.log(`on one machine:${fixed(fitAlone().subarray(0, 8), 6)}`);
  } finally {
    await killAll();
  }
}
