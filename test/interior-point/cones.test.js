import * as S from 'saddleform';
import { describe, expect, it } from 'vitest';
import { distance, dot, minus, norm, plus, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';

const { linear, minimize, point, prox, separableSum } = S;

const CONES = {
  'second-order': [S.secondOrderCone({ dimension: 4 }), 12],
  'large second-order': [S.secondOrderCone(), 30],
  rotated: [S.rotatedCone({ dimension: 3 }), 12],
  'large rotated': [S.rotatedCone(), 20],
  exponential: [S.exponentialCone(), 15],
  power: [S.powerCone({ exponent: [0.1, 0.3, 0.5, 0.8] }), 12],
  semidefinite: [S.psdCone({ shape: [5, 5] }), 25],
  mixed: [
    separableSum(
      { fn: S.nonnegative(), size: 5 },
      { fn: S.exponentialCone(), size: 6 },
      { fn: S.psdCone({ shape: [3, 3] }), size: 9 },
      { fn: S.secondOrderCone(), size: 4 },
    ),
    24,
  ],
};

/** By Moreau's decomposition: s in the cone and z in its dual, with ⟨s, z⟩ = 0. */
function complementaryPair(random, cone, size) {
  const u = random.vector(size);
  const s = Array.from(prox(cone, u, 1));
  return [s, minus(s, u)];
}

function expectOptimum(problem, optimum) {
  const result = minimize(problem);
  expect([result.status, result.plan.method]).toEqual(['solved', 'interior-point']);
  expect(Math.abs(result.objective - optimum)).toBeLessThan(1e-6 * Math.abs(optimum));
  expect(result.iterations).toBeLessThan(40);
  return result;
}

describe.each(Object.entries(CONES))('a planted program over %s cones', (_, [cone, size]) => {
  it('is solved with the cone on rows', () => {
    for (let seed = 0; seed < 4; seed++) {
      const random = seeded(seed);
      const [s, z] = complementaryPair(random, cone, size);
      const n = Math.ceil(0.7 * size);
      const [A, x] = [random.matrix(size, n), random.vector(n)];
      const q = times(transposed(A), z);
      const terms = [
        { fn: linear({ coefficients: q }), of: 'x' },
        { fn: cone, of: { x: A }, minus: minus(times(A, x), s) },
      ];
      expectOptimum({ variables: { x: n }, terms }, dot(q, x));
    }
  });

  it('is solved with the cone on the variable', () => {
    for (let seed = 0; seed < 4; seed++) {
      const random = seeded(seed);
      const [s, z] = complementaryPair(random, cone, size);
      const m = Math.floor(size / 3);
      const A = random.matrix(m, size);
      const q = plus(z, times(transposed(A), random.vector(m)));
      const terms = [
        { fn: linear({ coefficients: q }), of: 'x' },
        { fn: cone, of: 'x' },
        { fn: point(), of: { x: A }, minus: times(A, s) },
      ];
      const { x } = expectOptimum({ variables: { x: size }, terms }, dot(q, s));
      expect(distance(prox(cone, x.x, 1), x.x)).toBeLessThan(1e-9);
    }
  });
});

describe('semidefinite programs', () => {
  const side = 12;
  const cone = S.psdCone({ shape: [side, side] });
  const entries = (entry) => Array.from({ length: side * side }, (_, k) => entry(Math.floor(k / side), k % side));
  const cycle = entries((i, j) => (i === j ? 2 : [1, side - 1].includes(Math.abs(i - j)) ? -1 : 0));
  const diagonal = S.selection({ indices: Array.from({ length: side }, (_, i) => i * (side + 1)), size: side * side });

  it('cut every edge of an even cycle, as a matrix variable and as a matrix inequality', () => {
    const variable = [
      { fn: cone, of: 'X' },
      { fn: linear({ coefficients: scaled(-0.25, cycle) }), of: 'X' },
      { fn: point(), of: { X: diagonal }, minus: new Array(side).fill(1) },
    ];
    expectOptimum({ variables: { X: side * side }, terms: variable }, -side);
    const inequality = [
      { fn: linear({ coefficients: new Array(side).fill(1) }), of: 'y' },
      { fn: cone, of: { y: S.transpose(diagonal) }, minus: scaled(0.25, cycle) },
    ];
    expectOptimum({ variables: { y: side }, terms: inequality }, side);
  });

  it('take a matrix variable that is stored as one triangle', () => {
    const size = (side * (side + 1)) / 2;
    const place = (i, j) => (Math.max(i, j) * (Math.max(i, j) + 1)) / 2 + Math.min(i, j);
    const full = entries((i, j) => Array.from({ length: size }, (_, k) => +(k === place(i, j))));
    const trace = times(
      transposed(full),
      entries((i, j) => +(i === j)),
    );
    const terms = [
      { fn: cone, of: { t: full } },
      { fn: linear({ coefficients: scaled(-1, times(transposed(full), cycle)) }), of: 't' },
      { fn: point(), of: { t: [trace] }, minus: [1] },
    ];
    // The largest eigenvalue of the cycle's Laplacian.
    expectOptimum({ variables: { t: size }, terms }, -4);
  });
});

describe('functions beside a cone', () => {
  const FUNCTIONS = {
    l1: S.l1({ weight: 0.7 }),
    huber: S.huber(),
    hinge: S.hinge(),
    l2: S.l2(),
    logistic: S.logistic({ labels: [1, -1, 1, 1, -1, 1] }),
    logSumExp: S.logSumExp(),
    simplex: S.simplex(),
  };

  it.each(Object.entries(FUNCTIONS))('agree with splitting on %s', (_, fn) => {
    const random = seeded(3);
    const A = random.matrix(6, 8);
    const inside = [3, ...random.vector(7).map(Math.tanh)];
    const terms = [
      { fn: linear({ coefficients: [3, ...scaled(0.3, random.vector(7))] }), of: 'x' },
      { fn: S.secondOrderCone(), of: 'x' },
      { fn, of: { x: A }, minus: times(A, inside).map((entry) => entry - 1 / 6) },
    ];
    const problem = { variables: { x: 8 }, terms };
    const twin = minimize(problem, { factorize: false, tolerance: 1e-9 });
    expect(distance(expectOptimum(problem, twin.objective).x.x, twin.x.x)).toBeLessThan(1e-4);
  });
});

describe('badly scaled programs', () => {
  it.each([9, 14, 18])('reach e^%i in a lopsided cone', (bound) => {
    const terms = [
      { fn: linear({ coefficients: [0, 0, 1] }), of: 'x' },
      { fn: S.exponentialCone(), of: 'x' },
      { fn: S.box({ lower: [bound, 1, -Infinity], upper: [Infinity, 1, Infinity] }), of: 'x' },
    ];
    const { status, objective } = minimize({ variables: { x: 3 }, terms });
    expect(status).toBe('solved');
    expect(Math.abs(objective / Math.exp(bound) - 1)).toBeLessThan(1e-6);
  });

  it.each([0, 5e6])('find the smallest ball around points near %d', (offset) => {
    const random = seeded(1);
    const inner = random.matrix(60, 3).map((u) => scaled((2 * random.uniform()) / norm(u), u));
    const points = [[2, 0, 0], [-2, 0, 0], ...inner];
    const identity = [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => +(i === j)));
    const terms = [
      { fn: linear({ coefficients: identity[0] }), of: 'z' },
      {
        fn: S.secondOrderCone({ dimension: 4 }),
        of: { z: points.flatMap(() => identity) },
        minus: points.flatMap((u) => [0, ...u.map((entry) => entry + offset)]),
      },
    ];
    expectOptimum({ variables: { z: 4 }, terms }, 2);
  });

  /** Two cones in units 1e8 apart, which meet at the optimum −79.5. */
  function solveInUnitsApart() {
    const cone = (rows, minus) => ({ fn: S.secondOrderCone(), of: { x: rows }, minus });
    const terms = [
      { fn: linear({ coefficients: [-9, -20.5] }), of: 'x' },
      { fn: S.box({ lower: [-4, -Infinity], upper: [Infinity, 10 / 3] }), of: 'x' },
      cone(
        [
          [0, -3e4],
          [0, 0],
          [0, -4e4],
        ],
        [-22e4, 12e4, -17e4],
      ),
      cone(
        [
          [0, 0],
          [-3e-4, -4e-4],
          [0, 3e-4],
        ],
        [-13e-4, -6e-4, 4e-4],
      ),
    ];
    return minimize({ variables: { x: 2 }, terms });
  }

  it('keep x complementary to a cone in small units when it is snapped to its bounds', () => {
    expect(solveInUnitsApart().objective).toBeCloseTo(-79.5, 2);
  });

  it('meet the tolerance with cones in units far apart', () => {
    const { status, objective } = solveInUnitsApart();
    expect(status).toBe('solved');
    expect(objective).toBeCloseTo(-79.5, 4);
  });

  it('transport between thin tails as Sinkhorn does', () => {
    const [bins, weight] = [20, 0.001];
    const range = Array.from({ length: bins }, (_, i) => i);
    const [a, b] = [
      [4, 1],
      [12, 2],
    ].map(([centre, width]) => {
      const bell = range.map((i) => Math.exp(-0.5 * ((i - centre) / width) ** 2));
      return scaled(1 / bell.reduce((sum, entry) => sum + entry), bell);
    });
    const cost = range.map((i) => range.map((j) => ((i - j) / (bins - 1)) ** 2));
    const softMinimum = (u) => {
      const least = Math.min(...u);
      return least - weight * Math.log(u.reduce((sum, entry) => sum + Math.exp((least - entry) / weight), 0));
    };
    let [f, g] = [a, b];
    for (let round = 0; round < 2000; round++) {
      f = range.map((i) => weight * Math.log(a[i]) + softMinimum(minus(cost[i], g)));
      g = range.map((j) => weight * Math.log(b[j]) + softMinimum(range.map((i) => cost[i][j] - f[i])));
    }
    const plan = range.flatMap((i) => range.map((j) => Math.exp((f[i] + g[j] - cost[i][j]) / weight)));
    const sums = (index) => range.map((i) => plan.map((_, k) => +(index(k) === i)));
    const terms = [
      { fn: S.negativeEntropy({ weight }), of: 'P' },
      { fn: linear({ coefficients: cost.flat() }), of: 'P' },
      { fn: point(), of: { P: sums((k) => Math.floor(k / bins)) }, minus: a },
      { fn: point(), of: { P: sums((k) => k % bins) }, minus: b },
    ];
    const { status, x } = minimize({ variables: { P: bins * bins }, terms });
    expect(status).toBe('solved');
    expect(distance(x.P, plan)).toBeLessThan(1e-6);
  });
});
