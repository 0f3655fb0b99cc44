/** No option is ignored in silence: under every method it has its effect, is refused by name, or gets a note. */
import { runInNewContext } from 'node:vm';
import {
  createSolver,
  cyclic,
  InputError,
  l1,
  minimize,
  minimizeAsync,
  proximable,
  replay,
  resolvent,
  solve,
} from 'saddleform';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Engine } from '../../src/engine/engine.js';
import { ENTRIES, METHODS } from './methods.js';

afterEach(() => vi.restoreAllMocks());

/** Keeps the slow methods brief. */
const BASE = { maxIterations: 1000 };

const trace = ({ x, v, iterations }) => ({ x, v, iterations });
const status = (wanted) => (result) => expect(result.status).toBe(wanted);
const moves = (result, base) => expect(trace(result)).not.toEqual(trace(base));
const coupling = (wanted) => (result) => expect(result.plan.coupling).toBe(wanted);
const step = (name, effect) => ({ options: { steps: { [name]: 0.01 } }, effect, keepsMethod: true });

function failingOnce() {
  const apply = vi.fn((u, step, out) => out.set(u.map((entry) => entry / (1 + step))));
  return resolvent({ apply: apply.mockRejectedValueOnce(new Error('out of order')) });
}

/** Each `effect` is given the result, and the result without the option. Without one, the option must get a note. */
const OPTIONS = {
  tolerance: {
    options: { tolerance: 0.5 },
    effect: (result, base) => expect(result.iterations).toBeLessThan(base.iterations),
  },
  maxIterations: {
    options: { maxIterations: 2 },
    effect: (result) => expect(result).toMatchObject({ status: 'iteration-limit', iterations: 2 }),
  },
  timeLimit: { options: { timeLimit: 0 }, effect: status('time-limit') },
  signal: { options: { signal: AbortSignal.abort() }, effect: status('aborted') },
  start: { options: { start: {} }, vary: ({ x }) => ({ start: { x: { u: x.u.map(() => 3) } } }), effect: moves },
  "method: 'plain'": { options: { method: 'plain' }, effect: moves },
  'factorize: true': { options: { factorize: true }, effect: coupling('factorized') },
  'factorize: false': { options: { factorize: false }, effect: coupling('products') },
  "nearest: 'x'": { options: { nearest: 'x' }, effect: moves },
  "nearest: 'state'": { options: { nearest: 'state' }, effect: moves },
  'steps.gamma': step('gamma', moves),
  'steps.sigma': step('sigma', moves),
  'steps.mu': step('mu', moves),
  'steps.nu': step('nu', moves),
  'relaxation below 1': { options: { relaxation: 0.6 }, effect: moves },
  'relaxation above 1': { options: { relaxation: 1.4 }, effect: moves },
  'relaxation by iteration': { options: { relaxation: (n) => (n < 2 ? 1 : 0.6) }, effect: moves },
  schedule: {
    options: { schedule: { window: 0, select: vi.fn(() => ['u', 'cap']) } },
    effect: (result, base, { schedule }) => expect(schedule.select).toHaveBeenCalledWith(1),
  },
  delay: { options: { delay: { max: 1, lag: () => 1 } }, effect: moves },
  onProgress: {
    options: { onProgress: vi.fn() },
    effect({ iterations }, base, { onProgress }) {
      const reported = onProgress.mock.calls.map(([{ iteration }]) => iteration);
      expect([reported[0], reported.at(-1)]).toEqual([1, iterations]);
    },
  },
  verbose: {
    options: { verbose: true },
    effect: ({ iterations }) =>
      expect(console.log).toHaveBeenLastCalledWith(expect.stringMatching(`^ +${iterations} `)),
  },
  record: {
    options: { record: true },
    async: true,
    effect: ({ record, iterations }) => expect(record).toHaveLength(iterations),
  },
  workers: {
    options: { workers: 2 },
    async: true,
    effect: ({ threads }) => expect(threads.reason).toMatch(/too little/),
  },
  maxDelay: { options: { maxDelay: 1 }, async: true },
  callTimeout: { options: { callTimeout: 1 }, async: true },
  retries: {
    options: { retries: 1 },
    async: true,
    alter: (problem) => ({ ...problem, couplings: { cap: { ...problem.couplings.cap, monotone: failingOnce() } } }),
    effect: ({ iterations }) => expect(iterations).toBeGreaterThan(0),
  },
  retryDelay: { options: { retryDelay: 1 }, async: true },
};

test('the table has every option', async () => {
  const { message } = await minimizeAsync({}, { unknown: 1 }).catch((error) => error);
  const covered = new Set(['memoryLimit', ...Object.values(OPTIONS).flatMap(({ options }) => Object.keys(options))]);
  expect([...covered].sort()).toEqual(
    message
      .match(/tolerance, .*\w/)[0]
      .split(', ')
      .sort(),
  );
});

describe.each(Object.entries(METHODS))('%s', (_, { problem, options: own, runs, refuses = [], notes }) => {
  describe.each(Object.entries(ENTRIES))('by %s', (entryName, entry) => {
    const run = async (options, alter) => entry(alter?.(problem) ?? problem, { ...BASE, ...own, ...options });

    test('is the method that runs, and has nothing to note', async () => {
      const started = vi.spyOn(Engine.prototype, 'start');
      const { plan } = await run();
      expect(runs([...new Set(started.mock.contexts)])).toBe(true);
      expect(plan).not.toHaveProperty('notes');
    });

    test('memoryLimit', () => expect(run({ memoryLimit: 100 })).rejects.toThrow(/memoryLimit/));

    // An option that defines the method is no addition to it.
    const rows = Object.entries(OPTIONS).filter(([, { options }]) =>
      Object.entries(options).some(([name, value]) => own?.[name] !== value),
    );
    test.each(rows)('%s', async (row, { options, effect, vary, alter, keepsMethod, async }) => {
      vi.clearAllMocks();
      vi.spyOn(console, 'log').mockImplementation(() => undefined);
      const [name] = Object.keys(options);
      const base = await run();
      const running = run(
        { ...(keepsMethod && { method: own?.method ?? 'auto' }), ...options, ...vary?.(base) },
        alter,
      );
      if (refuses.includes(row) || (async && entryName !== 'solveAsync')) {
        await expect(running).rejects.toThrow(InputError);
        return expect(running).rejects.toThrow(new RegExp(name));
      }
      const result = await running;
      if (effect && !notes.includes(row)) {
        expect(result.plan).not.toHaveProperty('notes');
        return effect(result, base, options);
      }
      expect(result.plan.notes[row] ?? result.plan.notes[name]).toEqual(expect.any(String));
    });
  });
});

describe.each(['douglas-rachford', 'graph-forward', 'primal-dual', 'saddle'])('%s', (name) => {
  const { problem, options } = METHODS[name];

  test.each(Object.entries(ENTRIES))('is named in plan.method by %s', async (_, entry) => {
    const { status, plan } = await entry(problem, options);
    expect([status, plan.method]).toEqual(['solved', name]);
  });

  test.each([0.3, 1.5, 1.99])('reaches the same answer with relaxation %d', (relaxation) => {
    const result = solve(problem, { ...options, relaxation, tolerance: 1e-9 });
    expect(result.status).toBe('solved');
    expect([...result.x.u]).toEqual([...solve(problem).x.u].map((value) => expect.closeTo(value, 4)));
  });

  test.each(['gamma', 'sigma'])("heeds %s beside the other step under 'auto'", (varied) => {
    const run = (step) => solve(problem, { ...options, method: 'auto', steps: { gamma: 1, sigma: 1, [varied]: step } });
    moves(run(0.01), run(1));
  });
});

test.each(['plain', 'plain, nearest'])('plan.method is the saddle method under %s', (name) => {
  const { problem, options } = METHODS[name];
  expect(solve(problem, { ...options, maxIterations: 5 }).plan.method).toBe('saddle');
});

test('factorize gets a note where there is no matrix', () => {
  const { plan } = minimize({ variables: { w: 1 }, terms: [{ fn: l1(), of: 'w' }] }, { factorize: true });
  expect(plan.notes).toEqual({ factorize: expect.stringMatching(/no matrix/) });
});

test('a solver keeps its lags past the iteration limit that it was made with', () => {
  const { problem } = METHODS.plain;
  const options = { method: 'plain', delay: { max: 9, lag: () => 9 } };
  const solver = createSolver(problem, { ...options, maxIterations: 1 });
  expect(solver.step(40).state).toEqual(solve(problem, { ...options, maxIterations: 40 }).state);
  solver.dispose();
});

test.each([
  ['inherited', (fields) => Object.create(fields)],
  ['of another realm', (fields) => runInNewContext('({ ...fields })', { fields })],
])('options that are %s count', (_, make) => {
  const run = (wrap) => {
    const onProgress = vi.fn();
    const steps = wrap({ gamma: (name, n) => 0.1 / (1 + (n % 2)) });
    const schedule = cyclic(wrap({ count: 2 }));
    const result = solve(METHODS.plain.problem, wrap({ steps, relaxation: 0.5, maxIterations: 9, onProgress }));
    return [trace(result), onProgress.mock.calls, schedule];
  };
  expect(run(make)).toEqual(run((fields) => fields));
});

describe('options on calls', () => {
  const options = { maxDelay: 1, callTimeout: 1e6, retries: 1, retryDelay: 1 };
  const problemOf = (prox) => ({ variables: { w: 1 }, terms: [{ fn: proximable({ prox }), of: 'w' }] });
  const pull = (u, step, out) => out.set([(u[0] + step) / (1 + step)]);
  const awaited = problemOf(async (...call) => pull(...call));
  const noted = async (...call) => Object.keys((await minimizeAsync(...call)).plan.notes ?? {});

  test('get no note where calls are awaited', async () => expect(await noted(awaited, options)).toEqual([]));

  test('on waiting get a note where no call is', async () => {
    expect(await noted(problemOf(pull), options)).toEqual(['maxDelay', 'callTimeout']);
  });

  test('on lags get a note in a replay', async () => {
    const schedule = replay({ record: (await minimizeAsync(awaited, { record: true })).record });
    expect(await noted(awaited, { ...options, schedule })).toEqual(['maxDelay']);
  });
});

test('keeps the options of a solver where those of a call are undefined', () => {
  const solver = createSolver({ P: [[2]], q: [-10] }, { tolerance: 0, maxIterations: 7 });
  expect(solver.solve({ tolerance: undefined, maxIterations: undefined }).iterations).toBe(7);
  solver.dispose();
});
