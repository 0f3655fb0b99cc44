import { describe, expect, it } from 'vitest';
import {
  affine,
  box,
  createSolver,
  l1,
  l2Ball,
  minimize,
  minimizeAsync,
  solveAsync,
  nonnegative,
  point,
  resolvent,
  solve,
  solveQP,
  squaredL2,
} from 'saddleform';
import { distance, dot, largest, minus, plus, scaled, times, transposed } from '../algebra.js';
import { solveInSteps } from '../certificates/steps.js';
import { seeded } from '../random.js';

/** Gaussian elimination, for a positive definite matrix. */
function divide(matrix, b) {
  const rows = matrix.map((row, i) => [...row, b[i]]);
  rows.forEach((_, k) => rows.forEach((row, i) => i !== k && (rows[i] = plus(row, rows[k], -row[k] / rows[k][k]))));
  return rows.map((row, i) => row.at(-1) / row[i]);
}

/** The projection of `from` on {Ax = b}, with x ≥ 0 if `signed`: Newton's method on the multipliers. */
function project(A, b, from, signed) {
  let y = b.map(() => 0);
  for (let round = 0; round < 100; round++) {
    const free = plus(from, times(transposed(A), y));
    const x = signed ? free.map((entry) => Math.max(entry, 0)) : free;
    const residual = minus(b, times(A, x));
    if (largest(residual) < 1e-11) return x;
    const active = A.map((row) => row.map((entry, j) => (signed && free[j] < 0 ? 0 : entry)));
    y = plus(
      y,
      divide(
        active.map((row) => times(active, row)),
        residual,
      ),
    );
  }
  throw new Error('the reference did not converge');
}

function polyhedron(m, n, seed) {
  const random = seeded(seed);
  const A = random.matrix(m, n);
  const b = times(A, random.vector(n).map(Math.abs));
  const from = random.vector(n);
  const terms = [
    { fn: nonnegative(), of: 'x' },
    { fn: point(), of: { x: A }, minus: b },
  ];
  return {
    problem: { variables: { x: n }, terms },
    start: { x: { x: from } },
    answer: project(A, b, from, true),
    A,
    b,
  };
}

function expectSolved(result, found, answer, { cap = 5000, size = largest(answer) } = {}) {
  expect(result.status).toBe('solved');
  expect(distance(found, answer)).toBeLessThan(1e-6 * Math.max(1, size));
  expect(result.iterations).toBeLessThanOrEqual(cap);
}

describe.each(['x', 'state'])("nearest: '%s'", (nearest) => {
  it.each([true, false])('projects on {x ≥ 0, Ax = b} with factorize: %s', (factorize) => {
    const { problem, start, answer } = polyhedron(100, 300, 1);
    const result = minimize(problem, { nearest, start, factorize });
    expectSolved(result, result.x.x, answer);
    expect(distance(result.x.x, answer)).toBeLessThan(1e-6);
  });

  it.each([1e-6, 1, 1e6])('picks from the optimal face of an LP whose cost is scaled by %d', (cost) => {
    // The cost is a combination of the rows plus a charge on the first ten variables, which are then 0.
    const { A, start } = polyhedron(15, 60, 2);
    const b = times(
      A,
      start.x.x.map((entry, j) => (j < 10 ? 0 : Math.abs(entry))),
    );
    const q = times(transposed(A), seeded(3).vector(15)).map(
      (entry, j) => cost * (entry + (j < 10 ? 0.1 * (j + 1) : 0)),
    );
    const bounds = q.map((_, j) => q.map((_, k) => +(j === k)));
    const result = solveQP(
      { q, A: [...A, ...bounds], lower: [...b, ...q.map(() => 0)], upper: [...b, ...q.map(() => Infinity)] },
      { nearest, start: { x: start.x.x } },
    );
    const rest = project(
      A.map((row) => row.slice(10)),
      b,
      start.x.x.slice(10),
      true,
    );
    expectSolved(result, result.x, [...Array(10).fill(0), ...rest]);
  });

  it.each([1e-3, 1, 1e3])('finds the least-squares fit of least norm for data of size %d', (size) => {
    const random = seeded(4);
    const [U, V, y] = [
      random.matrix(40, 8).map((row) => scaled(size, row)),
      random.matrix(8, 25),
      scaled(size, random.vector(40)),
    ];
    const X = U.map((row) => times(transposed(V), row));
    const columns = transposed(U);
    const fit = divide(
      columns.map((column) => times(columns, column)),
      times(columns, y),
    );
    const result = minimize(
      { variables: { w: 25 }, terms: [{ fn: squaredL2(), of: { w: X }, minus: y }] },
      { nearest },
    );
    expectSolved(result, result.x.w, project(V, fit, Array(25).fill(0), false), {
      // The residuals of the fit are part of the state.
      size: nearest === 'state' ? size : 1,
    });
  });

  it('shares the weight of duplicated columns in a lasso', () => {
    const random = seeded(5);
    const [X, y, from] = [random.matrix(30, 10), random.vector(30), random.vector(20).map((entry) => 0.1 * entry)];
    const lasso = (matrix, options) =>
      minimize(
        {
          variables: { w: matrix[0].length },
          terms: [
            { fn: squaredL2(), of: { w: matrix }, minus: y },
            { fn: l1({ weight: 2 }), of: 'w' },
          ],
        },
        options,
      );
    const { w } = lasso(X, { tolerance: 1e-11 }).x;
    const first = Array.from(w, (total, j) =>
      Math.min(Math.max((total + from[j] - from[10 + j]) / 2, Math.min(total, 0)), Math.max(total, 0)),
    );
    const result = lasso(
      X.map((row) => [...row, ...row]),
      { nearest, start: { x: { w: from } } },
    );
    expectSolved(result, result.x.w, [...first, ...minus(w, first)]);
  });

  it.each([true, false])('keeps the part of the start in the kernel of a skew operator, factorize: %s', (factorize) => {
    const random = seeded(6);
    const [B, C, from, known] = [random.matrix(3, 9), random.matrix(3, 9), random.vector(9), random.vector(9)];
    const matrix = transposed(B).map((b, i) =>
      transposed(C).map((c, j) => dot(b, c) - dot(transposed(C)[i], transposed(B)[j])),
    );
    const variables = { u: { size: 9, lipschitz: affine({ matrix }), rhs: times(matrix, known) } };
    const result = solve({ variables }, { nearest, factorize, start: { x: { u: from } } });
    expectSolved(result, result.x.u, project([...B, ...C], times([...B, ...C], known), from, false), {
      cap: factorize ? 500 : 50_000,
    });
  });

  it('projects on a curved set, and on a set of the user’s', () => {
    const clip = resolvent({ apply: (u, _, out) => u.forEach((entry, j) => (out[j] = Math.min(entry, 0.6))) });
    const result = solve(
      { variables: { u: { size: 2, monotone: clip } }, couplings: { ball: { size: 2, of: 'u', monotone: l2Ball() } } },
      { nearest, start: { x: { u: [3, -0.5] }, y: { ball: [3, -0.5] } } },
    );
    expectSolved(result, result.x.u, [0.6, -0.5]);
    const round = minimize(
      { variables: { u: 2 }, terms: [{ fn: l2Ball(), of: 'u' }] },
      { nearest, start: { x: { u: [3, 4] } } },
    );
    expectSolved(round, round.x.u, [0.6, 0.8]);
    const corner = solveQP(
      {
        q: [0, 0],
        A: [
          [1, 0],
          [0, 1],
          [1, 1],
        ],
        lower: [1, 2, 0],
      },
      { nearest },
    );
    expectSolved(corner, corner.x, [1, 2]);
  });

  it('works asynchronously, with a resolvent that answers late', async () => {
    const apply = async (u, _, out) => {
      await new Promise((resolve) => setImmediate(resolve));
      u.forEach((entry, j) => (out[j] = Math.max(entry, 0)));
    };
    const { A, b, start, answer, problem } = polyhedron(2, 5, 9);
    const variables = { x: { size: 5, monotone: resolvent({ apply }) } };
    const couplings = { rows: { size: 2, of: { x: A }, minus: b, monotone: point() } };
    const late = await solveAsync({ variables, couplings }, { nearest, start });
    expectSolved(late, late.x.x, answer, { cap: 50_000 });
    expect((await minimizeAsync(problem, { nearest, start })).x).toEqual(minimize(problem, { nearest, start }).x);
  });

  it('works with a singular matrix in a monotone slot', () => {
    const monotone = affine({
      matrix: [
        [1, 1],
        [1, 1],
      ],
      offset: -2,
    });
    const result = solve({ variables: { u: { size: 2, monotone } } }, { nearest, start: { x: { u: [3, 0] } } });
    expectSolved(result, result.x.u, [2.5, -0.5]);
  });

  it('works under a schedule', () => {
    const { start, answer, problem } = polyhedron(2, 5, 9);
    const result = minimize(problem, { nearest, start, schedule: { window: 0, select: () => ['x', 'terms[1]'] } });
    expectSolved(result, result.x.x, answer, { cap: 50_000 });
  });

  it('gives the usual statuses', () => {
    expect(
      solveQP(
        {
          q: [0, 0],
          A: [
            [1, 1],
            [1, 1],
          ],
          lower: [3, 0],
          upper: [4, 2],
        },
        { nearest },
      ).status,
    ).toBe('infeasible');
    expect(solveQP({ q: [-1, 0], A: [[1, 1]], upper: [2] }, { nearest }).status).toBe('unbounded');
  });

  it('counts, limits and reports all stages, however the run is cut', () => {
    const { problem, start } = polyhedron(10, 30, 7);
    const seen = [];
    const whole = minimize(problem, { nearest, start, onProgress: ({ iteration }) => seen.push(iteration) });
    expect(seen.at(-1)).toBe(whole.iterations);
    expect(seen).toEqual([...new Set(seen)].sort((a, b) => a - b));
    const maxIterations = whole.iterations - 5;
    expect(minimize(problem, { nearest, start, maxIterations })).toMatchObject({
      status: 'iteration-limit',
      iterations: maxIterations,
    });
    const result = solveInSteps(problem, { nearest, start }, 7);
    expect([result.x, result.iterations]).toEqual([whole.x, whole.iterations]);
  });

  it('keeps its start across an update', () => {
    const { problem, start, A, b } = polyhedron(10, 30, 8);
    const solver = createSolver(problem, { nearest, start });
    solver.solve();
    solver.update({ terms: { 1: { minus: scaled(2, b) } } });
    const result = solver.solve();
    solver.dispose();
    expectSolved(result, result.x.x, project(A, scaled(2, b), start.x.x, true));
  });
});

describe("nearest: 'state'", () => {
  const flat = ({ x, y, z, v }) =>
    [x, y, z, v].flatMap((blocks) => Object.values(blocks).flatMap((block) => [...block]));

  // x₀ + x₁ = y₀ + z₀ with y₀ in [0, 4] and z₀ in [−1, 1]; and x₂ = 1 twice, so that only the sum of two multipliers is set.
  const problem = {
    variables: { x: { size: 3, rhs: [0, 0, 3] } },
    couplings: {
      range: {
        size: 1,
        of: { x: [[1, 1, 0]] },
        monotone: box({ lower: 0, upper: 4 }),
        parallel: { monotone: box({ lower: -1, upper: 1 }) },
      },
      twice: {
        size: 2,
        of: {
          x: [
            [0, 0, 1],
            [0, 0, 1],
          ],
        },
        minus: [1, 1],
        monotone: point(),
      },
    },
  };
  const start = { x: { x: [1, 2, 0] }, y: { range: [1] }, z: { range: [0] }, v: { twice: [2, 0] } };
  const answer = [0.5, 1.5, 1, 1.5, 0, 0, 0.5, 0, 0, 0, 2.5, 0.5];

  it('counts y, z and multipliers that are not unique', () => {
    const result = solve(problem, { nearest: 'state', start });
    expectSolved(result, flat(result.state), answer);
  });

  it('reaches the limit of Algorithm 2', () => {
    const plain = solve(problem, { method: 'plain', nearest: 'state', start, tolerance: 0, maxIterations: 50_000 });
    expect(distance(flat(plain.state), flat(solve(problem, { nearest: 'state', start }).state))).toBeLessThan(1e-2);
  });
});
