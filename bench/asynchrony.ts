/** Eight sites that answer by promise, one call in ten twenty times slower: taking results as they come, or waiting. */
import { setTimeout } from 'node:timers/promises';
import { type AsyncOptions, minimizeAsync } from 'saddleform';
import { compareWays } from './common/ways.js';
import { type Consensus, consensus, generator } from './problems/consensus.js';

const MILLISECONDS = 2;
const SEEDS = [1, 2, 3];

const solveWith = (options: AsyncOptions) => (sites: Consensus, seed: number, count: () => void) => {
  const uniform = generator(seed);
  const problem = sites.problem(async (work) => {
    count();
    await setTimeout(MILLISECONDS * (uniform() < 0.1 ? 20 : 1));
    work();
  });
  return minimizeAsync(problem, options);
};

console.log('## Asynchrony\n');
console.log(
  `Totals over ${SEEDS.length} lassos on 8 sites of 15 × 20. A call takes ${MILLISECONDS} ms, and one in ten ${20 * MILLISECONDS} ms.\n`,
);
await compareWays(
  SEEDS.map((seed) => consensus(8, 15, 20, seed)),
  {
    // A record keeps a solve to the paper's iteration, so the first two differ only in whether they wait.
    'waiting for all': solveWith({ maxDelay: 0, record: true }),
    'as results arrive': solveWith({ maxDelay: 12 }),
    'the default, accelerated': solveWith({}),
  },
  { work: '8 promise-returning blocks of uneven latency', way: 'as results arrive' },
);
