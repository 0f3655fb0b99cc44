/** Programs full of rows that presolve removes. Everything is checked on the program as it was given. */
import { box, createSolver, deserialize, linear, minimize, serialize, solveQP } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { lower } from '../../src/inclusion/lower.js';
import { Binder } from '../../src/problems/frontend.js';
import { qpFrontend } from '../../src/problems/qp.js';
import { reduceRows } from '../../src/strategies/presolve/rows.js';
import { distance, dot, largest, plus, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';

const SEEDS = Array.from({ length: 40 }, (_, k) => k + 1);
const N = 9;

/** Feasible at a whole point, of which the first three coordinates are forced to their lower bounds. */
function clutter(seed, curved) {
  const random = seeded(seed);
  const draw = (entry) => Array.from({ length: N }, (_, j) => entry(j));
  const x = draw(() => random.integer(-4, 4));
  const bounds = {
    lower: draw((j) => x[j] - (j < 4 ? 0 : random.integer(0, 5))),
    upper: draw((j) => x[j] + (j === 3 ? 0 : 5)),
  };
  const problem = {
    P: curved ? 1 : undefined,
    q: draw(() => random.integer(-9, 9)),
    A: [],
    lower: [],
    upper: [],
    bounds,
  };
  const gap = () => [0, 1, 2, Infinity][random.integer(0, 3)];
  const add = (row, below = gap(), above = gap()) => {
    problem.A.push(row);
    problem.lower.push(dot(row, x) - below);
    problem.upper.push(dot(row, x) + above);
  };
  const factor = () => [-2, -1, 0.5, 4][random.integer(0, 3)];
  for (let k = 0; k < 3; k++) {
    const row = draw(() => random.integer(-3, 3));
    const only = random.integer(4, N - 1);
    add(row);
    add(draw((j) => (j < 4 ? random.integer(-1, 1) : -2 * row[j])));
    add(draw((j) => (j === only ? factor() : 0)));
    add(draw((j) => (j === only || j < 4 ? factor() : 0)));
  }
  add(
    draw((j) => (j < 3 ? -1 - j : 0)),
    0,
    Infinity,
  );
  add(
    draw(() => 0),
    1,
    0,
  );
  add(
    draw(() => 1),
    1000,
    Infinity,
  );
  return problem;
}

/** Σ bound·multiplier, each at the side that its sign names. */
const support = ({ lower, upper }, weights) =>
  weights.reduce((sum, weight, i) => sum + (weight && weight * (weight > 0 ? upper : lower)[i]), 0);

function expectOptimal(problem, { status, x, y, z, objective }, tolerance = 1e-11) {
  const { P, q, A, bounds } = problem;
  const rows = times(A, x);
  const outside = (values, { lower, upper }) =>
    Math.max(...values.map((value, i) => Math.max(lower[i] - value, value - upper[i])));
  expect(status).toBe('solved');
  expect(outside(x, bounds)).toBeLessThanOrEqual(0);
  expect(outside(rows, problem)).toBeLessThan(tolerance);
  expect(largest(plus(plus(plus(q, x, P ?? 0), times(transposed(A), y)), z))).toBeLessThan(tolerance);
  expect(Math.abs(support(problem, y) + support(bounds, z) - dot(y, rows) - dot(z, x))).toBeLessThan(tolerance);
  expect(Math.abs(objective - dot(q, x) - ((P ?? 0) * dot(x, x)) / 2)).toBeLessThan(tolerance);
}

it('leaves at most three of fifteen rows', () => {
  const left = SEEDS.map(
    (seed) => reduceRows(lower(qpFrontend(clutter(seed), new Binder()).model, false), true).inclusion.m,
  );
  expect(Math.max(...left)).toBeLessThanOrEqual(3);
});

describe.each([false, true])('with curvature: %s', (curved) => {
  it('gives every row its multiplier, exactly', () => {
    for (const problem of SEEDS.map((seed) => clutter(seed, curved))) {
      const result = solveQP(problem);
      expectOptimal(problem, result);
      expect(result.exact).toBe(true);
    }
  });

  it('does so from splitting alone, and resumes where it stopped', () => {
    const options = { factorize: false, tolerance: 1e-9 };
    for (const problem of SEEDS.slice(0, 15).map((seed) => clutter(seed, curved))) {
      const result = solveQP(problem, options);
      expectOptimal(problem, result, 1e-5);
      for (const start of [deserialize(serialize(result)), { x: result.x, y: result.y }])
        expect(solveQP(problem, { ...options, tolerance: 1e-6, start }).iterations).toBeLessThanOrEqual(2);
    }
  });

  it('follows updates that bring other rows into play', () => {
    const solver = createSolver(clutter(1, curved));
    for (const problem of SEEDS.slice(0, 12).map((seed) => clutter(seed, curved))) {
      solver.update(problem);
      expectOptimal(problem, solver.solve());
      const q = scaled(-1, problem.q);
      solver.update({ q });
      expectOptimal({ ...problem, q }, solver.solve());
    }
    solver.dispose();
  });
});

it('gives a certificate in terms of the rows as they were', () => {
  for (const problem of SEEDS.map((seed) => clutter(seed))) {
    const { q, A, lower, upper, bounds } = problem;
    const cut = {
      ...problem,
      A: [...A, q],
      lower: [...lower, -Infinity],
      upper: [...upper, solveQP(problem).objective - 0.5],
    };
    const { status, certificate } = solveQP(cut);
    const { y, z } = certificate;
    expect(status).toBe('infeasible');
    expect(largest(plus(times(transposed(cut.A), y), z))).toBeLessThan(1e-6 * largest(y));
    expect(support(cut, y) + support(bounds, z)).toBeLessThan(0);
  }
});

it('works across terms and variables, and keeps their multipliers by name', () => {
  const { status, x, v, objective } = minimize({
    variables: { a: 1, b: 2 },
    terms: [
      { fn: linear({ coefficients: [-1, -3] }), of: 'b' },
      { fn: box({ lower: 2, upper: 2 }), of: 'a', name: 'fixed' },
      { fn: box({ upper: 0 }), of: { a: [[1]], b: [[1, 1]] }, minus: [9], name: 'loose' },
      { fn: box({ lower: -1 }), of: { b: [[-2, -2]] }, minus: [-9], name: 'tight' },
      { fn: box({ upper: 0 }), of: { a: [[-1]], b: [[0, 2]] }, name: 'cap' },
    ],
  });
  expect([status, objective]).toEqual(['solved', -7]);
  expect(distance([...x.b, ...v.fixed, ...v.loose, ...v.tight, ...v.cap], [4, 1, 1, 0, -0.5, 1])).toBeLessThan(1e-12);
});

it.each([
  [
    'decimals that add up only to rounding',
    { q: [0, 0, 1], A: [[0.1, 0.2, 1]], upper: 0.3, bounds: { lower: [1, 1, 0], upper: [1, 1, 5] } },
    [1, 1, 0],
  ],
  [
    'noise beside a fixed variable',
    { q: [0, -1], A: [[1, Math.cos(Math.PI / 2)]], upper: 7, bounds: { lower: [7, 0], upper: [7, 10] } },
    [7, 10],
  ],
  [
    'a bound of a third',
    {
      q: [-4, -1],
      A: [
        [3, 0],
        [147, 1],
      ],
      upper: [1, 50],
      bounds: { upper: [null, 1], lower: 0 },
    },
    [1 / 3, 1],
  ],
])('is not misled by %s', (_, problem, x) => {
  expect([...solveQP(problem).x]).toEqual(x);
});

describe.each([undefined, false])('a prohibitive cost, with factorize: %s', (factorize) => {
  const problem = (need) => ({
    q: [1, 2, 1e12],
    A: [[1, 1, 1]],
    lower: need,
    bounds: { lower: 0, upper: [1, 2, null] },
  });

  it('is avoided where it can be', () => {
    const { x, z } = solveQP(problem(2.5), { factorize });
    expect(distance([...x, z[0], z[2] / 1e12], [1, 1.5, 0, 1, -1])).toBeLessThan(1e-5);
  });

  it('is paid where it must be', () => {
    const { status, x } = solveQP(problem(4), { factorize });
    expect([status, distance(x, [1, 2, 1]) < 1e-5]).toEqual(['solved', true]);
  });

  it('is paid where that saves more', () => {
    const rows = {
      q: [1, 1e7],
      A: [
        [1e-8, 1],
        [1, 1],
      ],
      lower: [1, 2],
      bounds: { lower: 0 },
    };
    expect(solveQP(rows, { factorize }).objective / 1e7).toBeCloseTo(1, 5);
  });
});
