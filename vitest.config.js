import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { SkipReporter } from './test/skip-reporter.js';

export default defineConfig({
  resolve: {
    alias: [
      { find: /^saddleform(\/\w+)?$/, replacement: `${fileURLToPath(new URL('src', import.meta.url))}$1/index.ts` },
    ],
  },
  test: {
    reporters: ['default', new SkipReporter()],
    include: ['test/**/*.test.js'],
    exclude: ['test/runtimes/**'],
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
