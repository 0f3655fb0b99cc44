/** How much a user downloads, and how long a fresh process takes over its first answer. */
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { duration, printTable, printHeadlines } from './common/table.js';
import { median } from './common/time.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const RUNS = 15;

const kilobytes = (bytes: Uint8Array): number => gzipSync(bytes).length / 1000;
const weight = (kB: number): string => `${kB.toFixed(1)} kB`;

/** The package is not minified, so this is what a user's bundler makes of it. The workers' code comes with `*`. */
async function bundled(exported: string): Promise<number> {
  const stdin = { contents: `export ${exported} from 'saddleform'`, resolveDir: ROOT };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  return kilobytes(outputFiles[0].contents);
}

/** Each program minimises |x| + ½(x − 3)² and leaves the answer in `x`. Clarabel takes it as a QP in (x, t). */
const PROGRAMS = {
  saddleform: `
    const { minimize, l1, squaredL2 } = await import('saddleform');
    const terms = [{ fn: l1(), of: 'x' }, { fn: squaredL2(), of: 'x', minus: [3] }];
    const [x] = minimize({ variables: { x: 1 }, terms }).x.x;`,
  Clarabel: `
    const wasm = await (await import('cvxjs')).loadWasm();
    const [ints, doubles] = [Uint32Array, Float64Array].map((Type) => (...values) => new Type(values));
    const [x] = wasm.solve(
      ints(0, 1, 1), ints(0), doubles(1), doubles(-3, 1),
      ints(0, 2, 4), ints(0, 1, 0, 1), doubles(1, -1, -1, -1), doubles(0, 0), 2, 2,
      '{"zero":0,"nonneg":2,"soc":[],"exp":0,"power":[]}',
      '{"verbose":false,"max_iter":200,"time_limit":1e10,"tol_gap_abs":1e-6,"tol_gap_rel":1e-6}').x;`,
};

/** Milliseconds from just before the import to the answer. Node's own start-up is left out. */
function firstAnswer(program: string): number {
  const source = `const began = performance.now(); ${program}
    const time = performance.now() - began;
    console.log(JSON.stringify([time, x]));`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '--eval', source], { cwd: ROOT });
  const [time, x] = JSON.parse(printed.toString()) as number[];
  if (!(Math.abs(x - 2) < 1e-4)) throw new Error(`expected the answer 2, found ${x}`);
  return time;
}

const rounds = Array.from({ length: RUNS }, () => Object.values(PROGRAMS).map(firstAnswer));
const [ours, theirs] = [0, 1].map((index) => median(rounds.map((times) => times[index])));
const least = await bundled('{ minimize, l1, squaredL2 }');

console.log('## Size and start-up\n');
printTable(
  ['bundle (esbuild, minified, Wasm included)', 'gzipped'],
  [
    ['`minimize`, `l1`, `squaredL2`', weight(least)],
    ['everything, workers included', weight(await bundled('*'))],
    ['the Wasm binary alone', weight(kilobytes(readFileSync(`${ROOT}build/core.wasm`)))],
  ],
);
printTable(
  ['solver', `import and first solve, median of ${RUNS} processes`],
  [
    ['saddleform', duration(ours)],
    ['Clarabel', duration(theirs)],
  ],
);
printHeadlines([
  {
    work: 'a bundle with `minimize`, gzipped',
    measured: weight(least),
  },
  {
    work: 'import and first solve',
    measured: `${(ours / theirs).toFixed(2)} of Clarabel's time`,
  },
]);
