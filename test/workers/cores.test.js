import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import * as library from 'saddleform';
import { expect, onTestFinished, test } from 'vitest';
import { lowRank, ridge } from './problems.js';

const { createPool, solveAsync } = library;

// Stands in for a machine with five cores, whatever this one has.
os.availableParallelism = () => 5;
syncBuiltinESMExports();

test('several workers give the bits of one thread, and are no more than the cores', async () => {
  const workers = await createPool(8);
  onTestFinished(() => workers.dispose());
  for (const problem of [ridge(library), ridge(library, 9, 30_001), lowRank(library, 7)]) {
    const options = { factorize: false, tolerance: 0, maxIterations: 150 };
    const { threads, ...result } = await solveAsync(problem, { ...options, workers });
    expect(threads.count).toBe(5);
    expect(result).toEqual(await solveAsync(problem, options));
  }
});
