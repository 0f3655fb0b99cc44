/** One iteration on the dense lasso, against the same iteration in JavaScript. */
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { minimize, type Options } from 'saddleform';
import { COUNTS } from './baselines/products.js';
import { flags } from './common/flags.js';
import { iterationTime, PRODUCTS_ONLY } from './common/iterations.js';
import { duration, figure, printTable, printHeadlines } from './common/table.js';
import { lassoProblem } from './problems/lasso.js';
import { wideRegression } from './problems/regression.js';

const PLAIN: Options = { method: 'plain', tolerance: 0, relaxation: 1, steps: { gamma: 1, mu: 1, nu: 1, sigma: 1 } };
const path = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

const outfile = path('../build/bench/iteration.js');
await build({ entryPoints: [path('baselines/iteration.ts')], outfile, bundle: true, format: 'esm', platform: 'node' });
const printed = execFileSync(process.execPath, [outfile, ...process.argv.slice(2)], { encoding: 'utf8' });
const baselines = JSON.parse(printed) as { name: string; ms: number; x: number[] }[];

const problem = lassoProblem(wideRegression(flags.small));
const { w } = minimize(problem, { ...PLAIN, maxIterations: COUNTS.few }).state.x;
for (const { name, x } of baselines) {
  const apart = Math.hypot(...x.map((value, j) => value - w[j])) / Math.hypot(...x);
  if (!(apart < 1e-8)) throw new Error(`${name}: the iterates differ from ours by ${apart}`);
}
const [plain, auto] = [PLAIN, PRODUCTS_ONLY].map((options) => iterationTime(problem, options, COUNTS.few, COUNTS.many));

console.log('## An iteration against JavaScript\n');
printTable(
  ['dense lasso 500×2000', 'an iteration'],
  [
    ["saddleform, `'plain'`", duration(plain)],
    ...baselines.map(({ name, ms }) => [`the same in JavaScript, ${name}`, duration(ms)]),
    ["saddleform, `'auto'` with products only (another iteration)", duration(auto)],
  ],
);
printHeadlines(
  baselines.map(({ name, ms }) => ({
    work: `an iteration against JavaScript, ${name}`,
    measured: `${duration(plain)} against ${duration(ms)}: ${figure(ms / plain)}×`,
  })),
);
