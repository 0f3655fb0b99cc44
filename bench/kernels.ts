/** Our dense products and vector passes, against the same loops in C. */
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { l1, squaredL2 } from 'saddleform';
import { Product } from '../build/bindings.js';
import { bindMap } from '../src/linear/bind.js';
import { dense } from '../src/linear/index.js';
import { withArena } from '../src/wasm/arena.js';
import { install } from '../src/wasm/install.js';
import { seeded, vector } from './common/data.js';
import { flags } from './common/flags.js';
import { iterationTime, PRODUCTS_ONLY } from './common/iterations.js';
import { duration, figure, printTable, printHeadlines } from './common/table.js';
import { repeat } from './common/time.js';

/** As in loops.c. */
const BATCHES = 7;
const ROUNDS = 3;
const path = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const { normal } = seeded(5);

console.log('## Kernels against C\n');
if (spawnSync('gcc', ['--version']).error) {
  console.log('Skipped: gcc is absent.');
  process.exit();
}
mkdirSync(path('../build/bench'), { recursive: true });
const programs = [['-march=native'], []].map((extra, k) => {
  const program = path(`../build/bench/loops-${k}`);
  execFileSync('gcc', ['-O3', '-ffast-math', ...extra, path('baselines/loops.c'), '-o', program, '-lm']);
  return program;
});

/** Our time, then that of the C for this processor, then that of the portable C. */
interface Comparison {
  readonly work: string;
  readonly times: readonly number[];
}

/** The contestants take turns, so that a busy spell of the machine does not fall on one alone. */
function compare(work: string, ours: () => number, ...words: (string | number)[]): Comparison {
  const theirs = programs.map(
    (program) => () => Number(execFileSync(program, words.map(String), { encoding: 'utf8' })),
  );
  const contestants = [ours, ...theirs];
  const rounds = Array.from({ length: flags.small ? 1 : ROUNDS }, () => contestants.map((time) => time()));
  return { work, times: contestants.map((_, k) => Math.min(...rounds.map((times) => times[k]))) };
}

/** The vector has no zeros, so nothing is skipped. */
function product(kind: 'Apply' | 'Adjoint', rows: number, cols: number): Comparison {
  const calls = Math.ceil((flags.small ? 1e6 : 1e8) / (rows * cols));
  const map = bindMap(dense({ shape: [rows, cols], values: vector(rows * cols, normal) }), 'map');
  const ours = (): number =>
    withArena((arena) => {
      const record = install(arena, map, new Map());
      const [u, out] = [0, 1].map(() => arena.doubles(vector(Math.max(rows, cols), normal)));
      const batch = (): void => {
        for (let call = 0; call < calls; call++) arena.core.exports.multiply(Product[kind], record, out, u);
      };
      return Math.min(...repeat(batch, 0, BATCHES)) / calls;
    });
  const work = `dense ${kind === 'Apply' ? 'product' : 'adjoint'} ${rows}×${cols}`;
  return compare(work, ours, kind.toLowerCase(), rows, cols, calls);
}

/** At these sizes the planner leaves out Anderson acceleration, as the C does. Our time has restarts and headlines too. */
function passes(size: number): Comparison {
  const calls = flags.small ? 10 : Math.max(40, Math.ceil(5e6 / size));
  const terms = [
    { fn: l1(), of: 'x' },
    { fn: squaredL2(), of: { x: 2 }, minus: vector(size, normal) },
  ];
  const ours = (): number => iterationTime({ variables: { x: size }, terms }, PRODUCTS_ONLY, 10, 10 + calls, BATCHES);
  return compare(
    `vector passes of an iteration, ${size.toLocaleString('en')} variables`,
    ours,
    'passes',
    size,
    size,
    calls,
  );
}

const shapes = flags.small
  ? [[100, 200]]
  : [
      [100, 200],
      [500, 2000],
    ];
const comparisons = [
  ...shapes.flatMap(([rows, cols]) => [product('Apply', rows, cols), product('Adjoint', rows, cols)]),
  ...(flags.small ? [25_000] : [25_000, 250_000]).map(passes),
];
const gcc = `gcc ${execFileSync('gcc', ['-dumpversion'], { encoding: 'utf8' }).trim()}`;
printTable(
  ['work', 'saddleform', `${gcc} \`-O3 -march=native -ffast-math\``, 'without `-march=native`'],
  comparisons.map(({ work, times }) => [work, ...times.map(duration)]),
);
printHeadlines(
  comparisons.map(({ work, times: [ours, native] }) => ({
    work,
    measured: `${figure(ours / native)} of C's time`,
  })),
);
