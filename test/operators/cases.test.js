import * as s from 'saddleform';
import { describe, expect, it } from 'vitest';
import { registerOperators } from '../../src/operators/catalogue.ts';
import { applyForward, applyPool } from '../../src/wasm/apply.ts';
import { distance, dot, minus, norm, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { bind, evaluate, kernelOf, prox, resolve, valueOf } from './kernels.js';
import { table } from './table.js';
import { gradients, singularValues, total } from './twins.js';

const expectNear = (found, wanted, tolerance = 1e-14) => expect(distance(found, wanted)).toBeLessThanOrEqual(tolerance);
const forwardOf = (fn, u) => applyForward(bind(fn, u.length), Float64Array.from(u));

describe('faults met in other libraries', () => {
  it('takes the quadratic branch of the Huber prox past the threshold', () => {
    expect(prox(s.huber({ threshold: 1 }), [1.5], 1)).toEqual([0.75]);
  });

  it('leaves an interior point where it is', () => {
    const sets = [s.l1Ball(), s.l2Ball(), s.nuclearBall({ shape: [1, 2] }), s.halfSpace({ normal: [1, 3] })];
    for (const set of sets) expect(prox(set, [0.2, -0.3])).toEqual([0.2, -0.3]);
    for (const set of [s.rotatedCone(), s.exponentialCone(), s.powerCone({ exponent: 0.3 })])
      expect(prox(set, [0.3, 0.7, 0.1 + (set.kind === 'exponentialCone')])[0]).toBe(0.3);
  });

  it('accepts its own projection', () => {
    expect(evaluate(s.l2Ball(), prox(s.l2Ball(), [19, 29]))).toBe(0);
  });

  it('keeps the argument of a conjugate', () => {
    expect(prox(s.conjugate(s.l1()), [0.4], 2)).toEqual([0.4]);
  });
});

describe('hard arguments', () => {
  it.each([1e-300, 1, 1e300])('projects from 1e300 away with step %s', (step) => {
    expectNear(prox(s.l2Ball(), [3e300, 4e300], step), [0.6, 0.8]);
    expectNear(prox(s.simplex(), [1e300, 1e300, -1e300], step), [0.5, 0.5, 0]);
    expectNear(prox(s.l1Ball(), [-2e300, 1e300], step), [-1, 0]);
    expectNear(prox(s.cappedSimplex({ total: 1.5 }), [1e300, 0.3, 0.1], step), [1, 0.35, 0.15]);
    expectNear(scaled(1e-300, prox(s.secondOrderCone(), [0, 2e300], step)), [1, 1]);
  });

  it('handles ties and zero weights', () => {
    expectNear(prox(s.simplex(), Array(1000).fill(3)), Array(1000).fill(1e-3));
    expectNear(prox(s.linf(), [2, -2, 2, -2]), [1.75, -1.75, 1.75, -1.75]);
    expectNear(prox(s.cappedSimplex({ upper: [0, Infinity, 0.25] }), [5, 0, 5]), [0, 0.75, 0.25]);
    for (const name of ['l2', 'linf', 'maximum', 'logistic', 'huber', 'huberNorm', 'totalVariation1d', 'squaredL2']) {
      expect(prox(s[name]({ weight: 0 }), [2, 0, -1])).toEqual([2, 0, -1]);
      expectNear(prox(s.conjugate(s[name]({ weight: 0 })), [2, 0, -1]), [0, 0, 0]);
    }
  });

  it('projects on exponential and power cones from points of mixed magnitude', () => {
    const random = seeded(3);
    for (const cone of [s.exponentialCone(), s.powerCone({ exponent: 0.02 }), s.powerCone({ exponent: 0.6 })]) {
      const op = kernelOf(cone, 3);
      for (let trial = 0; trial < 2000; trial++) {
        const u = random.vector(3).map((x) => (random.uniform() < 0.05 ? 0 : x * 10 ** random.integer(-12, 0)));
        const p = resolve(op, u);
        expect(Math.abs(dot(p, minus(u, p))), `${u}`).toBeLessThanOrEqual(1e-13 * dot(u, u));
        expect(norm(resolve(op, minus(u, p))), `${u}`).toBeLessThanOrEqual(1e-13 * norm(u));
      }
    }
  });

  it('has exp and log right to a few roundings over their whole range', () => {
    const random = seeded(6);
    for (let trial = 0; trial < 2000; trial++) {
      const x = trial % 2 ? 1450 * random.uniform() - 742 : random.normal();
      const y = Math.exp(x);
      expectNear([evaluate(s.logBarrier(), [y])], [-Math.log(y)], 4e-16 * Math.abs(x));
      expectNear(forwardOf(s.logSumExp(), [0, x]).slice(1), [y / (1 + y)], 7e-16 * Math.min(y, 1) + Number.MIN_VALUE);
    }
  });

  it('solves for the prox of logistic and powers at every scale', () => {
    const random = seeded(8);
    const wide = () => 10 ** (24 * random.uniform() - 12);
    const size = 4000;
    const steps = Array.from({ length: size }, wide);
    const exponent = steps.map(() => 1 + 10 ** (4 * random.uniform() - 2.5));
    const x = random.vector(size).map((entry) => entry * 10 ** (3 * random.uniform() - 2));
    const cases = [
      [s.logistic(), (p) => -1 / (1 + Math.exp(p))],
      [s.power({ exponent }), (p, j) => Math.sign(p) * exponent[j] * Math.abs(p) ** (exponent[j] - 1)],
    ];
    for (const [fn, slope] of cases) {
      const u = x.map((p, j) => p + steps[j] * slope(p, j));
      const residuals = prox(fn, u, steps).map(
        (p, j) => (p + steps[j] * slope(p, j) - u[j]) / Math.max(Math.abs(u[j]), Math.abs(p)),
      );
      expectNear(residuals, Array(size).fill(0), 1e-13);
    }
  });

  it('shrinks a matrix of low rank', () => {
    const random = seeded(4);
    const [left, right] = [random.matrix(12, 2), random.matrix(9, 2)];
    const u = left.flatMap((row) => times(right, row));
    const shrunk = prox(s.nuclearNorm({ shape: [12, 9] }), u);
    expectNear(
      singularValues(shrunk, 9),
      singularValues(u, 9).map((x) => Math.max(x - 1, 0)),
      1e-13,
    );
  });

  it('evaluates a conjugate whose maximiser is far away', () => {
    expect(evaluate(s.conjugate(s.negativeEntropy()), [31]) / Math.exp(30)).toBeCloseTo(1, 9);
    expect(evaluate(s.conjugate(s.logistic()), [-1, 0])).toBeCloseTo(0, 7);
  });
});

describe('the pairs of isotropic total variation', () => {
  it.each([1e-200, 1, 1e200])('shrink like groups of two at scale %s', (unit) => {
    const random = seeded(5);
    const weight = random.vector(15).map(Math.abs).fill(0, 0, 1);
    const { inner } = bind(s.totalVariation({ shape: [5, 3], weight }), 15);
    const u = transposed(gradients(random.vector(15), 3))
      .flat()
      .fill(0, 0, 1)
      .fill(0, 15, 16);
    const steps = applyPool(inner, Float64Array.from(random.vector(30), Math.abs));
    const groups = kernelOf(s.groupL2({ groups: weight.map((_, j) => [j, j + 15]), weight }), 30);
    expectNear(scaled(1 / unit, resolve(inner, scaled(unit, u), scaled(unit, steps))), resolve(groups, u, steps));
    expectNear(resolve(inner.conjugate(), u), resolve(groups.conjugate(), u));
    expect(valueOf(inner, scaled(unit, u)) / unit).toBeCloseTo(valueOf(groups, u), 12);
  });
});

describe('operators', () => {
  const matrix = [
    [1, 2],
    [-2, 1],
  ];

  it('applies an affine operator, its resolvent and that of its inverse', () => {
    const operator = s.affine({ matrix, offset: [1, 0] });
    expectNear(forwardOf(operator, [1, 1]), [4, -1]);
    expectNear(prox(operator, [1 + 4 * 3, 1 - 3], 3), [1, 1]);
    expectNear(prox(s.inverse(operator), [4 + 3, -1 + 3], 3), [4, -1]);
    expect(bind(operator, 2)).toMatchObject({ value: undefined, affine: { symmetric: false } });
  });

  it('works out safe constants, and keeps those that are given', () => {
    const { lipschitz, cocoercivity } = bind(s.affine({ matrix }), 2).constants();
    expect(lipschitz).toBeGreaterThanOrEqual(Math.sqrt(5));
    expect(lipschitz).toBeLessThan(2.3);
    expect(cocoercivity).toBeLessThanOrEqual(0.2);
    expect(cocoercivity).toBeGreaterThanOrEqual(0.1);
    expect(
      bind(
        s.affine({
          matrix: [
            [0, 1],
            [-1, 0],
          ],
        }),
        2,
      ).constants().cocoercivity,
    ).toBeUndefined();
    const given = { cocoercivity: 0.125, lipschitz: 7 };
    expect(bind(s.affine({ matrix, ...given }), 2).constants()).toEqual(given);
  });

  it('keeps the affine form true through the rules', () => {
    for (const base of [s.affine({ matrix, offset: 1 }), s.squaredL2({ weight: [2, 3] })]) {
      const fn = s.tilt(s.scale(s.translate(base, [1, -2]), 3), [5, 6]);
      const { matrix: map, offset } = bind(fn, 2).affine;
      expectNear(forwardOf(fn, [0, 0]), offset);
      expectNear([total(minus(forwardOf(fn, [1, 1]), offset))], [total(map.entries().values)]);
    }
  });

  it("calls users' functions", () => {
    const value = (u) => dot(u, u) / 2;
    const shrink = (u, step, out) => out.set(scaled(1 / (1 + step), u));
    const same = (u, out) => out.set(u);
    for (const fn of [s.resolvent({ apply: shrink }), s.proximable({ prox: shrink, value })]) {
      expectNear(prox(fn, [4, 8], 3), [1, 2]);
      expectNear(prox(s.inverse(fn), [4, 8], 3), [1, 2]);
      expectNear(applyPool(bind(fn, 2), Float64Array.of(1, 3)), [2, 2]);
    }
    for (const fn of [s.forward({ apply: same }), s.smooth({ gradient: same, value })])
      expectNear(forwardOf(s.scale(fn, 2), [1, 2]), [2, 4]);
    expect(evaluate(s.smooth({ gradient: same, value }), [3, 4])).toBe(12.5);
    expect(evaluate(s.conjugate(s.proximable({ prox: shrink, value })), [3, 4])).toBeCloseTo(12.5, 9);
  });

  it('is plain data that survives JSON', () => {
    registerOperators();
    for (const { make, sizes, needsSolve } of table.filter(({ derived }) => !derived)) {
      const size = sizes.at(-1);
      const { fn } = make(seeded(2), size);
      const copy = JSON.parse(JSON.stringify(fn));
      const u = seeded(3).vector(size);
      expect(s[fn.kind]).toBeTypeOf('function');
      expect(needsSolve ? evaluate(copy, u) : prox(copy, u)).toEqual(needsSolve ? evaluate(fn, u) : prox(fn, u));
    }
  });
});
