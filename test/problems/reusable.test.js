import { box, createSolver, InputError, l1, minimize, solveQP, sparse, squaredL2 } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { sharedCore } from '../../src/wasm/core.js';
import { distance } from '../algebra.js';
import { seeded } from '../random.js';

const lasso = (X, y, weight) => ({
  variables: { w: X[0].length },
  terms: [
    { fn: squaredL2(), of: { w: X }, minus: y, name: 'fit' },
    { fn: l1({ weight }), of: 'w' },
  ],
});

describe.each([
  [30, 12, {}],
  [30, 12, { factorize: false }],
  [30, 12, { method: 'plain' }],
  [200, 600, {}],
])('a %i×%i lasso with %o', (m, n, given) => {
  const options = { ...given, tolerance: 1e-8 };

  it('follows updates of a vector, a weight and a matrix', () => {
    const random = seeded(1);
    let [X, y, weight] = [random.matrix(m, n), random.vector(m), m / 10];
    const solver = createSolver(lasso(X, y, weight), options);
    for (const change of [
      () => ({}),
      () => ({ terms: { fit: { minus: (y = random.vector(m)) } } }),
      () => ({ terms: { 1: { fn: l1({ weight: (weight *= 0.8) }) } } }),
      () => ({ terms: [{ of: { w: (X = random.matrix(m, n)) } }] }),
    ]) {
      solver.update(change());
      const { status, x } = solver.solve();
      expect(status).toBe('solved');
      expect(distance(x.w, minimize(lasso(X, y, weight), { tolerance: 1e-9, factorize: true }).x.w)).toBeLessThan(1e-6);
    }
    solver.dispose();
  });

  it('takes the same path in single steps as in one call', () => {
    const random = seeded(2);
    const problem = lasso(random.matrix(m, n), random.vector(m), m / 10);
    const solver = createSolver(problem, options);
    let result;
    do result = solver.step();
    while (result.status === 'iteration-limit');
    expect(result).toEqual(minimize(problem, options));
    solver.dispose();
  });
});

describe('a QP', () => {
  const A = (values) => sparse({ shape: [2, 2], rows: [0, 0, 1, 1], cols: [0, 1, 0, 1], values });
  const problem = () => ({
    P: [
      [2, 0],
      [0, 2],
    ],
    q: [-4, -4],
    A: A([1, 1, 1, -1]),
    lower: [-Infinity, -1],
    upper: [2, 1],
  });

  it('takes new values, equalities and patterns', () => {
    let current = problem();
    const solver = createSolver(current);
    for (const changes of [
      { q: [-9, 0] },
      { A: A([1, 2, 3, -1]) },
      { lower: [2, 1] },
      {
        P: [
          [3, 1],
          [1, 3],
        ],
      },
      {
        A: [
          [1, 0],
          [1, 1],
        ],
      },
      { lower: -Infinity, upper: Infinity },
    ]) {
      solver.solve();
      solver.update(changes);
      current = { ...current, ...changes };
      expect(distance(solver.solve().x, solveQP(current).x)).toBeLessThan(1e-5);
    }
    solver.dispose();
  });

  it('is as it was after an update that is refused', () => {
    const solver = createSolver(problem());
    for (const changes of [
      { q: [1] },
      {
        A: [
          [1, NaN],
          [1, 1],
        ],
      },
      {
        P: [
          [-1, 0],
          [0, 1],
        ],
      },
      { typo: 1 },
    ]) {
      expect(() => solver.update(changes)).toThrow(InputError);
      expect(distance(solver.solve().x, [1, 1])).toBeLessThan(1e-5);
    }
    solver.dispose();
  });

  it("does not see later changes to the caller's arrays", () => {
    const given = problem();
    const solver = createSolver(given);
    given.q.fill(NaN);
    given.P[0][0] = -1;
    solver.update({ upper: [4, 1] });
    expect(distance(solver.solve().x, [2, 2])).toBeLessThan(1e-5);
    solver.dispose();
  });
});

it('starts warm, keeps its factorisation, and holds no more memory after many updates', () => {
  const random = seeded(3);
  const [X, y] = [random.matrix(30, 12), random.vector(30)];
  const { used } = sharedCore().heap;
  const solver = createSolver(
    {
      variables: { w: 12 },
      terms: [
        { fn: squaredL2(), of: { w: X }, minus: y },
        { fn: box({ lower: -0.1, upper: 0.1 }), of: 'w' },
      ],
    },
    { factorize: true },
  );
  const cold = solver.solve();
  const [held, factorizations] = [[], []];
  let warm;
  for (let step = 1; step <= 50; step++) {
    solver.update({ terms: [{ minus: y.map((entry) => entry * (1 + 1e-4 * step)) }] });
    warm = solver.solve();
    held.push(sharedCore().heap.used);
    factorizations.push(warm.plan.factorizations);
  }
  expect(warm.iterations).toBeLessThan(cold.iterations / 2);
  // The weights settle over the first few solves, and after that no solve factorises.
  expect(factorizations.at(-1)).toBe(factorizations[24]);
  expect(held.at(-1)).toBe(held[2]);
  solver[Symbol.dispose]();
  expect(sharedCore().heap.used).toBe(used);
});
