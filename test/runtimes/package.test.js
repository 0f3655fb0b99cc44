import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, inject, test } from 'vitest';
import { answers } from './answers.js';
import { REPOSITORY, run, tool } from './support.js';

const app = inject('app');
const tarball = inject('tarball');

test('it brings no other package with it', () => {
  expect(readdirSync(join(app, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['saddleform']);
});

test('publint has nothing to say', async () => {
  expect(await run(tool('publint'), ['run', tarball, '--strict'], app)).toContain('All good');
});

test('attw finds no problem', async () => {
  expect(await run(tool('attw'), [tarball, '--no-definitely-typed'], app)).toContain('No problems found');
});

const OLDEST = join(import.meta.dirname, 'node_modules/typescript-oldest');

test.each([
  ['the current TypeScript', tool('tsc')],
  ['the oldest TypeScript', join(OLDEST, 'bin/tsc')],
])('its types hold in strict ESM and CommonJS projects, with %s', async (_, tsc) => {
  copyFileSync(join(app, 'typed.ts'), join(app, 'typed.cts'));
  const flags = ['--noEmit', '--strict', '--module', 'node16', '--target', 'es2022'];
  expect(await run(process.execPath, [tsc, ...flags, 'typed.ts', 'typed.cts'], app)).toBe('');
});

test('the oldest TypeScript is the one that the manual names', () => {
  const [, named] = /TypeScript (\d+\.\d+)/.exec(readFileSync(join(REPOSITORY, 'docs/deployment.md'), 'utf8'));
  const { version } = JSON.parse(readFileSync(join(OLDEST, 'package.json'), 'utf8'));
  expect(version.split('.', 2).join('.')).toBe(named);
});

test('it installs from a git URL', async ({ skip }) => {
  skip(!existsSync(join(REPOSITORY, '.git')), 'needs a git checkout');
  const project = join(app, 'from-git');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  for (const file of ['import.js', 'exercise.js']) copyFileSync(join(app, file), join(project, file));
  const commit = (await run('git', ['rev-parse', 'HEAD'], REPOSITORY)).trim();
  await run(
    'npm',
    ['install', '--prefer-offline', '--no-audit', `git+${pathToFileURL(REPOSITORY)}#${commit}`],
    project,
  );
  expect(existsSync(join(project, 'node_modules/saddleform/dist/index.js'))).toBe(true);
  expect(JSON.parse(await run(process.execPath, ['import.js'], project))).toEqual(answers());
});
