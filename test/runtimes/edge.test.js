import { EdgeRuntime } from 'edge-runtime';
import { build } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { ALONE, answers, MODELLED } from './answers.js';
import { shrinkage } from './app/exercise.js';
import { REPOSITORY, runtime } from './support.js';

const app = inject('app');

/** Bundles a Worker as wrangler does, with Wasm as a module beside it, and serves it. Returns its URL. */
async function startWorkerd(entry, name) {
  const folder = join(app, name);
  await build({
    entryPoints: [join(app, entry)],
    outfile: join(folder, 'worker.js'),
    bundle: true,
    keepNames: true,
    format: 'esm',
    conditions: ['workerd', 'worker', 'browser'],
    loader: { '.wasm': 'copy' },
    assetNames: '[name]',
  });
  const modules =
    '[(name = "worker.js", esModule = embed "worker.js"), (name = "core.wasm", wasm = embed "core.wasm")]';
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (modules = ${modules}, compatibilityDate = "2024-09-23"))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`;
  writeFileSync(join(folder, 'config.capnp'), config);
  const stdio = ['ignore', 'inherit', 'inherit', 'pipe'];
  const server = spawn(runtime('workerd'), ['serve', 'config.capnp', '--control-fd=3'], { cwd: folder, stdio });
  onTestFinished(() => server.kill('SIGKILL'));
  const exit = once(server, 'exit').then(([code]) => Promise.reject(new Error(`workerd exited with ${code}`)));
  const [event] = await Promise.race([once(server.stdio[3], 'data'), exit]);
  return `http://127.0.0.1:${JSON.parse(event).port}/`;
}

test('solves in workerd', async () => {
  const response = await fetch(await startWorkerd('edge.js', 'workerd'));
  expect(await response.json()).toEqual(answers(ALONE));
});

test('the Cloudflare example resumes a solve from one request to the next', async () => {
  const library = createRequire(join(app, 'package.json'))('saddleform');
  cpSync(join(REPOSITORY, 'examples/cloudflare'), join(app, 'cloudflare'), { recursive: true });
  const url = await startWorkerd('cloudflare/worker.ts', 'cloudflare');
  const post = (body) => fetch(`${url}?iterations=2`, { method: 'POST', body });
  const problem = shrinkage(library, 3);
  problem.terms.push({ fn: library.box({ upper: 3 }), of: { x: [[1, 1, 1]] } });
  // An inactive ball keeps the problem from pivoting, which would end it in one request.
  problem.terms.push({ fn: library.l2Ball({ radius: 10 }), of: 'x' });
  const results = [];
  do {
    const response = await post(library.serialize({ problem, start: results.at(-1) }));
    results.push(library.deserialize(await response.text()));
  } while (results.at(-1).status === 'iteration-limit' && results.length < 200);
  expect(results.length).toBeGreaterThan(1);
  expect(results.at(-1).status).toBe('solved');
  for (const x of results.at(-1).x.x) expect(x).toBeCloseTo(1, 4);
  expect((await post('{')).status).toBe(400);
});

/** Bundles as Vercel does: a `?module` import becomes a binding to a module compiled beforehand. */
async function runOnEdge(conditions, entry = 'edge.js') {
  const bindings = {};
  const wasm = {
    name: 'wasm',
    setup({ onLoad }) {
      onLoad({ filter: /\.wasm$/ }, ({ path, suffix }) => {
        expect(suffix).toBe('?module');
        bindings.core = new WebAssembly.Module(readFileSync(path));
        return { contents: 'export default core' };
      });
    },
  };
  const options = { bundle: true, write: false, globalName: 'entry', conditions, plugins: [wasm] };
  const { outputFiles } = await build({ ...options, entryPoints: [join(app, entry)] });
  const edge = new EdgeRuntime({
    codeGeneration: { strings: false, wasm: false },
    extend: (context) => Object.assign(context, bindings),
  });
  return (await edge.evaluate(`${outputFiles[0].text}; entry.default.fetch()`)).json();
}

test('solves in edge-runtime', async () => expect(await runOnEdge(['edge-light'])).toEqual(answers(ALONE)));

test('solves a model in workerd and in edge-runtime', async () => {
  const response = await fetch(await startWorkerd('edge-model.js', 'workerd-model'));
  expect([await response.json(), await runOnEdge(['edge-light'], 'edge-model.js')]).toEqual([MODELLED, MODELLED]);
});

test('an edge bundle made without its export condition is told so', async () => {
  await expect(runOnEdge([])).rejects.toThrow(/edge-light export condition/);
});
