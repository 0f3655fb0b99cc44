import * as saddleform from 'saddleform';
import { describe, expect, it } from 'vitest';
import { dot, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { describeWithData } from '../shared.js';
import { exactFit, powers, range, worstError } from './exact.js';

const { createSolver, leastSquares, linearMap, minimize, solveQP, sparse, squaredL2, transpose } = saddleform;

const problemOf = (X, y) => ({ variables: { w: X[0].length }, terms: [{ fn: squaredL2(), of: { w: X }, minus: y }] });
const fit = (X, y, options) => minimize(problemOf(X, y), options);

function expectFit(result, right, error, w = result.x.w) {
  expect(result).toMatchObject({ status: 'solved', exact: true, plan: { method: 'newton' } });
  expect(worstError(w, right.w)).toBeLessThan(error);
  expect(Math.abs(result.objective / right.objective - 1)).toBeLessThan(1e-9);
}

/** U·diag(σ)·V with U random, V a reflection and σ falling from 1 to 1/condition, in columns of random units. */
function illConditioned({ matrix, normal, uniform }, rows, cols, condition) {
  const axis = range(cols, () => 0.5 + uniform());
  const V = range(cols, (j) =>
    range(cols, (k) => ((j === k) - (2 * axis[j] * axis[k]) / dot(axis, axis)) * condition ** (-k / (cols - 1))),
  );
  const units = range(cols, () => 10 ** (4 * normal()));
  return matrix(rows, cols).map((u) => V.map((v, j) => dot(u, v) * units[j]));
}

describe('least squares on raw columns', () => {
  it('fits a parabola through five years exactly', () => {
    const result = fit(powers([2020, 2021, 2022, 2023, 2024], 2), [4, 1, 0, 1, 4]);
    expect(result.status).toBe('solved');
    expect([...result.x.w]).toEqual([2022 ** 2, -4044, 1]);
  });

  it.each([
    ['a line in Unix times', range(600, (i) => 1.7e9 + i), 1],
    ['a line in milliseconds', range(50, (i) => 1.7e12 + 7 * i), 1],
    ['a parabola over a day of Unix times', range(100, (i) => 1.7e9 + 864 * i), 2],
    ['a quartic in years', range(60, (i) => 1960 + i), 4],
  ])('fits %s', (_, points, degree) => {
    const X = powers(points, degree);
    const y = seeded(degree).vector(X.length);
    expectFit(fit(X, y), exactFit(X, y), 1e-8);
  });

  it.each([1e2, 1e5, 1e8, 1e11, 1e12])('matches exact arithmetic at a condition number of %d', (condition) => {
    for (let seed = 1; seed <= 15; seed++) {
      const random = seeded(seed);
      const cols = random.integer(2, 9);
      const X = illConditioned(random, cols + random.integer(3, 120), cols, condition);
      const scale = 10 ** (5 * random.normal());
      const y = random.vector(X.length).map((entry) => entry * scale);
      expectFit(fit(X, y), exactFit(X, y), 1e-7);
    }
  });

  it.each([1e13, 1e14, 1e15, 1e17])('is right or says so at a condition number of %d', (condition) => {
    for (let seed = 1; seed <= 10; seed++) {
      const random = seeded(seed);
      const X = illConditioned(random, 40, 7, condition);
      const y = random.vector(40);
      const result = fit(X, y);
      if (result.status === 'solved') expectFit(result, exactFit(X, y), 1e-5);
      else expect(result.status).toBe('stalled');
    }
  });

  it('stalls on a trend that is lost in the rounding of its times', () => {
    const X = powers(
      range(100, (i) => 1.7e15 + i),
      1,
    );
    expect(fit(X, range(100)).status).toBe('stalled');
  });

  it('gives one answer however the problem is written', () => {
    const random = seeded(3);
    const X = illConditioned(random, 30, 5, 1e9);
    const y = random.vector(30);
    const right = exactFit(X, y);
    const solve = (terms, variables = { w: 5 }) => minimize({ variables, terms });
    expectFit(solve([{ fn: leastSquares({ matrix: X, target: y }), of: 'w' }]), right, 1e-9);
    expectFit(solve([{ fn: squaredL2(), of: { w: transpose(transposed(X)) }, minus: y }]), right, 1e-9);
    expectFit(solve(X.map((row, i) => ({ fn: squaredL2(), of: { w: [row] }, minus: y[i] }))), right, 1e-9);
    const entries = { rows: range(150, (k) => Math.floor(k / 5)), cols: range(150, (k) => k % 5), values: X.flat() };
    expectFit(solve([{ fn: squaredL2(), of: { w: sparse({ shape: [30, 5], ...entries }) }, minus: y }]), right, 1e-9);
    const of = { a: X.map((row) => row.slice(0, 2)), b: X.map((row) => row.slice(2)) };
    const split = solve([{ fn: squaredL2(), of, minus: y }], { a: 2, b: 3 });
    expectFit(split, right, 1e-9, [...split.x.a, ...split.x.b]);
  });

  it('takes weights and a ridge', () => {
    const random = seeded(4);
    const X = powers(
      range(40, (i) => 1980 + i),
      3,
    );
    const y = random.vector(40);
    const roots = range(40, () => 2 ** random.integer(-8, 8));
    const ridge = [0, 2 ** -20, 2 ** -4, 2];
    const terms = [
      { fn: squaredL2({ weight: roots.map((root) => root ** 2) }), of: { w: X }, minus: y },
      { fn: squaredL2({ weight: ridge.map((root) => root ** 2) }), of: 'w' },
    ];
    const rows = X.map((row, i) => row.map((entry) => entry * roots[i]));
    const right = exactFit(
      [...rows, ...ridge.map((root, j) => range(4, (k) => root * (j === k)))],
      [...y.map((entry, i) => entry * roots[i]), 0, 0, 0, 0],
    );
    expectFit(minimize({ variables: { w: 4 }, terms }), right, 1e-10);
  });

  it('keeps its factor when only the targets change', () => {
    const random = seeded(5);
    const X = illConditioned(random, 30, 4, 1e8);
    const solver = createSolver(problemOf(X, random.vector(30)));
    for (let round = 0; round < 3; round++) {
      const y = random.vector(30);
      solver.update({ terms: { 0: { minus: y } } });
      const result = solver.solve();
      expectFit(result, exactFit(X, y), 1e-9);
      expect(result.plan.factorizations).toBeLessThanOrEqual(1);
    }
    solver.dispose();
  });

  it('forgets a start that is far away', () => {
    const random = seeded(6);
    const [X, y] = [random.matrix(20, 3), random.vector(20)];
    expectFit(fit(X, y, { start: { x: { w: [1e30, -1e25, 1e10] } } }), exactFit(X, y), 1e-13);
  });
});

describe('dependent columns', () => {
  const random = seeded(7);
  const y = random.vector(60);
  const base = range(60, (i) => [1, +(i % 3 === 0), +(i % 3 === 1), random.normal()]);
  const years = base.map((row, i) => [...row, 1960 + i, (1960 + i) ** 2, (1960 + i) ** 3]);

  it.each([
    ['a repeated column', base, (row) => row[3]],
    ['a column of zeros', base, () => 0],
    ['dummy variables beside an intercept', base, (row) => 1 - row[1] - row[2]],
    ['the same beside a cubic in years', years, (row) => 1 - row[1] - row[2]],
    ['a column in other units, up to rounding', base, (row) => 1.8 * row[3] + 32],
  ])('solves with %s', (_, X, further) => {
    const wider = X.map((row) => [further(row), ...row]);
    const { status, x, objective } = fit(wider, y);
    const residuals = wider.map((row, i) => dot(row, x.w) - y[i]);
    expect(status).toBe('solved');
    expect(objective).toBeCloseTo(exactFit(X, y).objective, 9);
    expect(dot(residuals, residuals) / 2).toBeCloseTo(objective, 6);
  });

  it.each([
    [3, 8],
    [40, 900],
  ])('interpolates with %d rows and %d columns', (rows, cols) => {
    const X = random.matrix(rows, cols);
    const { status, x } = fit(X, y.slice(0, rows));
    expect(status).toBe('solved');
    X.forEach((row, i) => expect(dot(row, x.w)).toBeCloseTo(y[i], 9));
  });
});

describe('large problems', () => {
  it('smooths a long series with a sparse factor', () => {
    const size = 5000;
    const planted = range(size, (i) => Math.round(100 * Math.sin(i / 300)));
    const D = saddleform.compose(
      saddleform.differences({ shape: [size - 1] }),
      saddleform.differences({ shape: [size] }),
    );
    const pull = saddleform.applyMap(transpose(D), saddleform.applyMap(D, planted));
    const terms = [
      { fn: squaredL2(), of: 'w', minus: planted.map((entry, i) => entry + 1e6 * pull[i]) },
      { fn: squaredL2({ weight: 1e6 }), of: { w: D } },
    ];
    const { status, plan, x } = minimize({ variables: { w: size }, terms });
    expect([status, plan.method, plan.coupling]).toEqual(['solved', 'newton', 'factorized']);
    planted.forEach((entry, i) => expect(x.w[i]).toBeCloseTo(entry, 5));
  });

  it('moves to a factor when the diagonal proves slow', () => {
    const { integer, normal } = seeded(10);
    const rows = range(8 * 700, (k) => k >> 3);
    const values = rows.map((i) => normal() * 10 ** (i % 3));
    const X = sparse({ shape: [700, 800], rows, cols: rows.map(() => integer(0, 799)), values });
    // At the solution the residuals are −pull, which the ridge balances.
    const pull = range(700, (i) => normal() / 10 ** (i % 3));
    const planted = saddleform.applyMap(transpose(X), pull);
    const minus = saddleform.applyMap(X, planted).map((entry, i) => entry + 1e-3 * pull[i]);
    const terms = [
      { fn: squaredL2(), of: { w: X }, minus },
      { fn: squaredL2({ weight: 1e-3 }), of: 'w' },
    ];
    const { status, plan, iterations, x } = minimize({ variables: { w: 800 }, terms });
    expect([status, plan.method, plan.factorizations]).toEqual(['solved', 'newton', 1]);
    expect(iterations).toBeGreaterThan(25);
    expect(iterations).toBeLessThan(500);
    planted.forEach((entry, j) => expect(x.w[j]).toBeCloseTo(entry, 6));
  });

  it('needs only products with a map that has no entries', () => {
    const random = seeded(8);
    const [X, y] = [random.matrix(50, 12), random.vector(50)];
    const columns = transposed(X);
    const w = linearMap({
      shape: [50, 12],
      apply: (u, out) => out.set(times(X, u)),
      adjoint: (u, out) => out.set(times(columns, u)),
    });
    const result = minimize({ variables: { w: 12 }, terms: [{ fn: squaredL2(), of: { w }, minus: y }] });
    expect([result.status, result.plan.method]).toEqual(['solved', 'newton']);
    exactFit(X, y).w.forEach((entry, j) => expect(result.x.w[j]).toBeCloseTo(entry, 5));
  });

  it('factorises across several blocks and slices', () => {
    const random = seeded(9);
    const planted = range(110, () => random.integer(1, 9));
    for (const offset of [0, 1e7]) {
      const X = range(3000, () => range(110, () => offset + random.integer(-9, 9)));
      const { status, x } = fit(X, times(X, planted));
      expect(status).toBe('solved');
      expect(worstError(x.w, planted)).toBeLessThan(1e-10);
    }
  });
});

describe('a QP with no rows', () => {
  it("solves with Hilbert's matrix of order 8", () => {
    const P = range(8, (i) => range(8, (j) => 360360 / (i + j + 1)));
    const planted = range(8, (j) => j + 1);
    const { status, x } = solveQP({ P, q: times(P, planted).map((entry) => -entry) });
    expect(status).toBe('solved');
    expect(worstError(x, planted)).toBeLessThan(1e-13);
  });

  it('tells a singular P with a minimum from one without', () => {
    const P = range(2, () => [1, 1]);
    expect(solveQP({ P, q: [-2, -2] })).toMatchObject({ status: 'solved', objective: expect.closeTo(-2, 12) });
    expect(solveQP({ P, q: [-2, -1] }).status).toBe('unbounded');
  });
});

describeWithData('../workloads.mjs', "NIST's certified fits", () => {
  it.each(['longley', 'filip', 'wampler4'])('%s', async (name) => {
    const { default: workloads } = await import(new URL('../../../shared/workloads.mjs', import.meta.url).href);
    const { problem, data } = workloads(saddleform)[name](1);
    expectFit(minimize(problem), exactFit(data.X, data.y), 1e-11);
  });
});
