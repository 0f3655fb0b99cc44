/** Faults that users of similar libraries have met. */
import {
  applyMap,
  conjugate,
  createSolver,
  evaluate,
  huber,
  InputError,
  l1,
  l1Ball,
  l2Ball,
  minimize,
  prox,
  solve,
  solveQP,
  sparse,
  squaredL2,
  totalVariation,
} from 'saddleform';
import { describe, expect, it } from 'vitest';
import { distance } from '../algebra.js';
import { seeded } from '../random.js';

const I = [
  [1, 0],
  [0, 1],
];

function expectSolved({ status, x }, expected) {
  expect(status).toBe('solved');
  expected.forEach((entry, j) => expect(Math.abs(x[j] - entry)).toBeLessThan(1e-5 * Math.abs(entry)));
}

it.each([NaN, Infinity])('refuses %d in a cost vector', (entry) => {
  expect(() => solveQP({ q: [1, entry] })).toThrow(/^q\[1\]/);
});

it('refuses a QP that is not convex', () => {
  expect(() => solveQP({ P: [[-2]], q: [1] })).toThrow(/^P: .*positive semidefinite/);
});

describe.each([1, 1e-6, 1e6])('holds each row to its own tolerance, with the small one scaled by %d', (scale) => {
  it('as bounds', () => {
    expectSolved(
      solveQP({
        P: [
          [2, 0],
          [0, 2],
        ],
        q: [0, 0],
        A: [
          [1, 0],
          [0, scale],
        ],
        lower: [1e6, scale],
      }),
      [1e6, 1],
    );
  });

  it.each([true, false])('as rows, with factorize: %s', (factorize) => {
    const P = [
      [2, 0, 0, 0],
      [0, 2, 0, 0],
      [0, 0, 2, 0],
      [0, 0, 0, 2],
    ];
    const A = [
      [1, 1, 0, 0],
      [0, 0, scale, scale],
    ];
    expectSolved(solveQP({ P, q: [0, 0, 0, 0], A, lower: [2e6, 2 * scale] }, { factorize }), [1e6, 1e6, 1, 1]);
  });
});

it('finds a single feasible point', () => {
  expectSolved(
    solveQP({ q: [1, -1], A: [...I, [1, 1]], lower: [1, 1, -Infinity], upper: [Infinity, Infinity, 2] }),
    [1, 1],
  );
});

it('does not call an infeasible problem unbounded', () => {
  expect(
    solveQP({
      q: [0, -1],
      A: [
        [1, 0],
        [1, 0],
      ],
      lower: [3, -Infinity],
      upper: [Infinity, 2],
    }).status,
  ).toBe('infeasible');
});

it('takes half of P only when told', () => {
  const q = [-3, -3];
  expect(() =>
    solveQP({
      P: [
        [2, 1],
        [0, 2],
      ],
      q,
    }),
  ).toThrow(InputError);
  expect(() =>
    solveQP({
      P: [
        [2, 1],
        [0, 2],
      ],
      triangle: 'lower',
      q,
    }),
  ).toThrow(/^P\[0\]\[1\]/);
  expectSolved(
    solveQP({
      P: [
        [2, 1],
        [1, 2],
      ],
      q,
    }),
    [1, 1],
  );
  expectSolved(
    solveQP({
      P: [
        [2, 1],
        [0, 2],
      ],
      triangle: 'upper',
      q,
    }),
    [1, 1],
  );
});

it('lifts a bound to infinity', () => {
  const solver = createSolver({ P: [[2]], q: [-10], A: [[1]], upper: [1] });
  expectSolved(solver.solve(), [1]);
  solver.update({ upper: [Infinity] });
  expectSolved(solver.solve(), [5]);
  solver.dispose();
});

it('sums unsorted and repeated sparse entries', () => {
  expect([...applyMap(sparse({ shape: [2, 1], rows: [1, 0, 0], cols: [0, 0, 0], values: [2, 1, 3] }), [1])]).toEqual([
    4, 2,
  ]);
});

it.each([
  [40, 60, {}],
  [40, 60, { factorize: false }],
  [150, 800, {}],
])('gives the same bits under a slow onProgress (%i×%i, %o)', (m, n, options) => {
  const random = seeded(1);
  const problem = {
    variables: { w: n },
    terms: [
      { fn: huber(), of: { w: random.matrix(m, n) }, minus: random.vector(m) },
      { fn: l1({ weight: 4 }), of: 'w' },
    ],
  };
  const onProgress = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
  expect(minimize(problem, { ...options, onProgress })).toEqual(minimize(problem, options));
});

describe.each(['plain', 'auto'])("does not mistake tiny steps for convergence under '%s'", (method) => {
  it.each([
    [1e-9, 0],
    [1e-20, 5],
  ])('with a step of %d from %d', (gamma, from) => {
    const options = { method, steps: { gamma }, start: { x: { x: [from] } }, maxIterations: 2000 };
    const results = [
      minimize({ variables: { x: 1 }, terms: [{ fn: squaredL2(), of: 'x', minus: [1] }] }, options),
      solve({ variables: { x: { size: 1, cocoercive: squaredL2(), rhs: [1] } } }, options),
    ];
    for (const { status, x } of results) expect(status !== 'solved' || Math.abs(x.x[0] - 1) < 1e-5).toBe(true);
  });
});

describe('prox and evaluate', () => {
  it("takes Huber's right branch", () => expect(prox(huber({ threshold: 1 }), [1.5], 1)[0]).toBeCloseTo(0.75, 14));

  it('leaves an interior point', () => expect([...prox(l1Ball({ radius: 1 }), [0.2, -0.3], 1)]).toEqual([0.2, -0.3]));

  it("accepts a set's own projection", () =>
    expect(evaluate(l2Ball({ radius: 1 }), prox(l2Ball({ radius: 1 }), [19, 29], 1))).toBe(0));

  it('works in place', () => {
    const x = Float64Array.of(0.4);
    expect(prox(conjugate(l1()), x, 2, x)).toBe(x);
    expect(x[0]).toBeCloseTo(0.4, 14);
  });

  it('solves for a function that has no kernel', () => {
    // Each of the two columns moves toward the other by the weight.
    expect(
      distance(prox(totalVariation({ shape: [2, 2], weight: 0.25 }), [0, 2, 0, 2], 1), [0.25, 1.75, 0.25, 1.75]),
    ).toBeLessThan(1e-8);
  });
});
