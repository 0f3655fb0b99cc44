/** Data of very different sizes in one problem: the small part must be right too. */
import {
  createSolver,
  InputError,
  l1,
  minimize,
  quadratic,
  simplex,
  smooth,
  solveGame,
  solveQP,
  squaredL2,
} from 'saddleform';
import { expect, it } from 'vitest';
import { distance, dot, largest, minus, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';

const I = [
  [1, 0],
  [0, 1],
];

it.each([1e-6, 1e-9])('follows a cost of %d to its far bound, or for ever', (cost) => {
  const problem = { q: [1, -cost], A: I, lower: 0 };
  const { status, x } = solveQP({ ...problem, upper: [1, 1 / cost] });
  expect([status, x[0]]).toEqual(['solved', 0]);
  expect(x[1] * cost).toBeCloseTo(1, 6);
  expect(solveQP(problem).status).toBe('unbounded');
});

it.each([1e-12, 1, 1e12])('solves an LP whose bounds are of size %d', (size) => {
  const A = [[1, 1], [1, 3], ...I];
  const { status, x } = solveQP({
    q: [-1, -2],
    A,
    lower: [-Infinity, -Infinity, 0, 0],
    upper: [4 * size, 6 * size, Infinity, Infinity],
  });
  expect(status).toBe('solved');
  expect(
    distance(
      x.map((entry) => entry / size),
      [3, 1],
    ),
  ).toBeLessThan(1e-5);
});

it.each([1e6, 1e12, 1e15])('is not blinded by a penalty of %d', (penalty) => {
  const A = [
    [1, 1, 1],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const { status, x } = solveQP({ q: [1, 2, penalty], A, lower: [3, 0, 0, 0], upper: [3, 1, Infinity, Infinity] });
  expect(status).toBe('solved');
  expect(distance(x, [1, 2, 0])).toBeLessThan(1e-5);
});

it.each([1e6, 1e13])('finds a median beside an outlier of %d', (outlier) => {
  const data = [1, 2, 3, 4, outlier];
  const { status, x } = minimize({
    variables: { c: 1 },
    terms: [{ fn: l1(), of: { c: data.map(() => [1]) }, minus: data }],
  });
  expect(status).toBe('solved');
  expect(x.c[0]).toBeCloseTo(3, 4);
});

it.each([undefined, false])('takes a gradient that overflows, with factorize: %s', (factorize) => {
  const random = seeded(1);
  const A = random.matrix(100, 20).map((row) => row.map((entry) => 3 * entry));
  const b = A.map(() => -10 * random.uniform());
  const fn = smooth({ gradient: (u, out) => out.set(u.map(Math.exp)) });
  const { status, x } = minimize({ variables: { x: 20 }, terms: [{ fn, of: { x: A }, minus: b }] }, { factorize });
  const slopes = minus(times(A, x.x), b).map(Math.exp);
  expect(status).toBe('solved');
  expect(largest(times(transposed(A), slopes)) / largest(slopes)).toBeLessThan(1e-3);
});

it('follows an update to data that are all zero', () => {
  const random = seeded(2);
  const terms = [
    { fn: squaredL2(), of: { w: random.matrix(8, 120) }, minus: random.vector(8) },
    { fn: l1({ weight: 0.1 }), of: 'w' },
  ];
  const solver = createSolver({ variables: { w: 120 }, terms });
  solver.solve();
  solver.update({ terms: [{ minus: new Float64Array(8) }] });
  const { status, x } = solver.solve();
  solver.dispose();
  expect(status).toBe('solved');
  expect(largest(x.w)).toBeLessThan(1e-6);
});

it('does not start from the state of an infeasible result', () => {
  const problem = {
    P: I,
    q: [0, 0],
    A: [
      [1, 1],
      [1, 1],
    ],
    lower: [1, -Infinity],
  };
  const start = solveQP({ ...problem, upper: [Infinity, 0] });
  expect(start.status).toBe('infeasible');
  expect(solveQP(problem, { start })).toEqual(solveQP(problem));
});

it('takes a relaxation that changes at every iteration', () => {
  const loss = seeded(3).matrix(10, 10);
  const gain = transposed(loss).map((row) => row.map((entry) => -entry));
  const players = {
    a: { size: 10, set: simplex(), bilinear: { b: loss } },
    b: { size: 10, set: simplex(), bilinear: { a: gain } },
  };
  const { status, x } = solveGame({ players }, { relaxation: (n) => (n % 2 ? 0.5 : 1.5), maxIterations: 3000 });
  expect(status).toBe('solved');
  expect(-Math.min(...times(loss, x.b)) - Math.min(...times(gain, x.a))).toBeLessThan(1e-5);
});

it.each([1, 2, 3, 4, 5, 6])('finds an optimum at the origin, where no datum gives x a size (seed %i)', (seed) => {
  const random = seeded(seed);
  const A = random.matrix(6, 4);
  // q lies in the cone of the rows, so it rises along every feasible direction.
  const q = times(
    transposed(A),
    A.map(() => random.uniform()),
  );
  for (const P of [undefined, 1]) {
    const { status, x } = solveQP({ P, q, A, lower: 0 }, { maxIterations: 1000 });
    expect(status).toBe('solved');
    expect(Math.abs(dot(q, x))).toBeLessThan(1e-6);
  }
});

it('refuses a large quadratic that is indefinite, though its 2×2 minors are not', () => {
  const matrix = Array.from({ length: 200 }, (_, i) => Array.from({ length: 200 }, (__, j) => (i === j ? 1 : -0.01)));
  expect(() => minimize({ variables: { x: 200 }, terms: [{ fn: quadratic({ matrix }), of: 'x' }] })).toThrow(
    InputError,
  );
});
