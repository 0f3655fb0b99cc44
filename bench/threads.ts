/** Two threads against one, in the same process and to the same answer. */
import { availableParallelism } from 'node:os';
import {
  type AsyncOptions,
  box,
  createPool,
  dense,
  minimizeAsync,
  type MinimizeProblem,
  nuclearNorm,
  squaredL2,
} from 'saddleform';
import { seeded, vector } from './common/data.js';
import { duration, figure, printTable, printHeadlines, type Row, type Headline } from './common/table.js';
import { median, timedAsync } from './common/time.js';

/** Seeded, and uniform on (−1, 1). */
function noise(size: number, seed: number): Float64Array {
  const { uniform } = seeded(seed);
  return vector(size, () => 2 * uniform() - 1);
}

/** Least squares in a box. The answer is dense, so every iteration reads the whole matrix twice. */
function boundedFit(rows: number, cols: number): MinimizeProblem {
  const X = dense({ shape: [rows, cols], values: noise(rows * cols, 1) });
  const terms = [
    { fn: squaredL2(), of: { w: X }, minus: noise(rows, 2) },
    { fn: box({ lower: -0.5, upper: 0.5 }), of: 'w' },
  ];
  return { variables: { w: cols }, terms };
}

/** Matrices of low rank, each near its data and its neighbour. */
function lowRank(count: number, side: number): MinimizeProblem {
  const names = Array.from({ length: count }, (_, k) => `m${k}`);
  const terms = names.flatMap((name, k): MinimizeProblem['terms'] => [
    { fn: nuclearNorm({ shape: [side, side], weight: 2 }), of: name },
    { fn: squaredL2(), of: name, minus: noise(side * side, k + 1) },
    { fn: squaredL2(), of: { [name]: 1, [names[(k + 1) % count]]: -1 } },
  ]);
  return { variables: Object.fromEntries(names.map((name) => [name, side * side])), terms };
}

const lines: Row[] = [];
const headlines: Headline[] = [];

/** Times the two in turn, after a tenth as many rounds again to warm up. */
async function compare(
  name: string,
  problem: MinimizeProblem,
  workers: AsyncOptions['workers'],
  rounds: number,
  headline = false,
) {
  const times: number[][] = [[], []];
  let count = 0;
  for (let round = -Math.ceil(rounds / 10); round < rounds; round++) {
    const results = [];
    for (const [side, own] of [{}, { workers }].entries()) {
      const { ms, value } = await timedAsync(() => minimizeAsync(problem, { factorize: false, ...own }));
      results.push(value);
      if (round >= 0) times[side].push(ms);
    }
    const [alone, shared] = results;
    if (shared.status !== 'solved' || shared.objective !== alone.objective)
      throw new Error(`${name}: the answers differ`);
    count = shared.threads?.count ?? 1;
  }
  const [one, two] = times.map(median);
  const option = typeof workers === 'number' ? `\`workers: ${workers}\`` : 'a pool of 2';
  const speedUp = `${figure(one / two)}×`;
  lines.push([name, option, count, duration(one), duration(two), speedUp]);
  if (!headline) return;
  const measured = `${speedUp} as fast as one thread`;
  headlines.push({ work: `${name}, ${option}`, measured });
}

const pool = await createPool(2);
const large = boundedFit(2000, 1800);
await compare('dense fit, 2000×1800', large, pool, 5, true);
await compare('dense fit, 2000×1800', large, 2, 5, true);
await compare('dense fit, 600×500', boundedFit(600, 500), pool, 11);
await compare('dense fit, 600×500', boundedFit(600, 500), 2, 11);
await compare('8 nuclear norms, 80×80', lowRank(8, 80), pool, 3);
await compare('dense fit, 30×10', boundedFit(30, 10), 2, 2000, true);
await pool.dispose();

console.log(`## Threads

Whole calls on ${availableParallelism()} cores, medians. With \`workers: 2\` the time includes starting and ending the worker.
`);
printTable(['problem', 'workers', 'threads used', 'one thread', 'with workers', 'speed-up'], lines);
printHeadlines(headlines);
