/** Time per iteration and memory, at one size and at ten times that size. */
import { l1, minimize, type MinimizeProblem, sparse, squaredL2, totalVariation } from 'saddleform';
import { testCard, withNoise } from '../examples/common/images.js';
import { failed, isolate } from './common/child.js';
import { seeded, vector } from './common/data.js';
import { flags } from './common/flags.js';
import { iterationTime, PRODUCTS_ONLY } from './common/iterations.js';
import { duration, figure, printTable, printHeadlines, type Row, type Headline } from './common/table.js';
import { timed } from './common/time.js';

const { normal, uniform } = seeded(11);

/** Twice as many columns as rows, and a hundred entries in a row, one in each hundredth of it. */
function sparseLasso(nonzeros: number): MinimizeProblem {
  const rows = nonzeros / 100;
  const band = rows / 50;
  const indptr = new Int32Array(rows + 1).map((_, i) => 100 * i);
  const indices = new Int32Array(nonzeros).map((_, k) => Math.floor(band * ((k % 100) + uniform())));
  const X = sparse({ shape: [rows, 2 * rows], format: 'csr', indptr, indices, data: vector(nonzeros, normal) });
  const terms = [
    { fn: squaredL2(), of: { w: X }, minus: vector(rows, normal) },
    { fn: l1({ weight: 5 }), of: 'w' },
  ];
  return { variables: { w: 2 * rows }, terms };
}

function image(pixels: number): MinimizeProblem {
  const side = Math.round(Math.sqrt(pixels));
  const terms = [
    { fn: squaredL2(), of: 'u', minus: withNoise(testCard(side), 0.15) },
    { fn: totalVariation({ shape: [side, side], weight: 0.1 }), of: 'u' },
  ];
  return { variables: { u: side * side }, terms };
}

/** A ring of variables of four coordinates, each near its data and tied to the next. Half the blocks are couplings. */
function ring(blocks: number): MinimizeProblem {
  const names = Array.from({ length: blocks / 2 }, (_, k) => `x${k}`);
  const terms = names.flatMap((name, k): MinimizeProblem['terms'] => [
    { fn: squaredL2(), of: name, minus: vector(4, normal) },
    { fn: l1(), of: { [name]: 1, [names[(k + 1) % names.length]]: -1 } },
  ]);
  return { variables: Object.fromEntries(names.map((name) => [name, 4])), terms };
}

const FAMILIES = [
  { name: 'sparse lasso', unit: 'nonzeros', largest: 1e7, make: sparseLasso },
  { name: 'TV denoising', unit: 'pixels', largest: 2048 ** 2, make: image },
  { name: 'ring of blocks', unit: 'blocks', largest: 1e5, make: ring },
];

const spawn = await isolate(([family, size, rounds]: number[]) => {
  const problem = FAMILIES[family].make(size);
  const before = process.memoryUsage.rss();
  // Without rounds, it is one whole solve with default options.
  const first = timed(() => minimize(problem, rounds ? { ...PRODUCTS_ONLY, maxIterations: 5 } : {})).ms;
  const megabytes = (1024 * process.resourceUsage().maxRSS - before) / 1e6;
  return { first, megabytes, ms: rounds && iterationTime(problem, PRODUCTS_ONLY, 5, 45, rounds) };
});

/** Each measurement has a fresh process, whose peak memory is its own. */
async function measure(family: number, size: number, rounds: number) {
  const child = spawn();
  const result = await child.ask([family, size, rounds]);
  child.close();
  if (failed(result)) throw new Error(`${FAMILIES[family].name} of size ${size} ${result.failure}`);
  return result;
}

const rows: Row[] = [];
const headlines: Headline[] = [];
for (const [family, { name, unit, largest, make }] of FAMILIES.entries()) {
  const results: Awaited<ReturnType<typeof measure>>[] = [];
  for (const share of flags.small ? [0.001, 0.01] : [0.1, 1]) {
    const size = Math.round(share * largest);
    const result = await measure(family, size, results.length ? 3 : 9);
    results.push(result);
    const figures = [duration(result.ms), `${figure(result.megabytes)} MB`, duration(result.first)];
    rows.push([name, `${size.toLocaleString('en')} ${unit}`, ...figures]);
  }
  const [base, tenfold] = results;
  const [time, memory] = [tenfold.ms / base.ms, tenfold.megabytes / base.megabytes];
  headlines.push({
    work: `${name}, ten times the size`,
    measured: `time ${figure(time)}×, memory ${figure(memory)}×`,
  });
  if (make !== image) continue;
  const pixels = Math.round((flags.small ? 0.01 : 1) * largest);
  const { first, megabytes } = await measure(family, pixels, 0);
  headlines.push({
    work: `${name}, ${pixels.toLocaleString('en')} ${unit}, solved with default options`,
    measured: `${duration(first)}, ${figure(megabytes)} MB`,
  });
}
console.log('## Scaling\n');
printTable(['problem', 'size', 'an iteration', 'memory', 'set-up and 5 iterations, cold'], rows);
printHeadlines(headlines);
