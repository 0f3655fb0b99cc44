import {
  affine,
  box,
  createSolver,
  deserialize,
  prox,
  quadratic,
  serialize,
  simplex,
  solveGame,
  solveQP,
} from 'saddleform';
import { describe, expect, it } from 'vitest';

const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));

describe("a QP's bounds", () => {
  // Maximise 3a + 2b − c with a + b + c ≤ 4.
  const problem = { q: [-3, -2, 1], A: [[1, 1, 1]], upper: [4], bounds: { lower: 0, upper: [1, null, null] } };

  it('hold, and have multipliers', () => {
    const { status, x, y, z } = solveQP(deserialize(serialize(problem)));
    expect([status, [...x], [...y], [...z]]).toEqual(['solved', near([1, 3, 0]), near([2]), near([1, 0, -3])]);
  });

  it('leave the multiplier to a row that is tighter', () => {
    const { y, z } = solveQP({
      q: [-1, -1],
      A: [
        [2, 0],
        [0, 2],
      ],
      upper: [2, 8],
      bounds: { upper: 3 },
    });
    expect([[...y], [...z]]).toEqual([near([0.5, 0]), near([0, 1])]);
  });

  it('take part in a certificate', () => {
    const { status, certificate } = solveQP({ q: [0, 0], A: [[1, 2]], lower: [4], bounds: { upper: 1 } });
    const [y] = certificate.y;
    expect([status, y < 0, [...certificate.z].map((z) => z / y)]).toEqual(['infeasible', true, near([-1, -2])]);
  });

  it('can be updated one side at a time', () => {
    const solver = createSolver(problem);
    solver.solve();
    solver.update({ bounds: { upper: null } });
    expect([...solver.solve().x]).toEqual(near([4, 0, 0]));
    solver.dispose();
  });

  it.each([
    [{ lower: [0, 2, 0], upper: 1 }, 'bounds.lower[1]: expected at most bounds.upper[1] = 1, found 2'],
    [{ upper: [1] }, 'bounds.upper: expected an array of 3'],
    [{ min: 0 }, 'bounds.min: unknown field'],
  ])('are checked: %o', (bounds, message) => {
    expect(() => solveQP({ ...problem, bounds })).toThrow(message);
  });
});

it('null is an open bound on rows and in a box', () => {
  expect([...solveQP({ P: 1, q: [-5, 5], A: 1, lower: [0, null], upper: [null, 0] }).x]).toEqual(near([5, -5]));
  expect([...prox(box({ lower: [null, 0], upper: null }), [-2, -2], 1)]).toEqual([-2, 0]);
});

describe('rounding noise for a zero', () => {
  it.each([
    [
      [
        [0.04, -1e-21],
        [-1e-21, 0],
      ],
    ],
    [
      [
        [0.04, 1e-19],
        [0, -1e-20],
      ],
    ],
  ])('leaves the covariance %j convex', (P) => {
    const { status, objective } = solveQP({
      P,
      q: [-0.02, -0.01],
      A: [[1, 1]],
      lower: 1,
      upper: 1,
      bounds: { lower: 0 },
    });
    expect([status, objective]).toEqual(['solved', expect.closeTo(-0.01125, 7)]);
  });

  it('leaves a large matrix monotone, and does not excuse a real fault', () => {
    const matrix = (entry) =>
      Array.from({ length: 130 }, (_, i) =>
        Array.from({ length: 130 }, (_, j) => (i + j === 1 ? entry : i === j && i ? 1 : 0)),
      );
    for (const make of [affine, quadratic]) {
      const solve = (entry) =>
        solveGame({ players: { a: { size: 130 } }, interaction: make({ matrix: matrix(entry) }) });
      expect(() => solve(1e-17)).not.toThrow();
      expect(() => solve(1e-3)).toThrow('expected a');
    }
  });
});

it('a zero-sum game has a value, and another game has none', () => {
  const row = {
    size: 2,
    set: simplex(),
    bilinear: {
      column: [
        [3, -1],
        [-2, 1],
      ],
    },
  };
  const column = {
    size: 2,
    set: simplex(),
    bilinear: {
      row: [
        [-3, 2],
        [1, -1],
      ],
    },
  };
  expect(solveGame({ players: { row, column } }).value).toBeCloseTo(1 / 7, 5);
  expect(solveGame({ players: { row, column: { ...column, cost: quadratic({ matrix: 1 }) } } })).not.toHaveProperty(
    'value',
  );
});
