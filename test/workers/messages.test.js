import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import ndarray from 'ndarray';
import * as library from 'saddleform';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { census } from './census.js';
import { consensus, lowRank, MEAN, ridge } from './problems.js';

const { BlockError, conjugate, createPool, deserialize, minimizeAsync, moduleResolvent, solve, solveAsync } = library;
const url = new URL('resolvents.js', import.meta.url);
const workers = census();
const faulty = (fault, data) => consensus(library, url, { name: 'faulty', data: { fault, at: 4, ...data } });

function expectMean({ status, x }) {
  expect(status).toBe('solved');
  expect([...x.w]).toEqual(MEAN.map((value) => expect.closeTo(value, 4)));
}

afterEach(() => {
  vi.unstubAllGlobals();
  expect(workers.running.size).toBe(0);
});

describe("a user's module", () => {
  test.each([1, 2])('runs on %i workers', async (count) => {
    const before = workers.started;
    const result = await solveAsync(consensus(library, url), { workers: count });
    expectMean(result);
    expect(result.threads).toEqual({ count, reason: 'blocks went to workers by message' });
    expect(workers.started - before).toBe(count);
  });

  test('runs on this thread without the option', async () => expectMean(await solveAsync(consensus(library, url))));

  test('can be a term, shifted or conjugated', async () => {
    // ½(w − 1 − 2)² + (½w² + 2w) is least at ½.
    const fn = moduleResolvent({ url, data: { centre: [2] } });
    const terms = [
      { fn, of: 'w', minus: [1] },
      { fn: conjugate(fn), of: 'w' },
    ];
    expect((await minimizeAsync({ variables: { w: 1 }, terms }, { workers: 2 })).x.w[0]).toBeCloseTo(0.5, 4);
  });

  test.each(['x', 'state'])('serves every stage of nearest: %s', async (nearest) => {
    expectMean(await solveAsync(consensus(library, url), { workers: 2, nearest, start: { x: { w: [9, 9] } } }));
  });

  test.each([undefined, 2])(
    'gets its data as structuredClone gave them at the call, with workers: %s',
    async (count) => {
      const list = Object.assign([1, 2], { label: 'kept' });
      const image = ndarray(Float64Array.of(1, 2, 3, 4), [2, 2]);
      const data = { centre: [2], image, list, table: new Map([[1, list]]), bytes: new Uint8Array(8).subarray(4) };
      data.self = data;
      const terms = [{ fn: moduleResolvent({ url, name: 'inspecting', data }), of: 'w' }];
      const solving = minimizeAsync({ variables: { w: 1 }, terms }, { workers: count });
      data.centre[0] = 7;
      expect((await solving).x.w[0]).toBeCloseTo(2, 4);
    },
  );

  test('cannot be named by text, and so not by a stored problem', async () => {
    expect(() => moduleResolvent({ url: url.href })).toThrow(/^moduleResolvent.url: expected a URL object/);
    const monotone = { kind: 'moduleResolvent', parameters: { url: url.href } };
    const text = JSON.stringify({ saddleform: 1, value: { variables: { x: { size: 1, monotone } } } });
    await expect(async () => solveAsync(deserialize(text))).rejects.toThrow(library.InputError);
  });
});

describe('callTimeout', () => {
  afterEach(() => vi.useRealTimers());

  test('does not count the wait for a worker that another solve holds', async () => {
    const pool = await createPool(1);
    const gate = new Int32Array(new SharedArrayBuffer(8));
    const holding = solveAsync(consensus(library, url, { name: 'gated', data: { gate } }), { workers: pool });
    await vi.waitUntil(() => Atomics.load(gate, 0), 100_000);
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const queued = solveAsync(consensus(library, url), { workers: pool, callTimeout: 1000 });
    for (let turn = 0; turn < 10; turn++) {
      await new Promise(setImmediate);
      vi.advanceTimersByTime(1000);
    }
    Atomics.store(gate, 1, 1);
    Atomics.notify(gate, 1);
    const results = await Promise.all([holding, queued]);
    results.forEach(expectMean);
    expect(results[1].plan).not.toHaveProperty('notes');
    await pool.dispose();
  });

  test('does not count the loading of a module on this thread', async () => {
    const result = await solveAsync(consensus(library, new URL('?again', url)), { callTimeout: Number.MIN_VALUE });
    expectMean(result);
    expect(result.plan.notes).toHaveProperty('callTimeout');
  });
});

describe('without shared memory', () => {
  test('costly blocks go by message', async () => {
    vi.stubGlobal('crossOriginIsolated', false);
    const problem = lowRank(library, 4, 60);
    const { status, x, threads } = await solveAsync(problem, { workers: 2 });
    expect([status, threads]).toEqual(['solved', { count: 2, reason: 'blocks went to workers by message' }]);
    expect([...x.m1]).toEqual([...solve(problem).x.m1].map((value) => expect.closeTo(value, 3)));
  });

  test('one product stays on this thread, and the result says why', async () => {
    vi.stubGlobal('crossOriginIsolated', false);
    const { threads } = await solveAsync(ridge(library), { workers: 2, factorize: false, maxIterations: 5 });
    expect(threads).toEqual({ count: 1, reason: expect.stringMatching(/COOP and COEP/) });
  });
});

describe('a fault', () => {
  // A limit on calls must leave a busy machine time to start a worker.
  const FAULTS = [
    ['throw', {}, /out of order/],
    ['nan', {}, /NaN/],
    ['exit', {}, /exited with code 3/],
    ['hang', { callTimeout: 3000 }, /no answer within/],
  ];

  test.each(FAULTS)('%s names the block, and leaves a state to resume from', async (fault, options, message) => {
    const error = await solveAsync(faulty(fault), { ...options, workers: 3 }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BlockError);
    expect([error.block, error.message]).toEqual(['far', expect.stringMatching(message)]);
    expect(error.result.iterations).toBeGreaterThan(0);
    expectMean(await solveAsync(consensus(library, url), { start: error.result }));
  });

  test.each(FAULTS)('%s is retried if asked, on a worker that other blocks use too', async (fault, options) => {
    const once = new Int32Array(new SharedArrayBuffer(4));
    const problem = faulty(fault, { once: once.buffer });
    expectMean(await solveAsync(problem, { ...options, workers: 1, retries: 2, retryDelay: 1 }));
    expect(once[0]).toBe(1);
  });

  test.each([
    ['a missing module', { url: new URL('absent.js', url) }, /absent\.js/],
    ['a missing export', { name: 'absent' }, /exports no function named absent/],
    ['a promise', { name: 'promised' }, /returned a promise/],
    ['a result that is returned', { name: 'returned' }, /writes its result to `out`/],
    ['a number that is returned', { name: 'returnedNumber' }, /writes its result to `out`/],
    ['data that cannot be copied', { data: { callback: () => 1 } }, /could not be cloned/],
  ])('of %s names the block', async (_, far, message) => {
    const solving = solveAsync(consensus(library, url, far), { workers: 3 });
    await expect(solving).rejects.toMatchObject({ block: 'far', message: expect.stringMatching(message) });
  });

  test.each(['exit', 'hang'])('%s leaves a pool fit for the next solve', async (fault) => {
    const pool = await createPool(3);
    const ended = await solveAsync(faulty(fault), { workers: pool, timeLimit: 3000 }).catch(({ result }) => result);
    expect(ended.status).toBe(fault === 'exit' ? 'aborted' : 'time-limit');
    expectMean(await solveAsync(consensus(library, url), { workers: pool }));
    await pool.dispose();
  });
});

test('Node exits by itself with an idle pool, even after a call that never returned', async () => {
  const program = `
    import * as library from 'saddleform';
    import { consensus, ridge } from './problems.js';
    const workers = await library.createPool(2);
    const url = new URL(${JSON.stringify(url.href)});
    const stuck = consensus(library, url, { name: 'faulty', data: { fault: 'hang', at: 2 } });
    const first = await library.solveAsync(stuck, { workers, timeLimit: 1000 });
    const second = await library.solveAsync(ridge(library), { workers, factorize: false });
    console.log(first.status, second.status);`;
  const options = { cwd: import.meta.dirname, timeout: 100_000 };
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', program], options);
  expect(stdout).toBe('time-limit solved\n');
});
