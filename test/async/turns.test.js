import { InputError, l1, minimize, minimizeAsync, solveAsync, solveQP, squaredL2 } from 'saddleform';
import { afterEach, expect, it, vi } from 'vitest';
import { distance } from '../algebra.js';
import { seeded } from '../random.js';
import { consensus } from './consensus.js';

function lasso() {
  const { matrix, vector } = seeded(1);
  const terms = [
    { fn: squaredL2(), of: { w: matrix(30, 60) }, minus: vector(30) },
    { fn: l1({ weight: 0.5 }), of: 'w' },
  ];
  return { variables: { w: 60 }, terms };
}

const ENDLESS = { tolerance: 0, maxIterations: Infinity, method: 'plain' };

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

it.each([{}, { factorize: false }, { method: 'plain', maxIterations: 500 }])(
  'gives the bits of the blocking call with %o',
  async (options) => {
    for (const problem of [lasso(), consensus().problem]) {
      expect(await minimizeAsync(problem, options)).toEqual(minimize(problem, options));
    }
  },
);

it('takes any kind of problem', async () => {
  const qp = { P: [[2]], q: [-10], A: [[1]], upper: [1] };
  expect(await solveAsync(qp, { retries: 2 })).toEqual(solveQP(qp));
  expect(await solveAsync(lasso())).toEqual(minimize(lasso()));
});

it('reports the progress of the blocking call', async () => {
  const [blocking, yielding] = [[], []];
  minimize(lasso(), { factorize: false, onProgress: (progress) => blocking.push(progress) });
  await minimizeAsync(lasso(), { factorize: false, onProgress: (progress) => yielding.push(progress) });
  expect(yielding.length).toBeGreaterThan(1);
  expect(yielding).toEqual(blocking);
});

it.each([
  ['in Node', () => undefined],
  ['with a clock that stands still', () => vi.spyOn(performance, 'now').mockReturnValue(0)],
  ['with timers alone', () => vi.stubGlobal('setImmediate', undefined)],
  ['with message channels', () => vi.stubGlobal('setImmediate', undefined).stubGlobal('origin', 'null')],
])('lets a timer abort it %s', async (_, arrange) => {
  arrange();
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 20);
  const { status, iterations } = await minimizeAsync(lasso(), { ...ENDLESS, signal: controller.signal });
  expect(status).toBe('aborted');
  expect(iterations).toBeGreaterThan(0);
});

it('is not starved by promises that settle at once', async () => {
  const { problem } = consensus({ through: async (work) => work() });
  expect((await minimizeAsync(problem, { ...ENDLESS, signal: AbortSignal.timeout(20) })).status).toBe('aborted');
});

it('ignores changes to the arrays after the call', async () => {
  const build = () => {
    const problem = lasso();
    let calls = 0;
    const late = consensus({
      sites: 1,
      size: 60,
      through: (work) => (++calls < 5 ? work() : Promise.resolve().then(work)),
    });
    problem.terms.push(late.problem.terms[1]);
    return problem;
  };
  const problem = build();
  const start = { x: { w: new Float64Array(60) } };
  const pending = minimizeAsync(problem, { start });
  for (const array of [...problem.terms[0].of.w, problem.terms[0].minus, start.x.w]) array.fill(NaN);
  expect(distance((await pending).x.w, (await minimizeAsync(build())).x.w)).toBeLessThan(1e-5);
});

it.each([
  [{ variables: {}, terms: [] }, {}, 'variables'],
  [lasso(), { maxDelay: -1 }, 'options.maxDelay'],
  [lasso(), { callTimeout: 0 }, 'options.callTimeout'],
  [lasso(), { retries: 0.5 }, 'options.retries'],
  [lasso(), { retryDelay: NaN }, 'options.retryDelay'],
  [lasso(), { record: 1 }, 'options.record'],
  [lasso(), { record: true, delay: { max: 0, lag: () => 0 } }, 'options.record'],
  [lasso(), { record: true, nearest: 'x' }, 'options.record'],
  [lasso(), { retry: 1 }, 'options.retry'],
])('rejects bad input %#', async (problem, options, field) => {
  const error = await minimizeAsync(problem, options).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.field).toBe(field);
});
