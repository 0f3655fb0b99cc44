import {
  affine,
  conjugate,
  l1,
  minimize,
  minimizeAsync,
  replay,
  resolvent,
  solve,
  solveAsync,
  squaredL2,
} from 'saddleform';
import { describe, expect, it } from 'vitest';
import { distance } from '../algebra.js';
import { consensus, turns, unevenly } from './consensus.js';

const lagsOf = (record) => record.flat().map(({ lag }) => lag);
const shrink = (wait) =>
  resolvent({ apply: (u, step, out) => wait(() => out.set(u.map((entry) => entry / (1 + step)))) });

describe('resolvents that return promises', () => {
  it.each([
    [{}, true],
    [{}, false],
    [{ method: 'plain' }, true],
    [{ maxDelay: 2 }, true],
    [{ delay: { max: 2, lag: (_, n) => n % 3 } }, true],
  ])('reach the optimum with %o (named: %s)', async (options, named) => {
    const { problem, optimum } = consensus({ through: unevenly(1), named });
    const { status, x } = await minimizeAsync(problem, options);
    expect(status).toBe('solved');
    expect(distance(x.w, optimum)).toBeLessThan(1e-5);
  });

  it('lead Algorithm 2 to the nearest solution', async () => {
    const line = resolvent({
      apply: (u, _, out) => turns(1).then(() => out.set(u.map((entry) => entry - (u[0] + u[1] - 2) / 2))),
    });
    const problem = { variables: { p: { size: 2, monotone: line }, q: { size: 1, monotone: shrink(unevenly(2)) } } };
    const options = { method: 'plain', nearest: 'state', start: { x: { p: [3, 0], q: [1] } }, maxIterations: 3000 };
    const { x } = await solveAsync(problem, options);
    expect(distance([...x.p, ...x.q], [2.5, -0.5, 0])).toBeLessThan(1e-2);
  });

  it.each(['x', 'state'])("lead 'auto' to the nearest %s", async (nearest) => {
    const wait = unevenly(2);
    const line = resolvent({
      apply: (u, _, out) => wait(() => out.set(u.map((entry) => entry - (u[0] + u[1] - 2) / 2))),
    });
    const problem = { variables: { p: { size: 2, monotone: line }, q: { size: 1, monotone: shrink(wait) } } };
    const { status, x } = await solveAsync(problem, { nearest, start: { x: { p: [3, 0], q: [1] } } });
    expect(status).toBe('solved');
    expect(distance([...x.p, ...x.q], [2.5, -0.5, 0])).toBeLessThan(1e-5);
  });

  it('never make a problem without a solution look solved', async () => {
    const point = (at) => resolvent({ apply: (u, step, out) => turns(at).then(() => void out.fill(at)) });
    const terms = [1, 3].map((at) => ({ fn: point(at), of: 'w' }));
    const { status } = await minimizeAsync({ variables: { w: 2 }, terms }, { maxIterations: 2000 });
    expect(['iteration-limit', 'stalled', 'diverged']).toContain(status);
  });

  it('may lie within a shift or a conjugate', async () => {
    const half = shrink(unevenly(3));
    const terms = [
      { fn: half, of: 'w', minus: [6, -3] },
      { fn: conjugate(half), of: 'w' },
      { fn: squaredL2(), of: 'w' },
    ];
    const { status, x } = await minimizeAsync({ variables: { w: 2 }, terms });
    expect(status).toBe('solved');
    expect(distance(x.w, [2, -1])).toBeLessThan(1e-5);
  });

  it('may start to do so late', async () => {
    let calls = 0;
    const { problem, optimum } = consensus({ through: (work) => (++calls % 17 ? work() : turns(1).then(work)) });
    const { status, x } = await minimizeAsync(problem);
    expect(status).toBe('solved');
    expect(distance(x.w, optimum)).toBeLessThan(1e-5);
  });

  it.each([true, false])('run side by side, one call to a block (named: %s)', async (named) => {
    const out = [0, 0, 0, 0];
    const calls = [0, 0, 0, 0];
    let [mostInAll, mostInOne] = [0, 0];
    const through = async (work, site) => {
      calls[site]++;
      mostInOne = Math.max(mostInOne, ++out[site]);
      mostInAll = Math.max(mostInAll, out.filter(Boolean).length);
      await turns(site ? 1 : 8);
      out[site]--;
      work();
    };
    await minimizeAsync(consensus({ through, named }).problem, { maxDelay: 20 });
    expect([mostInAll, mostInOne]).toEqual([4, 1]);
    expect(calls[1]).toBeGreaterThan(3 * calls[0]);
  });

  it.each([0, 1, 5])('are waited for exactly when the bound %i is reached', async (maxDelay) => {
    const { problem } = consensus({ through: (work, site) => turns(site ? 1 : 20).then(work) });
    const { record } = await minimizeAsync(problem, { maxDelay, record: true, maxIterations: 40 });
    expect(Math.max(...lagsOf(record))).toBe(maxDelay);
  });

  it('give the bits of a blocking solve under the bound 0', async () => {
    const waited = await minimizeAsync(consensus({ through: unevenly(4) }).problem, { method: 'plain', maxDelay: 0 });
    expect(waited).toEqual(minimize(consensus().problem, { method: 'plain' }));
  });

  it('leave the local blocks iterating meanwhile', async () => {
    const { problem } = consensus({ sites: 1, through: (work) => turns(30).then(work) });
    const { record } = await minimizeAsync(problem, { record: true });
    expect(record).toContainEqual([{ name: 'w', lag: 0 }]);
  });

  it.each([{}, { retries: Infinity }])(
    'are refused when they give their result and leave `out` alone',
    async (options) => {
      const terms = [{ fn: resolvent({ apply: async () => [1] }), of: 'w' }];
      const refusal = { name: 'InputError', field: 'terms[0].fn.apply' };
      await expect(minimizeAsync({ variables: { w: 1 }, terms }, options)).rejects.toMatchObject(refusal);
    },
  );

  it('do not let local blocks use up the iterations', async () => {
    let calls = 0;
    const { problem } = consensus({ sites: 1, through: (work) => turns(++calls && 30).then(work) });
    const { status, iterations } = await minimizeAsync(problem, { maxDelay: 1000 });
    expect(status).toBe('solved');
    expect(iterations).toBeLessThanOrEqual(5 * calls);
  });

  it('are refused by a blocking solve, and with a forced factorisation', async () => {
    const { problem } = consensus({ through: unevenly(5) });
    expect(() => minimize(problem)).toThrow(/returned a promise/);
    await expect(minimizeAsync(problem, { factorize: true })).rejects.toThrow(/^options\.factorize/);
  });
});

describe('a record', () => {
  it.each([
    [{}, true],
    [{}, false],
    [{ method: 'plain' }, true],
    [{ method: 'plain', nearest: 'state', maxIterations: 300 }, true],
    [{ steps: { sigma: (_, n) => 1 + (n % 3) }, relaxation: (n) => 1 + (n % 2) / 2 }, true],
  ])('replays to the same bits with %o (named: %s)', async (options, named) => {
    const recorded = await minimizeAsync(consensus({ through: unevenly(6), named }).problem, {
      ...options,
      record: true,
    });
    expect(Math.max(...lagsOf(recorded.record))).toBeGreaterThan(3);
    const again = { ...options, schedule: replay({ record: JSON.parse(JSON.stringify(recorded.record)) }) };
    for (const { state, x, iterations } of [
      minimize(consensus({ named }).problem, again),
      await minimizeAsync(consensus({ through: unevenly(7), named }).problem, again),
    ]) {
      expect({ state, x, iterations }).toEqual({
        state: recorded.state,
        x: recorded.x,
        iterations: recorded.iterations,
      });
    }
  });

  it('replays a problem with forward operators and an interaction', async () => {
    const game = (wait) => ({
      variables: {
        p: { size: 1, monotone: shrink(wait), cocoercive: squaredL2({ weight: 3 }), rhs: [1] },
        q: { size: 1, monotone: shrink(wait), rhs: [2] },
      },
      couplings: { k: { size: 1, of: { p: 1, q: 2 }, monotone: l1({ weight: 0.01 }) } },
      interaction: affine({
        matrix: [
          [0, 9],
          [-9, 0],
        ],
      }),
    });
    const { status, state, record } = await solveAsync(game(unevenly(8)), { record: true });
    expect(status).toBe('solved');
    expect(
      solve(
        game((work) => work()),
        { schedule: replay({ record }) },
      ).state,
    ).toEqual(state);
  });

  it("is a run of the paper's iteration with those activations and lags", async () => {
    const variables = (wait) =>
      Object.fromEntries(['p', 'q', 'r'].map((name, j) => [name, { size: 1, monotone: shrink(wait), rhs: [j + 1] }]));
    const interaction = affine({
      matrix: [
        [0, 1, 2],
        [-1, 0, 1],
        [-2, -1, 0],
      ],
    });
    const options = { method: 'plain', tolerance: 0, maxIterations: 60 };
    const { state, record } = await solveAsync(
      { variables: variables(unevenly(9)), interaction },
      { ...options, maxDelay: 6, record: true },
    );
    const schedule = { window: 6, select: (n) => record[n].map(({ name }) => name) };
    const delay = { max: 6, lag: (name, n) => record[n].find((activation) => activation.name === name).lag };
    const twin = solve({ variables: variables((work) => work()), interaction }, { ...options, schedule, delay });
    expect(twin.state).toEqual(state);
  });

  it.each([
    [undefined, /^replay\.record: expected an array/],
    [[[{ name: 'w', lag: 1 }]], /record\[0\]\[0\]\.lag/],
    [[[{ name: 'w', lag: 0 }]], /expected every block, found no "site0"/],
    [
      [
        [
          { name: 'w', lag: 0 },
          { name: 'site0', lag: 0 },
        ],
        [{ name: 'other', lag: 0 }],
      ],
      /a block of this problem/,
    ],
    [
      [
        [
          { name: 'w', lag: 0 },
          { name: 'site0', lag: 0 },
        ],
        [{ name: 'w', lag: 1 }],
      ],
      /its last activation/,
    ],
  ])('is refused when it is %j', (record, message) => {
    expect(() => minimize(consensus({ sites: 1 }).problem, { schedule: replay({ record }) })).toThrow(message);
  });
});
