import { kullbackLeibler, linear, minimize, negativeEntropy, point, sparse } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { distance, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { range, worstError } from './exact.js';

const BINS = 20;
const sum = (values) => values.reduce((total, value) => total + value);
const normalised = (values) => values.map((value) => value / sum(values));
const gaussian = (centre, width) => normalised(range(BINS, (i) => Math.exp(-(((i - centre) / width) ** 2) / 2)));
const COSTS = range(BINS, (i) => range(BINS, (j) => ((i - j) / (BINS - 1)) ** 2));

function transport(weight, from, to) {
  const cells = range(BINS * BINS);
  const margins = sparse({
    shape: [2 * BINS, BINS * BINS],
    rows: cells.flatMap((k) => [Math.floor(k / BINS), BINS + (k % BINS)]),
    cols: cells.flatMap((k) => [k, k]),
    values: cells.flatMap(() => [1, 1]),
  });
  const terms = [
    { fn: negativeEntropy({ weight }), of: 'p' },
    { fn: linear({ coefficients: COSTS.flat() }), of: 'p' },
    { fn: point(), of: { p: margins }, minus: [...from, ...to] },
  ];
  return minimize({ variables: { p: BINS * BINS }, terms });
}

/** Sinkhorn's iteration on logarithms. The costs are symmetric. */
function sinkhorn(weight, from, to) {
  const fit = (masses, other) =>
    COSTS.map((row, i) => {
      const logs = row.map((cost, j) => other[j] - cost / weight);
      const top = Math.max(...logs);
      return Math.log(masses[i]) - top - Math.log(sum(logs.map((entry) => Math.exp(entry - top))));
    });
  let right = to.map(() => 0);
  for (let round = 0; round < 700; round++) right = fit(to, fit(from, right));
  return fit(from, right).flatMap((left, i) => right.map((entry, j) => Math.exp(left + entry - COSTS[i][j] / weight)));
}

describe('entropy under equations', () => {
  it.each([
    ['thin tails', 0.001, gaussian(4, 1), gaussian(12, 2)],
    ['wide tails', 0.01, gaussian(6, 4), gaussian(12, 5)],
    ['empty bins', 0.01, normalised(range(BINS, (i) => i % 3)), gaussian(12, 5)],
  ])("finds Sinkhorn's plan between masses with %s", (_, weight, from, to) => {
    const { status, plan, x } = transport(weight, from, to);
    expect([status, plan.method]).toEqual(['solved', 'newton']);
    expect(distance(x.p, sinkhorn(weight, from, to))).toBeLessThan(1e-8);
  });

  it('finds a planted distribution and its multipliers from its moments, in any units', () => {
    for (let seed = 1; seed <= 20; seed++) {
      const { integer, matrix, normal, uniform } = seeded(seed);
      const units = range(integer(1, 6), () => 10 ** (3 * normal()));
      const A = matrix(units.length, 30).map((row, i) => row.map((entry) => entry * units[i]));
      const multipliers = units.map((unit) => (0.2 + uniform()) / unit);
      const reference = range(30, () => 0.1 + uniform());
      const planted = times(transposed(A), multipliers).map((pull, j) => reference[j] * Math.exp(-pull));
      const terms = [
        { fn: kullbackLeibler({ reference }), of: 'p' },
        { fn: point({ at: times(A, planted) }), of: { p: A }, name: 'moments' },
      ];
      const { status, plan, x, v } = minimize({ variables: { p: 30 }, terms });
      expect([status, plan.method], `seed ${seed}`).toEqual(['solved', 'newton']);
      expect(worstError(x.p, planted)).toBeLessThan(1e-6);
      expect(worstError(v.moments, multipliers)).toBeLessThan(1e-6);
    }
  });

  it('leaves masses that differ to be proved infeasible', () => {
    const more = gaussian(12, 5).map((mass) => 2 * mass);
    expect(transport(0.01, gaussian(6, 4), more).status).toBe('infeasible');
  });
});
