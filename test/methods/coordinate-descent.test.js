/** Every answer is held to the optimality conditions, computed here. */
import {
  box,
  createSolver,
  elasticNet,
  huber,
  l1,
  linear,
  logistic,
  minimize,
  nonnegative,
  pinball,
  point,
  quadratic,
  sparse,
  squaredL2,
} from 'saddleform';
import { describe, expect, it } from 'vitest';
import { dot, largest, minus, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';

/** Columns that each follow the one before, with this correlation. */
function design(random, m, n, correlation) {
  return Array.from({ length: m }, () => {
    let last = random.normal();
    return random.vector(n).map((fresh) => (last = correlation * last + Math.sqrt(1 - correlation ** 2) * fresh));
  });
}

function data(seed, m, n, correlation) {
  const random = seeded(seed);
  const X = design(random, m, n, correlation);
  const w = random.vector(n).map((entry, j) => (j % 12 ? 0 : entry));
  return { random, X, y: times(X, w).map((entry) => entry + random.normal()) };
}

const LOSSES = {
  squares: [squaredL2(), (r) => r],
  Huber: [huber({ threshold: 1 }), (r) => Math.max(-1, Math.min(1, r))],
  logistic: [logistic(), (r) => -1 / (1 + Math.exp(r))],
};

/** Each with the least and the greatest of its slopes at x. */
const kinked = (left, right) => (x) => [x > 0 ? right : left, x < 0 ? left : right];
const PENALTIES = {
  L1: [l1({ weight: 4 }), kinked(-4, 4)],
  pinball: [pinball({ quantile: 0.25, weight: 8 }), kinked(-6, 2)],
  'elastic net': [elasticNet({ l1: 3, l2: 2 }), (x) => kinked(-3, 3)(x).map((slope) => slope + 2 * x)],
  box: [box({ lower: -0.02, upper: 0.03 }), (x) => [x === -0.02 ? -Infinity : 0, x === 0.03 ? Infinity : 0]],
};

/** How far the gradient is from being balanced by the penalty. */
const imbalance = (gradient, w, slopesAt) =>
  largest(
    gradient.map((entry, j) => {
      const [least, most] = slopesAt(w[j]);
      return Math.max(0, least + entry, -entry - most);
    }),
  );

const fit = (X, y, loss, ...others) => ({
  variables: { w: X.parameters?.shape[1] ?? X[0].length },
  terms: [{ fn: loss, of: { w: X }, minus: y }, ...others.map((fn) => (fn.fn ? fn : { fn, of: 'w' }))],
});
const gradientOf = (X, y, slope, w) => times(transposed(X), minus(times(X, w), y).map(slope));

function expectDescent({ status, exact, plan, iterations }, most = 40) {
  expect([status, exact, plan.method]).toEqual(['solved', true, 'coordinate-descent']);
  expect(iterations).toBeLessThanOrEqual(most);
}

describe.each([
  ['tall', 500, 120],
  ['wide', 120, 500],
])('on %s data', (_, m, n) => {
  const { X, y } = data(m, m, n, 0.7);
  const cases = Object.keys(LOSSES).flatMap((loss) => Object.keys(PENALTIES).map((penalty) => [loss, penalty]));
  it.each(cases)('fits %s with %s to rounding', (loss, penalty) => {
    const [[fn, slope], [g, slopesAt]] = [LOSSES[loss], PENALTIES[penalty]];
    const result = minimize(fit(X, y, fn, g));
    expectDescent(result);
    expect(imbalance(gradientOf(X, y, slope, result.x.w), result.x.w, slopesAt)).toBeLessThan(1e-10);
  });
});

it('unmixes overlapping peaks, whose columns are nearly dependent', () => {
  const random = seeded(2);
  const X = Array.from({ length: 600 }, (_, i) =>
    Array.from({ length: 150 }, (_, j) => Math.exp(-(((i / 4 - j) / 5) ** 2))),
  );
  const y = X.map((row) => 3 * row[30] + row[70] + 2 * row[75] + 0.05 * random.normal());
  const result = minimize(fit(X, y, squaredL2(), nonnegative()));
  expectDescent(result, 100);
  const gradient = gradientOf(X, y, (r) => r, result.x.w);
  expect(imbalance(gradient, result.x.w, kinked(-Infinity, 0))).toBeLessThan(1e-11);
});

it('takes repeated and empty columns, and more free variables than rows', () => {
  const { X, y } = data(3, 80, 700, 0.3);
  for (const row of X) [row[1], row[2]] = [row[0], 0];
  const { status, x } = minimize(fit(X, y, squaredL2(), l1({ weight: 0.01 })));
  expect(status).toBe('solved');
  expect(
    imbalance(
      gradientOf(X, y, (r) => r, x.w),
      x.w,
      kinked(-0.01, 0.01),
    ),
  ).toBeLessThan(1e-9);
});

it('gives a sparse matrix the answer of the same one in full', () => {
  const { X, y, random } = data(4, 400, 400, 0);
  const entries = { rows: [], cols: [], values: [] };
  const thinned = X.map((row, i) =>
    row.map((entry, j) => {
      if (random.uniform() > 0.2) return 0;
      for (const [list, item] of Object.values(entries).map((list, k) => [list, [i, j, entry][k]])) list.push(item);
      return entry;
    }),
  );
  const [full, compressed] = [thinned, sparse({ shape: [400, 400], ...entries })].map((matrix) =>
    minimize(fit(matrix, y, logistic(), l1())),
  );
  expectDescent(compressed);
  expect(largest(minus(full.x.w, compressed.x.w))).toBeLessThan(1e-11);
});

it('solves the dual of a kernel machine, with its equation', () => {
  const random = seeded(5);
  const points = random.matrix(300, 3);
  const labels = points.map(([a, b]) => Math.sign(a * b + 0.2 * random.normal()));
  const Q = points.map((p, i) =>
    points.map((q, j) => labels[i] * labels[j] * Math.exp(-dot(minus(p, q), minus(p, q)) / 4)),
  );
  const result = minimize({
    variables: { a: 300 },
    terms: [
      { fn: quadratic({ matrix: Q, coefficients: -1 }), of: 'a' },
      { fn: box({ lower: 0, upper: 5 }), of: 'a' },
      { fn: point(), of: { a: [labels] }, name: 'balance' },
    ],
  });
  expectDescent(result);
  const { a } = result.x;
  const gradient = times(Q, a).map((entry, j) => entry - 1 + labels[j] * result.v.balance[0]);
  expect(Math.abs(dot(labels, a))).toBeLessThan(1e-11);
  expect(imbalance(gradient, a, (x) => [x ? 0 : -Infinity, x === 5 ? Infinity : 0])).toBeLessThan(1e-10);
});

it('follows a path of weights, and then new targets and a new matrix', () => {
  let { X, y } = data(6, 150, 500, 0.8);
  const solver = createSolver(fit(X, y, squaredL2(), l1()));
  const expectOptimal = (weight, most) => {
    const result = solver.solve();
    expectDescent(result, most);
    const gradient = gradientOf(X, y, (r) => r, result.x.w);
    expect(imbalance(gradient, result.x.w, kinked(-weight, weight))).toBeLessThan(1e-10);
  };
  for (let weight = 256; weight >= 1; weight /= 2) {
    solver.update({ terms: { 1: { fn: l1({ weight }) } } });
    expectOptimal(weight, 12);
  }
  y = y.map((entry, i) => entry + (i % 2));
  solver.update({ terms: { 0: { minus: y } } });
  expectOptimal(1);
  ({ X } = data(7, 150, 500, 0.2));
  solver.update({ terms: { 0: { of: { w: X } } } });
  expectOptimal(1);
  solver.dispose();
});

it('ends at the same point when it is stepped one iteration at a time', () => {
  const { X, y } = data(8, 300, 300, 0.9);
  const problem = fit(X, y, logistic(), l1());
  const solver = createSolver(problem);
  let result = solver.step();
  while (result.status === 'iteration-limit') result = solver.step();
  solver.dispose();
  expect(result.x.w).toEqual(minimize(problem).x.w);
});

it('leaves problems without a solution to the methods that can prove it', () => {
  const { X, y } = data(9, 300, 200, 0.5);
  const budget = { fn: point({ at: -1 }), of: { w: [X[0].map(() => 1)] } };
  expect(minimize(fit(X, y, squaredL2(), nonnegative(), budget)).status).toBe('infeasible');
  for (const row of X) row[0] = 0;
  expect(minimize(fit(X, y, squaredL2(), nonnegative(), linear({ coefficients: -1 }))).status).toBe('unbounded');
});
