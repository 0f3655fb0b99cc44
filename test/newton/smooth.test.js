import * as saddleform from 'saddleform';
import { describe, expect, it } from 'vitest';
import { dot, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { range, worstError } from './exact.js';

const { conjugate, huber, kullbackLeibler, linear, logistic, logSumExp, minimize, separableSum, smooth } = saddleform;
const { squaredHinge, squaredL2 } = saddleform;

const softmax = (u) => {
  const odds = u.map((entry) => Math.exp(entry - Math.max(...u)));
  return odds.map((entry) => entry / odds.reduce((sum, other) => sum + other));
};
const inThrees = (u) => range(u.length / 3, (k) => softmax(u.slice(3 * k, 3 * k + 3))).flat();
const each = (slope) => (u) => u.map(slope);
const exponential = conjugate(kullbackLeibler({ reference: 1 }));
const given = (gradient, value) =>
  smooth({ gradient: (u, out) => out.set(gradient([...u])), value: (u) => value([...u]) });
const total = (u, term) => u.reduce((sum, entry) => sum + term(entry), 0);

const ROWS = 90;
/** Each function of ROWS coordinates, and its gradient. */
const LOSSES = {
  logistic: [logistic(), each((u) => -1 / (1 + Math.exp(u)))],
  huber: [huber({ threshold: 0.5 }), each((u) => Math.min(Math.max(u, -0.5), 0.5))],
  'squared hinge': [squaredHinge(), each((u) => -2 * Math.max(1 - u, 0))],
  exponential: [exponential, each(Math.exp)],
  'log-sum-exp': [logSumExp(), softmax],
  multinomial: [separableSum(...range(ROWS / 3, () => ({ fn: logSumExp(), size: 3 }))), inThrees],
  'a gradient of the user': [given(each(Math.sinh), (u) => total(u, Math.cosh)), each(Math.sinh)],
};

describe.each(Object.entries(LOSSES))('%s', (_, [fn, gradient]) => {
  it('finds a planted minimiser, whatever the units and the origin', () => {
    for (let seed = 1; seed <= 10; seed++) {
      const { integer, matrix, normal, vector } = seeded(seed);
      const cols = integer(1, 6);
      const units = range(cols, () => 10 ** (3 * normal()));
      const X = matrix(ROWS, cols).map((row) => row.map((entry, j) => entry * units[j]));
      const planted = units.map((unit) => (1 + Math.abs(normal())) / unit);
      const u = vector(ROWS);
      const terms = [
        { fn, of: { w: X }, minus: times(X, planted).map((entry, i) => entry - u[i]) },
        { fn: linear({ coefficients: times(transposed(X), gradient(u)).map((entry) => -entry) }), of: 'w' },
      ];
      const { status, plan, iterations, x } = minimize({ variables: { w: cols }, terms });
      expect([status, plan.method], `seed ${seed}`).toEqual(['solved', 'newton']);
      expect(iterations).toBeLessThan(60);
      expect(worstError(x.w, planted)).toBeLessThan(1e-9);
    }
  });

  it.each([1e4, 1e8, 1e11])('gives the same slopes for columns that are offset by %d', (offset) => {
    const { integer, vector } = seeded(11);
    const X = range(ROWS, () => [integer(0, 1) || -1, integer(-9, 9), integer(-9, 9)]);
    const minus = vector(ROWS);
    const tilt = fn === exponential ? (op) => saddleform.tilt(op, -1) : (op) => op;
    const fit = (w) => minimize({ variables: { w: 3 }, terms: [{ fn: tilt(fn), of: { w }, minus }] });
    const centred = fit(X);
    const raw = fit(X.map(([sign, t, z]) => [sign, t + sign * offset, z]));
    expect([centred.status, raw.status]).toEqual(['solved', 'solved']);
    expect(worstError(raw.x.w.slice(1), [...centred.x.w.slice(1)])).toBeLessThan(1e-7);
    expect(raw.objective).toBeCloseTo(centred.objective, 8);
    expect(raw.iterations).toBeLessThan(centred.iterations + 10);
  });
});

describe('an infimum that is not attained', () => {
  const classify = (w, more = []) =>
    minimize({ variables: { w: w[0].length }, terms: [{ fn: logistic(), of: { w } }, ...more] });
  const separable = ({ matrix, vector }, cols) => {
    const normal = vector(cols);
    return matrix(40, cols).map((row) => row.map((entry) => entry * Math.sign(dot(row, normal))));
  };

  it('is not solved on separable data', () => {
    for (let seed = 1; seed <= 20; seed++)
      expect(classify(separable(seeded(seed), 1 + (seed % 5))).status, `seed ${seed}`).toBe('stalled');
  });

  it('is not solved where one group alone is separable, in any basis', () => {
    for (let seed = 1; seed <= 20; seed++) {
      const { integer, matrix } = seeded(seed);
      const X = matrix(60, 2).map((row, i) => [...row, integer(-5, 5), +(i < 3)]);
      const mixed = X.map(([a, b, c, group]) => [a, b, c + group, c - 2 * group]);
      expect([classify(X).status, classify(mixed).status], `seed ${seed}`).toEqual(['stalled', 'stalled']);
    }
  });

  it('is still not solved when such a run is resumed, time after time', () => {
    for (let seed = 1; seed <= 5; seed++) {
      const X = seeded(seed).matrix(60, 2);
      const terms = [{ fn: logistic(), of: { w: X.map((row, i) => [...row, +(i < 3)]) } }];
      for (let run = 0, start; run < 5; run++) {
        start = minimize({ variables: { w: 3 }, terms }, { start });
        expect(start.status, `seed ${seed}, run ${run}`).toBe('stalled');
      }
    }
  });

  it.each([1e-4, 1, 1e6])('is not solved where the slopes cancel, at a weight of %d', (weight) => {
    for (let seed = 1; seed <= 5; seed++) {
      const { normal, uniform } = seeded(seed);
      const w = range(60, (i) => [1, normal(), +(i < 3)]);
      const y = range(60, (i) => +(i < 3 || uniform() < 0.5));
      const fn = smooth({ gradient: (u, out) => out.set(u.map((z, i) => weight * (1 / (1 + Math.exp(-z)) - y[i]))) });
      const labels = times(transposed(w), y).map((entry) => -weight * entry);
      const softplus = [
        { fn: logistic({ weight }), of: { w: w.map((row) => row.map((entry) => -entry)) } },
        { fn: linear({ coefficients: labels }), of: 'w' },
      ];
      for (const terms of [[{ fn, of: { w } }], softplus])
        expect(minimize({ variables: { w: 3 }, terms })).toMatchObject({
          status: 'stalled',
          plan: { method: 'newton' },
        });
    }
  });

  it.each([1e-2, 1e-6, 1e-10])('is attained with a ridge of %d', (weight) => {
    const X = separable(seeded(1), 3);
    const { status, x } = classify(X, [{ fn: squaredL2({ weight }), of: 'w' }]);
    const pull = times(transposed(X), LOSSES.logistic[1](times(X, x.w)));
    expect(status).toBe('solved');
    expect(
      worstError(
        x.w,
        pull.map((entry) => -entry / weight),
      ),
    ).toBeLessThan(1e-8);
  });
});

it('stops sooner under a loose tolerance', () => {
  const problem = { variables: { w: 4 }, terms: [{ fn: logistic(), of: { w: seeded(2).matrix(50, 4) } }] };
  const [loose, tight] = [minimize(problem, { tolerance: 1e-2 }), minimize(problem)];
  expect([loose.status, loose.exact, tight.exact]).toEqual(['solved', false, true]);
  expect(loose.iterations).toBeLessThan(tight.iterations);
});

describe('hard starts', () => {
  it.each([1e-9, 1, 1e9, 1e15])('finds the log of a mean count of %d', (count) => {
    const terms = [{ fn: saddleform.tilt(exponential, [-count / 2, -1.5 * count]), of: { w: [[1], [1]] } }];
    const { status, x } = minimize({ variables: { w: 1 }, terms });
    expect(status).toBe('solved');
    expect(x.w[0]).toBeCloseTo(Math.log(count), 10);
  });

  it.each([1, 1e-2, 1e-4])("fits Huber's loss with a threshold of %d times the noise, far from zero", (threshold) => {
    const { matrix, normal } = seeded(12);
    const X = matrix(200, 5).map((row) => [1, ...row]);
    const minus = X.map((row) => dot(row, [1e6, 300, -20, 5, 0, 1]) + normal());
    const { status, x } = minimize({ variables: { w: 6 }, terms: [{ fn: huber({ threshold }), of: { w: X }, minus }] });
    const slopes = X.map((row, i) => Math.min(Math.max((dot(row, x.w) - minus[i]) / threshold, -1), 1));
    expect(status).toBe('solved');
    for (const entry of times(transposed(X), slopes)) expect(Math.abs(entry)).toBeLessThan(1e-8 / threshold);
  });

  it('minimises a function of the user that couples its coordinates', () => {
    const { matrix, vector } = seeded(13);
    const [X, planted] = [matrix(30, 6), vector(6)];
    const rows = (w) =>
      times(
        X,
        w.map((entry, j) => entry - planted[j]),
      );
    const fn = given(
      (w) => times(transposed(X), rows(w).map(Math.sinh)),
      (w) => total(rows(w), Math.cosh),
    );
    const { status, plan, x } = minimize({ variables: { w: 6 }, terms: [{ fn, of: 'w' }] });
    expect([status, plan.method]).toEqual(['solved', 'newton']);
    planted.forEach((entry, j) => expect(x.w[j]).toBeCloseTo(entry, 5));
  });

  it('finds the units of such a function', () => {
    for (let seed = 1; seed <= 5; seed++) {
      const { normal, uniform } = seeded(seed);
      const X = range(200, () => (uniform() < 0.4 ? 1 : -1)).map((y) => [
        y,
        y * (1.7e9 + 1e5 * uniform()),
        y * normal(),
      ]);
      const fn = given(
        (w) => times(transposed(X), LOSSES.logistic[1](times(X, w))),
        (w) => saddleform.evaluate(logistic(), times(X, w)),
      );
      const [own, built] = [
        { fn, of: 'w' },
        { fn: logistic(), of: { w: X } },
      ].map((term) => minimize({ variables: { w: 3 }, terms: [term] }));
      expect(own.status).toBe('solved');
      expect(own.objective).toBeCloseTo(built.objective, 7);
    }
  });
});
