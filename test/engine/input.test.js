import { affine, box, forward, InputError, l1, minimize, solve, solveQP, squaredL2 } from 'saddleform';
import { describe, expect, it, vi } from 'vitest';
import { sharedCore } from '../../src/wasm/core.js';
import { seeded } from '../random.js';

const inclusion = {
  variables: {
    a: { size: 1, cocoercive: affine({ matrix: [[1]], cocoercivity: 1 }), rhs: [1] },
    b: { size: 1, monotone: l1() },
  },
  couplings: { k: { size: 1, of: { a: 1, b: -1 }, lipschitz: affine({ matrix: [[2]], lipschitz: 2 }) } },
};
const fit = (term) => ({
  variables: { w: 2 },
  terms: [
    { fn: l1(), of: 'w' },
    {
      fn: squaredL2(),
      of: {
        w: [
          [1, 2],
          [3, 4],
        ],
      },
      minus: [1, 2],
      ...term,
    },
  ],
});

function expectRefusal(work, pattern) {
  const { used } = sharedCore().heap;
  expect(work).toThrow(InputError);
  expect(work).toThrow(pattern);
  expect(sharedCore().heap.used).toBe(used);
}

describe("what breaks the paper's assumptions is refused", () => {
  it.each([
    [{ steps: { gamma: 4 } }, /steps\.gamma.*below the bound 4 for "a"/],
    [{ steps: { mu: (_, n) => (n < 3 ? 0.1 : 0.5) } }, /steps\.mu.*bound 0\.444.* for "k" at iteration 3/],
    [{ steps: { sigma: 0 } }, /steps\.sigma.*"k"/],
    [{ steps: { nu: NaN } }, /steps\.nu.*found NaN/],
    [{ relaxation: 2 }, /relaxation.*below 2/],
    [{ relaxation: (n) => 1 - n }, /relaxation\(1\)/],
    [{ schedule: { window: 2, select: () => ['a', 'k'] } }, /"b" was left out of iterations 1 to 3.*window of 2/],
    [{ schedule: { window: 2, select: () => ['a', 'b'] } }, /at least one coupling/],
    [{ schedule: { window: 2, select: () => ['a', 'nobody'] } }, /found "nobody"/],
    [{ delay: { max: 1, lag: () => 2 } }, /delay\.lag.*bound 1 for "a"/],
    [{ nearest: 'x' }, /options\.nearest/],
  ])('%o', (options, pattern) => expectRefusal(() => solve(inclusion, { method: 'plain', ...options }), pattern));

  it('a forward operator with no constant', () => {
    const problem = { variables: { x: { size: 1, lipschitz: forward({ apply: (u, out) => out.set(u) }) } } };
    expectRefusal(() => solve(problem, { method: 'plain' }), /variables\.x\.lipschitz\.lipschitz/);
  });
});

describe('bad input names its field', () => {
  it.each([
    [() => minimize(fit({ of: { w: [[1, 2, 3]] } })), /^terms\[1\]\.of\.w/],
    [
      () =>
        minimize(
          fit({
            of: {
              w: [
                [1, 2],
                [3, NaN],
              ],
            },
          }),
        ),
      /^terms\[1\]\.of\.w\[1\]\[1\].*NaN/,
    ],
    [() => minimize(fit({ of: { typo: 1 } })), /^terms\[1\]\.of\.typo/],
    [
      () => minimize(fit({ minus: [1] })),
      /^terms\[1\]\.minus: expected an array of 2 numbers, found an array of length 1/,
    ],
    [() => minimize(fit({ fn: l1 })), /^terms\[1\]\.fn.*found a function/],
    [() => minimize(fit({ weight: 2 })), /^terms\[1\]\.weight: unknown field/],
    [() => minimize(fit({ name: 'w' })), /^terms\[1\]\.name/],
    [() => minimize({ variables: { w: 1.5 }, terms: [] }), /^variables\.w/],
    [() => minimize({ variables: {}, terms: [] }), /^variables/],
    [() => minimize(null), /^problem/],
    [() => minimize(fit(), { tolerance: -1 }), /^options\.tolerance/],
    [() => minimize(fit(), { maxIter: 5 }), /^options\.maxIter: unknown field/],
    [() => minimize(fit(), { start: { x: { w: [1] } } }), /^options\.start\.x\.w/],
    [() => minimize(fit(), { start: { x: { u: [1] } } }), /^options\.start\.x\.u/],
    [() => solve({ variables: { x: { size: 1, cocoercive: box({ lower: 0 }) } } }), /^variables\.x\.cocoercive/],
    [() => solve({ ...inclusion, couplings: { a: inclusion.couplings.k } }), /^couplings\.a/],
    [() => solveQP({ q: [1], A: [[1]], lower: [2], upper: [1] }), /^lower\[0\]/],
    [() => solveQP({ q: [1], A: [[1]], upper: [1, 2] }), /^upper/],
  ])('%#: %s', expectRefusal);
});

it('refuses a problem too large for Wasm memory before allocating', () => {
  const { byteLength } = sharedCore().memory.buffer;
  expectRefusal(() => minimize({ variables: { x: 2e8 }, terms: [{ fn: l1(), of: 'x' }] }), /too large/);
  expectRefusal(() => minimize({ variables: { x: 1e5 }, terms: [] }, { memoryLimit: 1e6 }), /memoryLimit/);
  expect(sharedCore().memory.buffer.byteLength).toBe(byteLength);
});

it('leaves its input as it was', () => {
  const freeze = (value) =>
    typeof value === 'object' ? (Object.values(value).forEach(freeze), Object.freeze(value)) : value;
  expect(minimize(freeze(fit()), freeze({ start: { x: { w: [1, 1] } } })).status).toBe('solved');
});

describe('limits', () => {
  it('stops at maxIterations', () => {
    expect(minimize(fit(), { tolerance: 0, maxIterations: 77 })).toMatchObject({
      status: 'iteration-limit',
      iterations: 77,
    });
  });

  it('returns the start when there is no time', () => {
    const { status, iterations, x } = minimize(fit(), { timeLimit: 0, start: { x: { w: [1, 2] } } });
    expect([status, iterations, [...x.w]]).toEqual(['time-limit', 0, [1, 2]]);
  });

  it('stops when a progress report aborts it', () => {
    const controller = new AbortController();
    const onProgress = ({ iteration }) => iteration >= 20 && controller.abort();
    expect(minimize(fit(), { tolerance: 0, signal: controller.signal, onProgress })).toMatchObject({
      status: 'aborted',
      iterations: 20,
    });
  });

  it("ends 'stalled' at a tolerance that rounding cannot reach", () => {
    const random = seeded(1);
    const terms = [{ fn: squaredL2(), of: { w: random.matrix(30, 10) }, minus: random.vector(30) }];
    expect(minimize({ variables: { w: 10 }, terms }, { tolerance: 1e-30 }).status).toBe('stalled');
  });

  it('prints a table that ends with the last iteration', () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    const { iterations } = minimize(fit(), { verbose: true });
    const lines = log.mock.calls.map(([line]) => line.trim().split(/\s+/));
    log.mockRestore();
    expect([lines[0][0], lines.at(-1)[0]]).toEqual(['iteration', String(iterations)]);
  });
});
