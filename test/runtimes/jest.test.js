import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { run, runtime } from './support.js';

const app = inject('app');

test.each(['node', 'jsdom'])('Jest, in CommonJS with the %s environment', async (environment) => {
  const config = {
    rootDir: app,
    roots: [join(app, 'jest')],
    testMatch: ['**/*.test.cjs'],
    testEnvironment: join(import.meta.dirname, `node_modules/jest-environment-${environment}`),
    testTimeout: 120_000,
    cacheDirectory: join(app, `jest-cache-${environment}`),
    watchman: false,
  };
  const report = JSON.parse(await run(runtime('jest'), ['--json', '--config', JSON.stringify(config)], app));
  expect(report).toMatchObject({ success: true, numPassedTests: 5 });
});
