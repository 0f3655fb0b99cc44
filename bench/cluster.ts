/** Sparse logistic fits over worker processes and a Redis on this machine: their size, their scaling and a round's cost. */
import { freemem } from 'node:os';
import { Redis } from 'ioredis';
import { l1, minimizeAsync } from 'saddleform';
import { connect } from 'saddleform/cluster';
import {
  hasRedis,
  kill,
  killAll,
  LocalRedis,
  nextMessage,
  NO_REDIS,
  startScript,
} from '../examples/cluster/processes.js';
import type { Loss, Part } from './cluster/data.js';
import { delayed } from './cluster/delay.js';
import { flags } from './common/flags.js';
import { duration, figure, type Headline, printHeadlines, printTable } from './common/table.js';

const FEATURES = 100;
const SHRINK = flags.small ? 1 / 200 : 1;
const LARGE_ROWS = [1_800_000, 2_000_000, 2_200_000, 2_300_000].map((rows) => rows * SHRINK);
const MEDIUM_ROWS = 400_000 * SHRINK;
const SMALL_ROWS = 500;
const SHARD_COUNTS = flags.small ? [2, 6] : [4, 36];
const REPEATS = flags.small ? 1 : 3;
const DELAY = 20;
const WEIGHT = 20;

/** What one fit cost. Times are in milliseconds. */
interface Cost {
  readonly rounds: number;
  readonly ms: number;
  readonly bytes: number;
  readonly coordinator: number;
  readonly redis: number;
}

const server = new LocalRedis();
const gibibytesOf = (rows: readonly number[]): number => (8 * FEATURES * rows.reduce((a, b) => a + b)) / 2 ** 30;
const volume = (bytes: number): string => (bytes < 1e6 ? `${figure(bytes / 1e3)} kB` : `${figure(bytes / 1e6)} MB`);

async function counters(): Promise<Omit<Cost, 'rounds'>> {
  const client = new Redis(server.connection);
  const info = await client.info();
  client.disconnect();
  const sum = (names: string): number =>
    [...info.matchAll(new RegExp(`^(?:${names}):(.*)$`, 'gm'))].reduce((total, [, value]) => total + Number(value), 0);
  const { user, system } = process.cpuUsage();
  return {
    ms: performance.now(),
    bytes: sum('total_net_input_bytes|total_net_output_bytes'),
    coordinator: (user + system) / 1000,
    redis: 1000 * sum('used_cpu_sys|used_cpu_user'),
  };
}

/** The worst violation of the optimality conditions, over the size of its terms, and the objective's relative error. */
function errorOf(losses: readonly Loss[], w: Float64Array, objective: number): number {
  const total = (read: (loss: Loss) => number): number => losses.reduce((sum, loss) => sum + read(loss), 0);
  const value = total((loss) => loss.value) + w.reduce((sum, entry) => sum + WEIGHT * Math.abs(entry), 0);
  return w.reduce(
    (worst, entry, j) => {
      const slope = total(({ gradient }) => gradient[j]);
      const excess = entry ? Math.abs(slope + WEIGHT * Math.sign(entry)) : Math.abs(slope) - WEIGHT;
      return Math.max(worst, excess / Math.sqrt(total(({ terms }) => terms[j]) + WEIGHT ** 2));
    },
    Math.abs(objective / value - 1),
  );
}

/** Starts `processes` workers for shards of these rows, and returns the quickest of `repeats` fits. */
async function fit(
  rows: readonly number[],
  processes: number,
  repeats = REPEATS,
  connection: object = server.connection,
) {
  const parts = rows.map((count, k): Part => ({ name: `part ${k}`, seed: k + 1, rows: count, features: FEATURES }));
  const began = performance.now();
  const workers = await Promise.all(
    Array.from({ length: processes }, (_, own) =>
      startScript(new URL('cluster/worker.ts', import.meta.url), {
        connection,
        parts: parts.filter((_, k) => k % processes === own),
      }),
    ),
  );
  const loading = performance.now() - began;
  const cluster = await connect({ connection });
  const terms = [...parts.map(({ name }) => cluster.shard(name)), l1({ weight: WEIGHT })].map((fn) => ({
    fn,
    of: 'w',
  }));
  const runs = [];
  for (let run = 0; run < repeats; run++) {
    const before = await counters();
    const result = await minimizeAsync({ variables: { w: FEATURES }, terms });
    const after = await counters();
    if (result.status !== 'solved') throw new Error(`a fit ended '${result.status}'`);
    const spent = Object.entries(after).map(([name, value]) => [name, value - before[name as keyof typeof before]]);
    runs.push({ ...(Object.fromEntries(spent) as Cost), rounds: result.iterations, result });
  }
  const [best] = runs.sort((a, b) => a.ms - b.ms);
  const { x, objective } = best.result;
  const losses = await Promise.all(workers.map((worker) => (worker.send([...x.w]), nextMessage<Loss[]>(worker))));
  await Promise.all([cluster.close(), ...workers.map(kill)]);
  return { ...best, loading, error: errorOf(losses.flat(), x.w, objective) };
}

async function large(): Promise<Headline> {
  const { rounds, bytes, ms, loading, error } = await fit(LARGE_ROWS, LARGE_ROWS.length, 1);
  const memory = process.resourceUsage().maxRSS / 1000;
  const data = `${figure(gibibytesOf(LARGE_ROWS))} GiB`;
  printTable(
    [
      'data',
      'workers',
      'making and loading them',
      'fit',
      'rounds',
      'bytes in and out of Redis',
      "coordinator's memory",
    ],
    [[data, LARGE_ROWS.length, duration(loading), duration(ms), rounds, volume(bytes), `${figure(memory)} MB`]],
  );
  if (!(error <= 1e-5)) throw new Error(`the fit misses its optimality conditions by ${error}`);
  return {
    work: `a fit on ${data} over ${LARGE_ROWS.length} workers`,
    measured: `${rounds} rounds, ${duration(ms)}, optimal to ${error.toExponential(0)} by an independent check`,
  };
}

async function scaling(): Promise<Headline> {
  const rows = [MEDIUM_ROWS, MEDIUM_ROWS];
  const [one, two] = [await fit(rows, 1), await fit(rows, 2)];
  const small = [SMALL_ROWS, SMALL_ROWS];
  const [near, far] = [await fit(small, 2), await fit(small, 2, REPEATS, await delayed(server.connection, DELAY))];
  const row = (name: string, { rounds, ms }: Cost) => [name, rounds, duration(ms), duration(ms / rounds)];
  printTable(
    ['two shards', 'rounds', 'fit', 'a round'],
    [
      row(`${figure(gibibytesOf(rows))} GiB, on one worker`, one),
      row('the same on two workers', two),
      row(`${SMALL_ROWS} rows each, on two workers`, near),
      row(`the same with Redis a round trip of ${DELAY} ms from everyone`, far),
    ],
  );
  return { work: 'two workers against one', measured: `${figure(one.ms / two.ms)}× as fast` };
}

/** Shards too small for their own work to count. The line through two numbers of them gives the estimate. */
async function rounds(): Promise<void> {
  const measured = [];
  for (const count of SHARD_COUNTS) measured.push(await fit(Array<number>(count).fill(SMALL_ROWS), 1));
  const [few, many] = measured;
  const row = (count: number, label: string): (string | number)[] => {
    const share = (count - SHARD_COUNTS[0]) / (SHARD_COUNTS[1] - SHARD_COUNTS[0]);
    const at = (name: keyof Cost): number =>
      ((1 - share) * few[name]) / few.rounds + (share * many[name]) / many.rounds;
    return [count, label, duration(at('coordinator')), duration(at('redis')), volume(at('bytes'))];
  };
  printTable(
    ['shards', 'one round', "coordinator's processor", "Redis's processor", 'bytes in and out of Redis'],
    [...SHARD_COUNTS.map((count) => row(count, 'measured')), ...[100, 1000].map((count) => row(count, 'estimate'))],
  );
}

console.log('## Cluster\n');
// Each worker holds its data twice: as the user's array, and in Wasm memory.
const needed = 2.4 * gibibytesOf(LARGE_ROWS);
if (!hasRedis()) console.log(`Skipped: it ${NO_REDIS}.`);
else if (freemem() < needed * 2 ** 30)
  console.log(`Skipped: it needs ${figure(needed)} GiB of free memory, or --small.`);
else {
  console.log(`L1 logistic fits on ${FEATURES} unscaled features, with every process on this machine.\n`);
  try {
    await server.start();
    const headlines = [await large(), await scaling()];
    await rounds();
    printHeadlines(headlines);
  } catch (error) {
    // An open cluster would keep the process alive.
    console.error(error);
    process.exit(1);
  } finally {
    await killAll();
  }
}
