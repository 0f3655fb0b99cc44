import { copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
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

test('its types hold in strict ESM and CommonJS projects', async () => {
  copyFileSync(join(app, 'typed.ts'), join(app, 'typed.cts'));
  const flags = ['--noEmit', '--strict', '--module', 'node16', '--target', 'es2022'];
  expect(await run(tool('tsc'), [...flags, 'typed.ts', 'typed.cts'], app)).toBe('');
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
