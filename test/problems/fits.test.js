import { readFileSync } from 'node:fs';
import {
  evaluate,
  hinge,
  l1,
  linf,
  logistic,
  minimize,
  nonnegative,
  pinball,
  squaredL2,
  totalVariation,
} from 'saddleform';
import { describe, expect, it } from 'vitest';
import { distance, dot, plus, times } from '../algebra.js';
import { seeded } from '../random.js';
import { dataPath, describeWithData, readJson } from '../shared.js';

const total = (values, loss) => values.reduce((sum, value) => sum + loss(value), 0);
const squares = (r) => dot(r, r) / 2;
const quantile = (level) => (r) => total(r, (value) => Math.max(level * value, (level - 1) * value));
const hinges = (margins) => total(margins, (margin) => Math.max(0, 1 - margin));
const logs = (margins) => total(margins, (margin) => Math.log1p(Math.exp(-margin)));

/** In the order of optima.json: the loss, its naive twin, and the weight of the L1 term. */
const FITS = [
  { fn: squaredL2(), loss: squares, penalty: 1000 },
  { fn: squaredL2(), loss: squares, positive: true },
  { fn: pinball({ quantile: 0.5 }), loss: quantile(0.5) },
  { fn: pinball({ quantile: 0.9 }), loss: quantile(0.9) },
  { fn: linf(), loss: (r) => Math.max(...r.map(Math.abs)) },
  ...[0, 1].flatMap(() => [
    { fn: hinge(), loss: hinges, penalty: 1, margins: true },
    { fn: logistic(), loss: logs, penalty: 1, margins: true },
  ]),
];

describeWithData('fits', 'fits to real data', () => {
  describe.each([0, 6])('with columns spread over %i orders of magnitude', (orders) => {
    it.each(FITS.map((fit, index) => [index, fit]))('fit %i', (index, { fn, loss, penalty = 0, positive, margins }) => {
      const { data, objective } = readJson('fits/optima.json')[index];
      const rows = readFileSync(dataPath(`fits/${data}`), 'utf8')
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => line.split(',').map(Number));
      const targets = rows.map((row) => row.pop());
      const random = seeded(index);
      const units = rows[0].map(() => 10 ** (orders * (random.uniform() - 0.5)));
      // The loss sees t·(Xw + c) or t − Xw − c.
      const signs = targets.map((target) => (margins ? target : -1));
      const X = rows.map((row, i) => row.map((entry, j) => signs[i] * entry * units[j]));
      const minus = targets.map((target) => (margins ? 0 : -target));
      const weight = units.map((unit) => penalty * unit);
      const terms = [
        { fn, of: { w: X, c: signs.map((sign) => [positive ? 0 : sign]) }, minus },
        { fn: positive ? nonnegative() : l1({ weight }), of: 'w' },
      ];
      const fit = minimize({ variables: { w: units.length, c: 1 }, terms }, { maxIterations: 1000 });
      const seen = plus(plus(times(X, fit.x.w), signs, positive ? 0 : fit.x.c[0]), minus, -1);
      expect(fit.status).toBe('solved');
      expect(Math.abs((loss(seen) + dot(weight, fit.x.w.map(Math.abs))) / objective - 1)).toBeLessThan(1e-5);
      expect(Math.abs(fit.objective / objective - 1)).toBeLessThan(1e-5);
    });
  });
});

describeWithData('images', 'a noisy photograph', () => {
  it('is denoised to its known minimum', () => {
    const noisy = Float64Array.from(
      readFileSync(dataPath('images/camera-noisy-256.pgm')).subarray(-65536),
      (pixel) => pixel / 255,
    );
    const variation = totalVariation({ shape: [256, 256], weight: 0.1 });
    const terms = [
      { fn: squaredL2(), of: 'u', minus: noisy },
      { fn: variation, of: 'u' },
    ];
    const { status, x } = minimize({ variables: { u: noisy.length }, terms }, { maxIterations: 1000 });
    expect(status).toBe('solved');
    expect(Math.abs((squares(plus(x.u, noisy, -1)) + evaluate(variation, x.u)) / 409.1796956 - 1)).toBeLessThan(1e-5);
  });
});

describe.each([{}, { factorize: false }])('answers at or near zero, with %o', (options) => {
  const random = seeded(1);
  const [X, w] = [random.matrix(12, 5), random.vector(5)];

  it.each([1e-9, 1, 1e9])('an exact fit to data of size %d', (size) => {
    const { status, x } = minimize(
      { variables: { w: 5 }, terms: [{ fn: squaredL2(), of: { w: X }, minus: times(X, w).map((y) => size * y) }] },
      options,
    );
    expect(status).toBe('solved');
    expect(
      distance(
        x.w.map((entry) => entry / size),
        w,
      ),
    ).toBeLessThan(1e-6);
  });

  it('a solution at the origin, from afar', () => {
    const { status, x } = minimize(
      { variables: { w: 5 }, terms: [{ fn: squaredL2(), of: { w: X } }] },
      { ...options, start: { x: { w } } },
    );
    expect(status).toBe('solved');
    expect(distance(x.w, [0, 0, 0, 0, 0])).toBeLessThan(1e-6);
  });

  it('a problem with no objective', () => {
    const { status, x } = minimize(
      { variables: { w: 5 }, terms: [{ fn: nonnegative(), of: { w: X }, minus: times(X, w).map((y) => y - 0.1) }] },
      options,
    );
    expect(status).toBe('solved');
    expect(Math.min(...plus(times(X, x.w), times(X, w), -1))).toBeGreaterThan(-0.1 - 1e-5);
  });
});
