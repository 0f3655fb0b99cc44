import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, inject, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { answers, SENT } from './answers.js';
import { launch, reportOf, serve } from './browser.js';
import { REPOSITORY, run } from './support.js';

const app = inject('app');

/** Builds with the defaults of production mode, into the folder that it returns. It must not warn, but of size. */
async function bundle(entry, target) {
  const path = join(app, `webpack-${target}-${entry.split('.')[0]}`);
  const config = { mode: 'production', context: app, entry: `./${entry}`, target, output: { path } };
  const stats = await promisify(webpack)({ ...config, performance: false });
  expect(stats.toJson('errors-warnings')).toMatchObject({ errors: [], warnings: [] });
  writeFileSync(join(path, 'package.json'), '{ "type": "commonjs" }');
  return path;
}

test("webpack builds the README's example", async () => {
  const [, example] = /```ts\n([^]*?)```/.exec(readFileSync(join(REPOSITORY, 'README.md'), 'utf8'));
  writeFileSync(join(app, 'readme.js'), example);
  const printed = await run(process.execPath, ['main.js'], await bundle('readme.js', 'node'));
  expect(printed).toBe('solved { table: 4, dresser: 9 }\n20\n');
});

test('webpack builds for Node', async () => {
  expect(JSON.parse(await run(process.execPath, ['main.js'], await bundle('import.js', 'node')))).toEqual(answers());
});

test('webpack builds for the web', async () => {
  const folder = await bundle('bundled.js', 'web');
  writeFileSync(join(folder, 'index.html'), '<!doctype html><title>Webpack</title><script src="main.js"></script>');
  const [browser, server] = await Promise.all([launch(), serve(folder)]);
  onTestFinished(() => Promise.all([browser.close(), server.close()]));
  expect(await reportOf(browser, server.url)).toEqual(answers(SENT));
});
