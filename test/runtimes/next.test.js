import { spawn } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { ALONE, answers } from './answers.js';
import { run, runtime } from './support.js';

const cwd = join(inject('app'), 'next');
let server;
let url;

beforeAll(async () => {
  mkdirSync(join(cwd, 'node_modules'));
  for (const name of ['next', 'react', 'react-dom']) {
    symlinkSync(join(import.meta.dirname, 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  }
  // Turbopack follows no link that leaves its root.
  const config = { turbopack: { root: parse(cwd).root } };
  writeFileSync(join(cwd, 'next.config.mjs'), `export default ${JSON.stringify(config)};`);
  await run(runtime('next'), ['build'], cwd);
  const stdio = ['ignore', 'pipe', 'inherit'];
  server = spawn(runtime('next'), ['start', '--hostname', '127.0.0.1', '--port', '0'], { cwd, stdio });
  url = await new Promise((resolve, reject) => {
    let printed = '';
    server.on('exit', (code) => reject(new Error(`next exited with ${code}: ${printed}`)));
    server.stdout.on('data', (text) => {
      const found = /(http:\/\/127\.0\.0\.1:\d+)[^]*Ready/.exec((printed += text));
      if (found) resolve(found[1]);
    });
  });
}, 300_000);
afterAll(() => server?.kill('SIGKILL'));

test('solves in a Next.js edge route', async () => {
  expect(await (await fetch(`${url}/solve`)).json()).toEqual(answers(ALONE));
});

test("an update from a request's body keeps the constraints", async () => {
  const response = await fetch(`${url}/update`, { method: 'POST', body: JSON.stringify({ P: [[2]], q: [-20] }) });
  expect(await response.json()).toEqual({ status: 'solved', x: [expect.closeTo(1, 4)] });
});
