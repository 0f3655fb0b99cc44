import fc from 'fast-check';
import { conjugate } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { applyForward, applyPool } from '../../src/wasm/apply.ts';
import { distance, dot, largest, minus, norm, plus, scaled } from '../algebra.js';
import { seeded } from '../random.js';
import { bind, evaluate, kernelOf, resolve, valueOf } from './kernels.js';
import { table } from './table.js';
import { total } from './twins.js';

const RUNS = 6;

function forEachCase({ make, sizes, derived }, check) {
  for (const size of sizes) {
    const property = fc.property(fc.noBias(fc.noShrink(fc.nat())), (seed) => {
      const random = seeded(seed);
      check({ ...make(random, size), random, size });
    });
    fc.assert(property, { seed: size, includeErrorInReport: true, numRuns: derived ? RUNS / 3 : RUNS });
  }
}

function expectClose(found, wanted, tolerance) {
  if (wanted === Infinity) expect(found).toBe(Infinity);
  else expect(Math.abs(found - wanted)).toBeLessThanOrEqual(tolerance * (1 + Math.abs(wanted)));
}

/** Steps from 10^−orders to 10^orders, tied as the kernel asks. */
const stepsFor = (op, random, orders) =>
  Array.from(
    applyPool(
      op,
      new Float64Array(op.size).map(() => orders * (2 * random.uniform() - 1)),
    ),
    (x) => 10 ** x,
  );

/** A point p and the subgradient g there that the resolvent claims. */
function graphPoint(op, random, steps = stepsFor(op, random, 0.7)) {
  const u = scaled(2 * random.uniform(), random.vector(op.size));
  const p = resolve(op, u, steps);
  return { u, p, g: u.map((x, j) => (x - p[j]) / steps[j]) };
}

const MAGNITUDES = [1e-150, 1e-30, 1e-9, 1, 40, 1e9, 1e30, 1e150];

describe.each(table.filter(({ needsSolve }) => !needsSolve))('$name', (entry) => {
  const forEachKernel = (check) =>
    forEachCase(entry, (found) => check({ ...found, op: kernelOf(found.fn, found.size) }));

  it('meets its optimality condition, with a step for each coordinate that may have one', () =>
    forEachKernel(({ op, value, dual, random }) => {
      const { p, g } = graphPoint(op, random);
      const other = graphPoint(op, random);
      if (value && dual) return expectClose(value(p) + dual(g), dot(p, g), 1e-9);
      // With one twin, the subgradient inequality is tried toward another point of the domain.
      const [f, at, slope, target] = value ? [value, p, g, other.p] : [dual, g, p, other.g];
      for (const share of [1, 1e-2, 1e-4]) {
        const move = scaled(share, minus(target, at));
        expect(f(plus(at, move)) - f(at) - dot(slope, move)).toBeGreaterThan(-1e-10);
      }
    }));

  it('has the value of its twin', () =>
    forEachKernel(({ op, value, dual, random }) => {
      const { u, p, g } = graphPoint(op, random);
      expectClose(valueOf(op, p), value ? value(p) : dot(p, g) - dual(g), 1e-7);
      if (value) expectClose(valueOf(op, u), value(u), 1e-7);
    }));

  it("is firmly nonexpansive and obeys Moreau's identity", () =>
    forEachKernel(({ op, fn, random, size }) => {
      const step = Math.exp(random.normal());
      const [a, b] = [0, 1].map(() => graphPoint(op, random, Array(size).fill(step)));
      expect(dot(minus(a.p, b.p), minus(a.g, b.g))).toBeGreaterThan(-1e-11);
      expect(distance(resolve(kernelOf(conjugate(fn), size), scaled(1 / step, a.u), 1 / step), a.g)).toBeLessThan(
        1e-11,
      );
    }));

  it('returns to a point of its graph with steps 24 orders apart', () =>
    forEachKernel(({ op, random }) => {
      const { p, g } = graphPoint(op, random);
      const steps = stepsFor(op, random, 12);
      const found = resolve(
        op,
        p.map((x, j) => x + steps[j] * g[j]),
        steps,
      );
      // A resolvent is nonexpansive in the metric of its steps, so that is where rounding is bounded.
      const error = total(steps, (step, j) => (found[j] - p[j]) ** 2 / step);
      expect(Math.sqrt(error / total(steps, (step) => step + 1 / step))).toBeLessThan(
        1e-13 * (1 + largest(g) + largest(p)),
      );
    }));

  it('is finite at extreme arguments and steps, and survives NaN', () => {
    const random = seeded(7);
    const size = entry.sizes[Math.min(2, entry.sizes.length - 1)];
    const { fn, slope } = entry.make(random, size);
    const op = kernelOf(fn, size);
    for (const magnitude of MAGNITUDES) {
      for (const step of MAGNITUDES) {
        const u = scaled(magnitude, random.vector(size));
        const p = resolve(op, u, step);
        const where = `argument ${magnitude}, step ${step}`;
        expect(p.every(Number.isFinite), where).toBe(true);
        if (op.value === 'indicator') expect(valueOf(op, p), where).toBe(0);
        // The root of x + step·slope(x) = u lies within a few digits of the result.
        const brackets = (x, j) =>
          [-1, 1].every((side) => {
            const near = x + side * (1e-11 * Math.abs(x) + 1e-300);
            return side * (near + step * slope(near, j) - u[j]) >= -1e-15 * Math.abs(u[j]);
          });
        if (slope) expect(p.every(brackets), where).toBe(true);
      }
    }
    for (const bad of [NaN, Infinity, -Infinity]) {
      for (const u of [random.vector(size).fill(bad, -1), Array(size).fill(bad)]) {
        expect(resolve(op, u)).toHaveLength(size);
        expect(resolve(op, random.vector(size), u)).toHaveLength(size);
        expect(valueOf(op, u)).toBeTypeOf('number');
      }
    }
  });

  const sample = entry.make(seeded(1), entry.sizes[0]);
  if (!kernelOf(sample.fn, entry.sizes[0]).forward) return;

  it('has the gradient of its value, within its constants', () =>
    forEachKernel(({ op, random, size }) => {
      const gradient = (u) => applyForward(op, Float64Array.from(u));
      const [u, move] = [random.vector(size), scaled(1e-6, random.vector(size))];
      expectClose(
        (valueOf(op, plus(u, move)) - valueOf(op, minus(u, move))) / 2e-6,
        dot(gradient(u), move) / 1e-6,
        1e-6,
      );
      const { p, g } = graphPoint(op, random);
      expect(distance(gradient(p), g)).toBeLessThan(1e-10 * (1 + largest(g)));
      const { lipschitz = Infinity, cocoercivity = 0 } = op.constants();
      const change = norm(minus(gradient(u), gradient(p)));
      expect(change).toBeLessThanOrEqual(lipschitz * norm(minus(u, p)) + 1e-12);
      if (change > 0)
        expect(cocoercivity * change ** 2).toBeLessThanOrEqual(
          dot(minus(gradient(u), gradient(p)), minus(u, p)) + 1e-10,
        );
    }));
});

describe.each(table.filter(({ needsSolve }) => needsSolve))('$name', (entry) => {
  it('is a compound whose value, or that of its conjugate, is that of its twin', () =>
    forEachCase(entry, ({ fn, value, dual, random, size }) => {
      const u = random.vector(size);
      expect(bind(fn, size).form).toBeDefined();
      for (const [twin, found] of [
        [value, evaluate(fn, u)],
        [value, evaluate(conjugate(conjugate(fn)), u)],
        [dual, evaluate(conjugate(fn), u)],
      ]) {
        if (twin && !Number.isNaN(found)) expectClose(found, twin(u), 1e-7);
      }
    }));
});
