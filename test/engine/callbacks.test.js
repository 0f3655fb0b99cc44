import {
  affine,
  box,
  createSolver,
  forward,
  InputError,
  l1,
  linearMap,
  minimize,
  resolvent,
  smooth,
  solve,
  squaredL2,
} from 'saddleform';
import { describe, expect, it } from 'vitest';
import { sharedCore } from '../../src/wasm/core.js';
import { distance, plus, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { randomInclusion, randomRun } from './random-inclusion.js';
import { flatten, optionsOf, problemOf } from './trajectory-problem.js';

const S = {
  variables: { x: 1 },
  terms: [
    { fn: l1(), of: 'x' },
    { fn: squaredL2(), of: 'x', minus: [3] },
  ],
};
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

/** The same problem with a user's function in every slot and for every map. */
function withCallbacks({ variables, couplings, interaction }, constants) {
  const single = (op) => {
    if (!op) return undefined;
    const { matrix, offset, ...known } = op;
    return forward({ apply: (u, out) => out.set(plus(times(matrix, u), offset ?? out)), ...constants(known) });
  };
  const clip = ({ kind, lower, upper, weight }, step) =>
    kind === 'box'
      ? (u) => Math.min(Math.max(u, lower), upper)
      : (u) => Math.sign(u) * Math.max(Math.abs(u) - step * weight, 0);
  const map = (matrix) =>
    linearMap({
      shape: [matrix.length, matrix[0].length],
      apply: (u, out) => out.set(times(matrix, u)),
      adjoint: (u, out) => out.set(times(transposed(matrix), u)),
    });
  const block = ({ monotone, cocoercive, lipschitz, parallel, of, ...rest }) => ({
    ...rest,
    monotone: monotone && resolvent({ apply: (u, step, out) => out.set(u.map(clip(monotone, step))) }),
    cocoercive: single(cocoercive),
    lipschitz: single(lipschitz),
    ...(parallel && { parallel: block(parallel) }),
    ...(of && { of: mapValues(of, map) }),
  });
  return {
    variables: mapValues(variables, block),
    couplings: mapValues(couplings, block),
    interaction: single(interaction),
  };
}

const SEEDS = Array.from({ length: 12 }, (_, seed) => seed);

describe("users' functions in every slot", () => {
  it.each(SEEDS)('give the iterates of the built-in operators (seed %i)', (seed) => {
    const random = seeded(seed);
    const { problem } = randomInclusion(random);
    const options = { ...optionsOf(randomRun(random, problem, 15, false)), maxIterations: 15 };
    const [theirs, ours] = [withCallbacks(problem, (known) => known), problemOf(problem)].map(
      (each) => solve(each, options).state,
    );
    expect(distance(flatten(theirs), flatten(ours))).toBeLessThan(1e-10);
  });

  describe.each([
    ['unknown', () => ({})],
    ['wrong', (known) => mapValues(known, (value) => ('lipschitz' in known ? value / 1e3 : value * 1e3))],
  ])("are solved under 'auto' with constants that are %s", (_, constants) => {
    it.each(SEEDS)('seed %i', (seed) => {
      const { problem, solution } = randomInclusion(seeded(seed), true);
      const { status, x } = solve(withCallbacks(problem, constants), { tolerance: 1e-8, maxIterations: 5000 });
      expect(status).toBe('solved');
      expect(distance(flatten({ x }), flatten({ x: solution.x }))).toBeLessThan(1e-5);
    });
  });
});

describe.each([{}, { method: 'plain' }])('a callback that misbehaves, with %o', (options) => {
  const using = (apply) => ({
    variables: {
      x: { size: 2, monotone: box({ lower: -9, upper: 9 }), lipschitz: forward({ apply, lipschitz: 1 }), rhs: [1, 2] },
    },
  });

  function expectUnharmed(work) {
    const { used } = sharedCore().heap;
    work();
    expect(sharedCore().heap.used).toBe(used);
    expect(minimize(S).x.x[0]).toBeCloseTo(2, 5);
  }

  it('throws to the caller', () => {
    const failure = new Error('mine');
    let calls = 0;
    const apply = (u, out) => {
      if (++calls > 4) throw failure;
      out.set(u);
    };
    expectUnharmed(() => expect(() => solve(using(apply), options)).toThrow(failure));
  });

  it("returns NaN, which ends 'diverged'", () => {
    expectUnharmed(() =>
      expect(
        solve(
          using((_, out) => out.fill(NaN)),
          options,
        ).status,
      ).toBe('diverged'),
    );
  });

  it('returns a promise to a blocking solve', () => {
    const problem = { variables: { x: { size: 1, monotone: resolvent({ apply: async () => {} }) } } };
    expectUnharmed(() => expect(() => solve(problem, options)).toThrow(InputError));
  });

  it('solves another problem, and one that grows memory', () => {
    let calls = 0;
    const apply = (u, out) => {
      if (++calls === 3) minimize({ variables: { u: 5e5 }, terms: [{ fn: l1(), of: 'u' }] }, { maxIterations: 1 });
      out.set(u.map((entry) => (entry * Math.round(minimize(S).x.x[0])) / 2));
    };
    expectUnharmed(() => expect(distance(solve(using(apply), options).x.x, [1, 2])).toBeLessThan(1e-5));
  });

  it('uses the solver that called it', () => {
    expectUnharmed(() => {
      const solver = createSolver(
        using(() => solver.step()),
        options,
      );
      expect(() => solver.solve()).toThrow(/is running/);
      solver.dispose();
    });
  });
});

it('takes a forward operator that grows faster than any line', () => {
  const cube = forward({ apply: (u, out) => out.set(u.map((entry) => entry ** 5)) });
  const { status, x } = solve(
    { variables: { x: { size: 2, lipschitz: cube, rhs: [32, -1e5] } } },
    { maxIterations: 2000 },
  );
  expect(status).toBe('solved');
  expect(distance(x.x, [2, -10])).toBeLessThan(1e-4);
});

it("takes a gradient that is undefined outside its variable's set", () => {
  const barrier = smooth({ gradient: (u, out) => out.set(u.map((entry) => 1 - 2 / Math.sqrt(entry))) });
  const { status, x } = minimize({
    variables: { x: 1 },
    terms: [
      { fn: barrier, of: 'x' },
      { fn: box({ lower: 0.5 }), of: 'x' },
    ],
  });
  expect(status).toBe('solved');
  expect(x.x[0]).toBeCloseTo(4, 4);
});

it("gives an affine operator in the monotone slot its resolvent under 'plain'", () => {
  const problem = {
    variables: {
      x: {
        size: 2,
        monotone: affine({
          matrix: [
            [1, 2],
            [-2, 1],
          ],
        }),
        rhs: [5, 0],
      },
    },
  };
  // One step of length 2 from 0 is (I + 2M)⁻¹·2s.
  expect(distance(solve(problem, { steps: { gamma: 2 }, maxIterations: 1 }).x.x, [1.2, 1.6])).toBeLessThan(1e-12);
  expect(distance(solve(problem, { method: 'plain' }).x.x, [1, 2])).toBeLessThan(1e-5);
});
