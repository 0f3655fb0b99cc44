import { defineConfig } from 'vitest/config';
import { SkipReporter } from '../skip-reporter.js';

export default defineConfig({
  test: {
    root: import.meta.dirname,
    include: ['*.test.js'],
    reporters: ['default', new SkipReporter()],
    globalSetup: 'install.js',
    testTimeout: 300_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    env: {
      DENO_NO_UPDATE_CHECK: '1',
      DO_NOT_TRACK: '1',
      BUN_ENABLE_CRASH_REPORTING: '0',
      NEXT_TELEMETRY_DISABLED: '1',
      NO_COLOR: '1',
    },
  },
});
