import { join } from 'node:path';
import * as vite from 'vite';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { answers, SENT } from './answers.js';
import { ISOLATED, launch, reportOf, serve } from './browser.js';

const app = inject('app');
let browser;
beforeAll(async () => void (browser = await launch()));
afterAll(() => browser?.close());

async function visit(page, headers, root = app) {
  const server = await serve(root, headers);
  onTestFinished(server.close);
  return reportOf(browser, server.url + page);
}

describe.each([
  ['without COOP/COEP', {}, answers(SENT)],
  ['with COOP/COEP', ISOLATED, answers()],
])('Chromium %s', (_, headers, expected) => {
  const config = { root: app, configFile: false, logLevel: 'warn' };

  test('as a plain module', async () => expect(await visit('plain.html', headers)).toEqual(expected));

  test('in a Web Worker', async () => expect(await visit('worker.html', headers)).toEqual(expected));

  test('under Vite dev', async () => {
    const server = await vite.createServer({ ...config, server: { host: '127.0.0.1', port: 0, headers } });
    onTestFinished(() => server.close());
    await server.listen();
    expect(await reportOf(browser, server.resolvedUrls.local[0])).toEqual(expected);
  });

  test('built by Vite, with no warning', async () => {
    const warnings = [];
    const customLogger = { ...vite.createLogger('silent'), warn: (text) => warnings.push(text) };
    await vite.build({ ...config, customLogger, build: { outDir: 'vite' } });
    expect(warnings).toEqual([]);
    expect(await visit('', headers, join(app, 'vite'))).toEqual(expected);
  });

  test('bundled by esbuild, with no Node shims', async () => {
    const entryPoints = ['bundled.js', 'index.html'];
    const options = { bundle: true, minify: true, keepNames: true, loader: { '.html': 'copy' } };
    await build({ ...options, entryPoints, absWorkingDir: app, outdir: 'esbuild' });
    expect(await visit('', headers, join(app, 'esbuild'))).toEqual(expected);
  });
});

describe('a Content-Security-Policy', () => {
  const under = (policy) => visit('plain.html', { 'content-security-policy': policy });

  test('that blocks Wasm is named as the cause', async () => {
    expect((await under("script-src 'self'")).message).toMatch(/'wasm-unsafe-eval'.*Content-Security-Policy/);
  });

  test('needs only what the manual says', async () => {
    expect(await under("default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:")).toEqual(
      answers(SENT),
    );
  });

  test('that blocks workers leaves one thread, which says so', async () => {
    expect(await under("script-src 'self' 'wasm-unsafe-eval'")).toEqual(answers(/workers cannot start here/));
  });
});

test('a page keeps 200 solvers, levels off over 10,000 solves and keeps results as memory grows', async () => {
  const server = await serve(app);
  onTestFinished(server.close);
  const { count, worst, before, after, grown } = await reportOf(browser, `${server.url}host.html`);
  expect(server.requests.filter((path) => path.includes('/dist/'))).toEqual(['/node_modules/saddleform/dist/index.js']);
  expect(count).toBe(10_403);
  expect(worst).toBeLessThan(1e-5);
  expect(before).toBeGreaterThan(0);
  expect(after).toBe(before);
  expect(grown).toBeGreaterThan(after);
});
