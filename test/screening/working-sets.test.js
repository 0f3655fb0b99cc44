import { huber, l1, l2, logistic, minimize, nonnegative, sparse, squaredL2, totalVariation1d } from 'saddleform';
import { expect, it } from 'vitest';
import { largest, minus, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';

/** An option that only splitting can follow, which keeps smooth fits from coordinate descent. */
const SPLITTING = { relaxation: 1.5 };
const [M, N] = [150, 900];
const random = seeded(1);
const X = random.matrix(M, N);
const y = times(
  X,
  random.vector(N).map((entry, j) => (j % 60 ? 0 : entry)),
).map((entry) => entry + 0.3 * random.normal());

/** How far the coefficients are from the optimality conditions of an L1 penalty, relative to its weights. */
function violation(matrix, slopes, w, weights) {
  const gradient = times(transposed(matrix), slopes);
  return largest(
    gradient.map(
      (entry, j) =>
        (w[j] ? entry + Math.sign(w[j]) * weights[j] : Math.max(0, Math.abs(entry) - weights[j])) / weights[j],
    ),
  );
}

const LOSSES = [
  ['squares', squaredL2(), (r) => r],
  ['Huber', huber({ threshold: 1 }), (r) => Math.max(-1, Math.min(1, r))],
  ['logistic', logistic(), (r) => -1 / (1 + Math.exp(r))],
];

it.each(LOSSES.flatMap((loss) => [1.1, 0.3, 0.01].map((share) => [...loss, share])))(
  'fits %s (%#) with a weight for each coefficient',
  (_, fn, slope, share) => {
    const most = largest(
      times(
        transposed(X),
        y.map((entry) => slope(-entry)),
      ),
    );
    const weight = X[0].map((__, j) => share * most * (1 + (j % 3)));
    const { status, x } = minimize(
      {
        variables: { w: N },
        terms: [
          { fn, of: { w: X }, minus: y },
          { fn: l1({ weight }), of: 'w' },
        ],
      },
      { ...SPLITTING, maxIterations: 1500 },
    );
    expect(status).toBe('solved');
    expect(violation(X, minus(times(X, x.w), y).map(slope), x.w, weight)).toBeLessThan(1e-4);
  },
);

it('fits a sparse matrix beside a free intercept', () => {
  const [m, n, count] = [2000, 6000, 120_000];
  const draw = (top) => Array.from({ length: count }, () => random.integer(0, top - 1));
  const A = sparse({ shape: [m, n], rows: draw(m), cols: draw(n), values: random.vector(count) });
  const terms = [
    {
      fn: squaredL2(),
      of: { w: A, c: Array.from({ length: m }, () => [1]) },
      minus: random.vector(m).map((entry) => entry + 5),
    },
    { fn: l1({ weight: 8 }), of: 'w' },
  ];
  const [screened, whole] = [{}, { factorize: false }].map((options) =>
    minimize({ variables: { w: n, c: 1 }, terms }, options),
  );
  expect([screened.status, whole.status]).toEqual(['solved', 'solved']);
  expect(screened.objective / whole.objective).toBeCloseTo(1, 6);
});

it('fits nonnegative coefficients', () => {
  const positive = X.map((row) => row.map(Math.abs));
  const { status, x } = minimize({
    variables: { w: N },
    terms: [
      { fn: squaredL2(), of: { w: positive }, minus: y.map((entry) => entry + 9) },
      { fn: nonnegative(), of: 'w' },
    ],
  });
  const gradient = times(
    transposed(positive),
    minus(
      times(positive, x.w),
      y.map((entry) => entry + 9),
    ),
  );
  expect(status).toBe('solved');
  expect(largest(gradient.map((entry, j) => Math.min(entry, x.w[j])))).toBeLessThan(1e-4);
});

it('returns a full result at a limit, from which it can go on', () => {
  const problem = {
    variables: { w: N },
    terms: [
      { fn: l2(), of: { w: X }, minus: y },
      { fn: l1({ weight: 1.5 }), of: 'w' },
    ],
  };
  const cut = minimize(problem, { maxIterations: 12 });
  expect([cut.status, cut.iterations, cut.x.w.length]).toEqual(['iteration-limit', 12, N]);
  expect(cut.objective).toBeLessThan(minimize(problem, { maxIterations: 1 }).objective);
  expect(minimize(problem, { start: cut }).objective / minimize(problem).objective).toBeCloseTo(1, 6);
});

it('leaves a fused lasso whole, since its differences hide which coefficients want to leave zero', () => {
  const steps = X[0].map((_, j) => +(Math.floor(j / 30) % 10 === 3));
  const terms = [
    { fn: squaredL2(), of: { w: X }, minus: times(X, steps) },
    { fn: l1({ weight: 5 }), of: 'w' },
    { fn: totalVariation1d({ weight: 50 }), of: 'w' },
  ];
  const result = minimize({ variables: { w: N }, terms });
  const products = minimize({ variables: { w: N }, terms }, { factorize: false, tolerance: 1e-8 });
  expect([result.status, products.status]).toEqual(['solved', 'solved']);
  expect(result.objective / products.objective).toBeCloseTo(1, 6);
  expect(result.iterations).toBeLessThan(400);
});
