import * as saddleform from 'saddleform';
import { describe, expect, it } from 'vitest';
import { dot, largest, plus, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { objectiveOf, plant, problemOf } from './planted.js';

const { box, createSolver, l1, minimize, simplex, solveGame, solveQP, squaredL2 } = saddleform;
const range = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const unit = (size, j) => range(size, (k) => +(k === j));

function exact(result) {
  expect([result.status, result.exact]).toEqual(['solved', true]);
  return result;
}

function assign(costs) {
  const n = costs.length;
  const A = range(2 * n, (i) => range(n * n, (k) => +(i < n ? Math.floor(k / n) === i : k % n === i - n)));
  return exact(solveQP({ q: costs.flat(), A, lower: 1, upper: 1, bounds: { lower: 0 } }));
}

/** The least total cost, over all permutations. */
const cheapest = ([row, ...rest], free = row.map((_, j) => j)) =>
  Math.min(
    ...free.map(
      (j) =>
        row[j] +
        (rest.length &&
          cheapest(
            rest,
            free.filter((k) => k !== j),
          )),
    ),
  );

describe('an answer is exact with', () => {
  it('a row between large variables', () => {
    const { x } = exact(solveQP({ q: [0, 1], A: [[-1, 1]], lower: 600, bounds: { lower: 1.7e9 } }));
    expect([...x]).toEqual([1.7e9, 1.7e9 + 600]);
  });

  it.each([1e12, 1e20])('a prohibitive cost of %d', (M) => {
    expect(
      assign([
        [1, 2, M],
        [2, 1, M],
        [M, M, 1],
      ]).objective,
    ).toBe(3);
    const { uniform } = seeded(1);
    for (let trial = 0; trial < 10; trial++) {
      const costs = range(6, (i) => range(6, (j) => (i !== j && uniform() < 0.6 ? M : 1 + 1e-5 * uniform())));
      expect(assign(costs).objective).toBeCloseTo(cheapest(costs), 13);
    }
  });

  it('a constant in a game', () => {
    const payoffs = [
      [3, -1],
      [-2, 1],
    ].map((row) => row.map((entry) => entry + 1e6));
    const negated = payoffs.map((row) => row.map((entry) => -entry));
    const row = { size: 2, set: simplex(), bilinear: { column: negated } };
    const column = { size: 2, set: simplex(), bilinear: { row: transposed(payoffs) } };
    const { x } = exact(solveGame({ players: { row, column } }));
    expect([...x.row, ...x.column]).toEqual([3, 4, 2, 5].map((sevenths) => expect.closeTo(sevenths / 7, 14)));
  });

  it('rounding noise for a zero', () => {
    const A = [[1, Math.cos(Math.PI / 2)]];
    const solve = (upper) => exact(solveQP({ q: [-1, -1], A, upper, bounds: { lower: 0, upper: 10 } }));
    expect(solve(7).objective).toBe(-17);
    expect(solve(0).objective).toBe(-10);
  });

  it('a riskless asset', () => {
    const P = [
      [0.04, -1e-21],
      [-1e-21, 0],
    ];
    const { x } = exact(solveQP({ P, q: [-0.02, -0.01], A: [[1, 1]], lower: 1, upper: 1, bounds: { lower: 0 } }));
    expect([...x]).toEqual([0.25, 0.75].map((share) => expect.closeTo(share, 15)));
  });

  it.each([11, 16, 40])('growth along a chain of %d', (n) => {
    const A = range(n, (i) => range(n, (j) => (j === i ? 1 : j === i - 1 ? -10 : 0)));
    const { x } = exact(solveQP({ q: range(n, () => 1), A, lower: unit(n, 0) }));
    expect([...x]).toEqual(range(n, (i) => Number(10n ** BigInt(i))));
  });

  it('a marker for a missing value', () => {
    const minus = range(9, (i) => (i === 3 ? 1e20 : 2 + 3 * i));
    const { x } = exact(
      minimize({ variables: { w: 2 }, terms: [{ fn: l1(), of: { w: range(9, (i) => [1, i]) }, minus }] }),
    );
    expect([...x.w]).toEqual([2, 3]);
  });

  it.each([1, 0.1])('a whole vertex, in rows scaled by %d', (scale) => {
    const A = [
      [scale, scale],
      [8 * scale, 16 * scale],
    ];
    const { x } = exact(solveQP({ q: [-20000, -30000], A, upper: [44 * scale, 512 * scale], bounds: { lower: 0 } }));
    expect([...x]).toEqual([24, 20]);
  });

  it.each([3, 30])('ties among %d workers', (n) => {
    const { x } = assign(range(n, () => range(n, () => 1)));
    expect(x.filter((entry) => entry === 1)).toHaveLength(n);
    expect(x.filter((entry) => entry === 0)).toHaveLength(n * n - n);
  });
});

describe('multipliers match', () => {
  it.each([0, 5])('in a degenerate program of rank %d that splitting starts', (rank) => {
    const program = plant(seeded(3), 200, 150, rank);
    const { P, q, A } = problemOf(program);
    const { x, y, objective } = exact(solveQP(problemOf(program)));
    expect(objective).toBeCloseTo(objectiveOf(program, program.x), 9);
    expect(largest(plus(P ? plus(q, times(P, x)) : q, times(transposed(A), y)))).toBeLessThan(1e-10);
  });

  it('in a wide lasso and along its path', () => {
    const { matrix, vector } = seeded(4);
    const [X, y] = [matrix(120, 900), vector(120)];
    const columns = transposed(X);
    const terms = [
      { fn: squaredL2(), of: { w: X }, minus: y },
      { fn: l1({ weight: 20 }), of: 'w' },
    ];
    const solver = createSolver({ variables: { w: 900 }, terms });
    for (const weight of [20, 17, 14, 11]) {
      if (weight < 20) solver.update({ terms: { 1: { fn: l1({ weight }) } } });
      const { w } = exact(solver.solve()).x;
      const residual = plus(y, times(X, w), -1);
      const excess = columns.map((column, j) => {
        const pull = dot(column, residual);
        return w[j] ? pull - weight * Math.sign(w[j]) : Math.max(0, Math.abs(pull) - weight);
      });
      expect(largest(excess)).toBeLessThan(1e-11);
    }
    solver.dispose();
  });
});

it('follows updates from its last basis, through an infeasible one', () => {
  const random = seeded(5);
  const problem = problemOf(plant(random, 12, 8, 12));
  const solver = createSolver(problem);
  for (let step = 0; step < 30; step++) {
    const shift = random.vector(20).map((entry) => (step % 10 === 5 ? 100 : 0.02) * entry);
    const changes = {
      q: plus(problem.q, random.vector(12)),
      lower: problem.lower.map((bound, i) => bound + shift[i] - (step % 3)),
      upper: problem.upper.map((bound, i) => bound + shift[i] + 0.5),
    };
    solver.update(changes);
    const [warm, cold] = [solver.solve(), solveQP({ ...problem, ...changes })];
    expect([warm.status, warm.iterations]).toEqual([cold.status, 1]);
    if (cold.status === 'solved') expect(exact(warm).objective).toBeCloseTo(cold.objective, 9);
  }
  solver.dispose();
});

it('says that an answer is only to the tolerance where there is no finish', () => {
  const problem = {
    variables: { u: 2 },
    terms: [
      {
        fn: squaredL2(),
        of: {
          u: [
            [1, 2],
            [3, 4],
          ],
        },
        minus: [1, 1],
      },
      { fn: box({ lower: 0 }), of: 'u' },
    ],
  };
  expect(minimize(problem, { factorize: false })).toMatchObject({ status: 'solved', exact: false });
  exact(minimize(problem));
});
