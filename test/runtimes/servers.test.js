import { expect, inject, test } from 'vitest';
import { answers, MODELLED } from './answers.js';
import { run, runtime } from './support.js';

const app = inject('app');

test.each([
  ['Node, by import', process.execPath, ['import.js']],
  ['Node, by require', process.execPath, ['--no-experimental-require-module', 'require.cjs']],
  ['Node, with frozen globals', process.execPath, ['--frozen-intrinsics', 'import.js']],
  ['Deno, with no permissions', runtime('deno'), ['run', '--no-remote', '--no-lock', '--no-prompt', 'import.js']],
  ['Bun, by import', runtime('bun'), ['--no-install', 'import.js']],
  ['Bun, by require', runtime('bun'), ['--no-install', 'require.cjs']],
])('solves in %s', async (_, command, args) => {
  expect(JSON.parse(await run(command, args, app))).toEqual(answers());
});

test.each([
  ['Node, by import', process.execPath, ['model.js']],
  ['Node, by require', process.execPath, ['--no-experimental-require-module', 'model.cjs']],
  ['Deno', runtime('deno'), ['run', '--no-remote', '--no-lock', '--no-prompt', 'model.js']],
  ['Bun', runtime('bun'), ['--no-install', 'model.js']],
])('solves a model in %s', async (_, command, args) => {
  expect(JSON.parse(await run(command, args, app))).toEqual(MODELLED);
});

test('a runtime without WebAssembly is told so', async () => {
  await expect(run(process.execPath, ['--jitless', 'import.js'], app)).rejects.toThrow(/has no WebAssembly, or/);
});

test('a processor without SIMD is told so', async ({ skip }) => {
  skip(process.arch !== 'x64', 'only on x64 can Node turn SIMD off');
  const flags = ['--no-enable-sse4-1', '--no-enable-ssse3'];
  await expect(run(process.execPath, [...flags, 'import.js'], app)).rejects.toThrow(/has no WebAssembly SIMD/);
});
