/** Twenty costly blocks, each a dense linear solve: activating a few in each iteration, or all of them. */
import { all, cyclic, greedy, minimize, type Schedule, shuffled } from 'saddleform';
import { compareWays } from './common/ways.js';
import { type Consensus, consensus } from './problems/consensus.js';

const SEEDS = [1, 2, 3];

const solveWith = (schedule?: Schedule) => (sites: Consensus, _: number, count: () => void) =>
  minimize(
    sites.problem((work) => {
      count();
      work();
    }),
    { schedule },
  );

const problems = SEEDS.map((seed) => consensus(20, 40, 50, seed));
// Warms the sites' code up, which would otherwise count against the first run.
solveWith()(problems[0], 0, () => undefined);

console.log('## Block activation\n');
console.log(`Totals over ${SEEDS.length} lassos on 20 sites of 40 × 50. A call is a Cholesky solve.\n`);
await compareWays(
  problems,
  {
    'all()': solveWith(all()),
    'greedy()': solveWith(greedy()),
    'cyclic()': solveWith(cyclic()),
    'shuffled()': solveWith(shuffled()),
    'no schedule (another iteration, accelerated)': solveWith(),
  },
  { work: 'greedy activation of 20 costly blocks', way: 'greedy()' },
);
