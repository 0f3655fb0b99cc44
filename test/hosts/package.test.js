/** The built package, in Node processes that differ from the usual one. */
import { transform } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FILES = ['index.js', 'index.cjs', 'workers.js', 'workerd.js', 'edge-light.js'];
const read = (name) => readFileSync(`${ROOT}dist/${name}`, 'utf8');

const spawn = (command, args) => spawnSync(command, args, { cwd: ROOT, encoding: 'utf8' });
const node = (program, ...flags) => spawn(process.execPath, [...flags, '--eval', `(async () => {${program}})()`]);

/** Prints 1, the least of x² − 10x over x ≤ 1, after a round trip through text. */
const SOLVE = `
  const problem = { P: [[2]], q: Float64Array.of(-10), A: [[1]], upper: [1] };
  console.log(library.solveQP(library.deserialize(library.serialize(problem))).x[0].toFixed(3));`;

describe.each([
  ['import', "const library = await import('saddleform');"],
  ['require', "const library = require('saddleform');"],
])('by %s', (_, load) => {
  test('an uncaught error is a short trace with real names', () => {
    const { status, stderr } = node(`${load} library.solveQP({ q: [NaN] });`);
    expect(status).toBe(1);
    expect(stderr).toMatch(/InputError: q\[0\]: expected/);
    expect(stderr).toMatch(/at (\w+\.)?checkVector /);
    expect(stderr.length).toBeLessThan(3000);
  });

  test('it solves without TextDecoder and TextEncoder', () => {
    const { stdout, stderr } = node(`delete globalThis.TextDecoder; delete globalThis.TextEncoder; ${load} ${SOLVE}`);
    expect(stdout, stderr).toBe('1.000\n');
  });

  test('it solves with frozen globals', () => {
    const { stdout, stderr } = node(`Object.freeze(Object); ${load} ${SOLVE}`, '--frozen-intrinsics');
    expect(stdout, stderr).toBe('1.000\n');
  });

  test('it changes no global', () => {
    const { stdout, stderr } = node(`
      const owners = [Object, Array, Symbol, Error, Promise, Float64Array].flatMap((type) => [type, type.prototype]);
      const members = (owner) => Reflect.ownKeys(owner).flatMap((key) => [key, Object.getOwnPropertyDescriptor(owner, key).value]);
      const census = () => [...Reflect.ownKeys(globalThis), ...[...owners, Math, WebAssembly].flatMap(members)];
      const before = census();
      ${load} ${SOLVE}
      const after = census();
      console.log(after.length - before.length, after.filter((item, at) => !Object.is(item, before[at])));`);
    expect(stdout, stderr).toBe('1.000\n0 []\n');
  });
});

describe('under a limit on virtual memory', () => {
  function limited(skip, ...flags) {
    skip(process.platform !== 'linux' || process.arch !== 'x64', 'needs ulimit -v, on 64-bit Linux');
    const program = `const library = require('saddleform'); ${SOLVE}`;
    return spawn('sh', ['-c', 'ulimit -v 4000000 && exec "$@"', 'sh', process.execPath, ...flags, '--eval', program]);
  }

  test('the limit is named as the cause', ({ skip }) => {
    const { stderr } = limited(skip);
    expect(stderr).toMatch(/saddleform cannot start: this runtime refused memory.*ulimit -v/);
    expect(stderr).not.toContain('Chrome');
  });

  test('the flag that the message names helps', ({ skip }) => {
    expect(limited(skip, '--disable-wasm-trap-handler').stdout).toBe('1.000\n');
  });
});

test("a refusal of the solvers' own memory is explained too", () => {
  const refuse = "WebAssembly.Memory = function () { throw new RangeError('could not allocate memory'); };";
  expect(node(`${refuse} const library = require('saddleform'); ${SOLVE}`).stderr).toMatch(/start: .* refused memory/);
});

test.each(FILES)('%s has no long line but the text of the binary', (name) => {
  const long = read(name)
    .split('\n')
    .filter((line) => line.length > 2000 && !/^const TEXT = "[^"]*";$/.test(line));
  expect(long.map((line) => line.slice(0, 80))).toEqual([]);
});

describe('the oldest browsers that the manual names', () => {
  const manual = readFileSync(`${ROOT}docs/deployment.md`, 'utf8');
  const [, chrome, firefox, safari] = /Chrome (\d+), Firefox (\d+), Safari ([\d.]*\d)/.exec(manual);
  const target = [`chrome${chrome}`, `firefox${firefox}`, `safari${safari}`];

  test.each(['index.js', 'workers.js'])('know all the syntax of %s', async (name) => {
    const [lowered, whole] = await Promise.all([transform(read(name), { target }), transform(read(name))]);
    expect(lowered.code === whole.code).toBe(true);
  });

  test('have ES2022, and the source uses no later built-in', () => {
    // Object.hasOwn is the last of the ES2022 built-ins to arrive.
    expect([Number(chrome) >= 93, Number(firefox) >= 92, Number(safari) >= 15.4]).toEqual([true, true, true]);
    const flags = ['--ignoreConfig', '--noEmit', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
    const language = ['--target', 'es2022', '--lib', 'es2022,dom,esnext.disposable'];
    const entries = ['src/index.ts', 'src/workers/worker.ts'];
    const tsc = spawn(process.execPath, ['node_modules/typescript/bin/tsc', ...flags, ...language, ...entries]);
    expect(tsc).toMatchObject({ status: 0, stdout: '' });
  });
});
