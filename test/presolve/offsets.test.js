/** Data at a large offset, and constants that change nothing. */
import {
  affine,
  createSolver,
  differences,
  l1,
  linear,
  minimize,
  secondOrderCone,
  selection,
  separableSum,
  simplex,
  solveGame,
  solveQP,
  solveVI,
  squaredL2,
} from 'saddleform';
import { describe, expect, it } from 'vitest';
import { distance, transposed } from '../algebra.js';
import { seeded } from '../random.js';

describe.each([undefined, false])('with factorize: %s', (factorize) => {
  const job = { q: [0, 1], A: [[-1, 1]], lower: [600], bounds: { lower: 1.7e9 } };

  it('a job in Unix time takes its ten minutes, also after an update', () => {
    const objectives = [];
    const solver = createSolver(job, { factorize, onProgress: ({ objective }) => objectives.push(objective) });
    const { status, x, y, z } = solver.solve();
    expect([status, distance([...x, ...y, ...z], [1.7e9, 1.7e9 + 600, -1, -1, 0]) < 1e-3]).toEqual(['solved', true]);
    expect(objectives.at(-1)).toBeCloseTo(1.7e9 + 600, 2);
    solver.update({ bounds: { lower: 1.8e9 } });
    expect(distance(solver.solve().x, [1.8e9, 1.8e9 + 600])).toBeLessThan(1e-3);
    solver.dispose();
  });

  it('a second too few is infeasible', () => {
    expect(solveQP({ ...job, bounds: { lower: 1.7e9, upper: 1.7e9 + 599 } }, { factorize }).status).toBe('infeasible');
  });

  it('equations that agree only to their rounding are not', () => {
    const x = [1.7e12 + 0.1, 1.7e12 + 0.7, 1.7e12 + 0.3];
    const A = [
      [0.1, -0.3, 0],
      [0, 0.3, 0.7],
      [0.1, 0, 0.7],
    ];
    const sides = A.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
    expect(
      solveQP({ q: [1, 1, 1], A, lower: sides, upper: sides, bounds: { lower: 1.7e12 } }, { factorize }).status,
    ).toBe('solved');
  });
});

const points = seeded(1).matrix(30, 2);
const signal = seeded(2).vector(300);
it.each([
  [
    'the smallest ball around points',
    (offset) => ({
      variables: { x: 3 },
      terms: [
        { fn: linear({ coefficients: [1, 0, 0] }), of: 'x' },
        {
          fn: secondOrderCone({ dimension: 3 }),
          of: { x: selection({ indices: points.flatMap(() => [0, 1, 2]) }) },
          minus: points.flatMap((point) => [0, point[0] + offset, point[1] + offset]),
        },
      ],
    }),
  ],
  [
    'a filtered signal',
    (offset) => ({
      variables: { x: 300 },
      terms: [
        { fn: squaredL2(), of: 'x', minus: signal.map((entry) => entry + offset) },
        { fn: l1(), of: { x: differences({ shape: [300] }) } },
      ],
    }),
  ],
])('%s is found as quickly at 5e6, and resumed', (_, problemAt) => {
  const [centred, far] = [0, 5e6].map((offset) => minimize(problemAt(offset)));
  expect([far.status, far.objective]).toEqual(['solved', expect.closeTo(centred.objective, 3)]);
  expect(far.x.x[1] - 5e6).toBeCloseTo(centred.x.x[1], 3);
  expect(far.iterations).toBeLessThanOrEqual(2 * centred.iterations);
  expect(minimize(problemAt(5e6), { start: far }).iterations).toBeLessThanOrEqual(far.iterations);
});

describe("a constant in a game's payoffs", () => {
  const costs = [
    [3, -1],
    [-2, 1],
  ];
  const plus = (matrix, sign, constant) => matrix.map((row) => row.map((entry) => sign * entry + constant));
  const EQUILIBRIUM = [3 / 7, 4 / 7, 2 / 7, 5 / 7];

  it.each([
    [1e6, -1e6],
    [1e6, 0],
    [0, 100],
  ])('of %d and %d leaves the equilibrium', (first, second) => {
    const row = { size: 2, set: simplex(), bilinear: { column: plus(costs, 1, first) } };
    const column = { size: 2, set: simplex(), bilinear: { row: plus(transposed(costs), -1, second) } };
    for (const factorize of [undefined, false]) {
      const { x, value } = solveGame({ players: { row, column } }, { factorize });
      expect(distance([...x.row, ...x.column, value - first], [...EQUILIBRIUM, 1 / 7])).toBeLessThan(1e-5);
    }
  });

  it('leaves it in a variational inequality too', () => {
    const matrix = [
      ...plus(costs, 1, 1e6).map((row) => [0, 0, ...row]),
      ...plus(transposed(costs), -1, -1e6).map((row) => [...row, 0, 0]),
    ];
    const set = separableSum({ fn: simplex(), size: 2 }, { fn: simplex(), size: 2 });
    expect(
      distance(solveVI({ size: 4, set, operator: affine({ matrix }) }, { factorize: false }).x, EQUILIBRIUM),
    ).toBeLessThan(1e-5);
  });
});
