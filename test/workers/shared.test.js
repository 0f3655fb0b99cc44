import { availableParallelism } from 'node:os';
import * as library from 'saddleform';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { seeded } from '../random.js';
import { census } from './census.js';
import { consensus, lowRank, ridge } from './problems.js';

const { affine, compose, createPool, dense, forward, huber, l1, minimize, solveAsync, sparse, squaredL2 } = library;
const workers = census();
const random = seeded(3);
const matrix = (rows, cols) => dense({ shape: [rows, cols], values: random.vector(rows * cols) });
const OPTIONS = { factorize: false, tolerance: 0, maxIterations: 150 };

function sparseFit(rows = 1500, cols = 1200, count = 150_000) {
  const indices = (size) => Array.from({ length: count }, () => random.integer(0, size - 1));
  const X = sparse({ shape: [rows, cols], rows: indices(rows), cols: indices(cols), values: random.vector(count) });
  return { variables: { w: cols }, terms: [{ fn: huber({ threshold: 1 }), of: { w: X }, minus: random.vector(rows) }] };
}

/** Many blocks use one map that has scratch space, and one of them calls a function of the user's. */
function manyBlocks() {
  const shared = compose(matrix(90, 120), matrix(120, 100));
  const variables = {};
  const couplings = {};
  for (let k = 0; k < 24; k++) {
    const lipschitz = affine({ matrix: rotation(100) });
    const cocoercive = k === 5 ? forward({ apply: (u, out) => out.set(u), cocoercivity: 1 }) : squaredL2();
    variables[`x${k}`] = { size: 100, monotone: l1({ weight: 0.1 }), lipschitz, cocoercive };
    const of = { [`x${k}`]: shared, [`x${(k + 1) % 24}`]: shared };
    couplings[`c${k}`] = { size: 90, of, minus: random.vector(90), monotone: huber({ threshold: 1 }) };
  }
  return { variables, couplings, interaction: affine({ matrix: 0.5 }) };
}

function rotation(size) {
  const entries = random.matrix(size, size);
  return entries.map((row, i) => row.map((entry, j) => entry - entries[j][i]));
}

const rotating = () => ({
  variables: {
    x: { size: 600, monotone: l1(), lipschitz: affine({ matrix: rotation(600) }), rhs: random.vector(600) },
  },
});

describe('threads that share memory', () => {
  let pool;
  beforeEach(({ skip }) => skip(availableParallelism() < 2, 'needs two cores'));
  beforeAll(async () => void (pool = await createPool(2)));
  afterAll(() => pool.dispose());

  test.each([
    ['a tall dense matrix', () => ridge(library), {}],
    ['a wide dense matrix', () => ridge(library, 333, 1501), {}],
    ['a sparse matrix', sparseFit, {}],
    ['a matrix inside an operator', rotating, {}],
    ['costly resolvents', () => lowRank(library), {}],
    ['costly resolvents beside a factorisation', () => lowRank(library), { factorize: true }],
    ['a factorisation', () => ridge(library), { factorize: true, maxIterations: 20 }],
    ['many blocks', manyBlocks, {}],
    ["the paper's iteration", () => ridge(library), { method: 'plain' }],
  ])('give the bits of one thread on %s', async (_, make, own) => {
    const problem = make();
    const options = { ...OPTIONS, ...own };
    const { threads, ...result } = await solveAsync(problem, { ...options, workers: pool });
    expect(threads).toEqual({ count: 2, reason: 'the threads shared memory' });
    expect(result).toEqual(await solveAsync(problem, options));
  });

  test('serve solves that overlap, by memory and by message, without another worker for each', async () => {
    const problems = [ridge(library), lowRank(library)];
    const modules = consensus(library, new URL('resolvents.js', import.meta.url));
    const before = workers.started;
    const results = await Promise.all([
      ...problems.map((problem) => solveAsync(problem, { ...OPTIONS, workers: pool })),
      solveAsync(modules, { workers: pool }),
    ]);
    for (const [k, problem] of problems.entries()) expect(results[k].x).toEqual((await solveAsync(problem, OPTIONS)).x);
    expect(results[2].status).toBe('solved');
    expect(workers.started - before).toBeLessThanOrEqual(1);
  });

  test('follow memory as it grows', async () => {
    const problem = ridge(library, 2500, 2000);
    const options = { ...OPTIONS, maxIterations: 10 };
    expect((await solveAsync(problem, { ...options, workers: pool })).x).toEqual(minimize(problem, options).x);
  });

  test('are started for one solve and gone when it ends', async () => {
    const before = workers.running.size;
    const controller = new AbortController();
    const onProgress = () => workers.running.size > before && controller.abort();
    const options = { ...OPTIONS, maxIterations: 1e6, workers: 2, signal: controller.signal, onProgress };
    expect((await solveAsync(ridge(library), options)).status).toBe('aborted');
    expect(workers.running.size).toBe(before);
  });

  test('lose nothing when a worker dies in the middle of a job, and the pool recovers', async () => {
    const url = new URL('resolvents.js', import.meta.url);
    const monotone = library.moduleResolvent({ url, name: 'booby' });
    await solveAsync({ variables: { x: { size: 1, monotone } } }, { workers: pool, maxIterations: 1 });
    const problem = ridge(library);
    const { x } = minimize(problem, OPTIONS);
    const struck = await solveAsync(problem, { ...OPTIONS, workers: pool });
    expect(struck.threads.reason).toMatch(/a worker failed/);
    expect(struck.x).toEqual(x);
    await expect
      .poll(async () => (await solveAsync(problem, { ...OPTIONS, workers: pool })).threads.count, { timeout: 60_000 })
      .toBe(2);
  });

  test('go on alone when the pool is disposed of during a solve', async () => {
    const own = await createPool(2);
    const problem = ridge(library);
    const solving = solveAsync(problem, { ...OPTIONS, workers: own, onProgress: () => void own.dispose() });
    expect((await solving).x).toEqual(minimize(problem, OPTIONS).x);
  });
});

test('a small problem starts no worker, and says so', async () => {
  const before = workers.started;
  const { status, threads } = await solveAsync(ridge(library, 20, 10), { workers: 2 });
  expect(status).toBe('solved');
  expect(threads).toEqual({ count: 1, reason: expect.stringMatching(/too little work/) });
  expect(workers.started).toBe(before);
});

test.each([0, 1.5, -1, NaN, 1e9, '2', {}, null, true])('workers: %o is refused', async (bad) => {
  await expect(solveAsync(ridge(library, 2, 2), { workers: bad })).rejects.toThrow(
    /^options.workers: expected a whole/,
  );
  await expect(createPool(bad)).rejects.toThrow(/^createPool.size: expected/);
});

test('a pool that has been disposed of is refused', async () => {
  const pool = await createPool(2);
  await pool[Symbol.asyncDispose]();
  await expect(solveAsync(ridge(library, 2, 2), { workers: pool })).rejects.toThrow(/has been disposed of/);
});
