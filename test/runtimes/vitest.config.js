import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    root: import.meta.dirname,
    include: ['*.test.js'],
    globalSetup: 'install.js',
    testTimeout: 300_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    env: { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', BUN_ENABLE_CRASH_REPORTING: '0', NO_COLOR: '1' },
  },
});
