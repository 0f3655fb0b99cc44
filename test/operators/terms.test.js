/** What a term can say beyond its function: a cap, labels, channels and open bounds. */
import * as s from 'saddleform';
import { describe, expect, it, vi } from 'vitest';
import { distance, dot, minus, norm, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { table } from './table.js';
import { gradients, total } from './twins.js';

const nearest = (u, term) => ({
  variables: { x: u.length },
  terms: [{ fn: s.squaredL2(), of: 'x', minus: u }, term],
});

/** The prox p of a function is also the point nearest u at which it is at most its value at p, and the price is 1. */
function expectCap(fn, u, kind = fn) {
  const p = s.prox(fn, u, 1);
  const atMost = s.evaluate(fn, p);
  const fit = s.minimize(nearest(u, { fn: kind, of: 'x', atMost, name: 'cap' }), { tolerance: 1e-8 });
  expect(fit.status).toBe('solved');
  expect(distance(fit.x.x, p)).toBeLessThan(1e-5);
  // The price need not be unique, but each one gives the same prox.
  if (fit.prices.cap > 0) expect(distance(s.prox(fn, u, fit.prices.cap), p)).toBeLessThan(1e-4);
  else expect(distance(s.prox(fn, u, 1e-9), p)).toBeLessThan(1e-4);
}

describe('atMost', () => {
  it.each(table.filter(({ derived }) => !derived))('caps $name', ({ make, sizes }) => {
    const size = sizes[Math.min(2, sizes.length - 1)];
    const random = seeded(size);
    const { fn } = make(random, size);
    expectCap(fn, scaled(3, random.vector(size)));
  });

  it('caps a sum over blocks with compound parts', () => {
    const random = seeded(2);
    const root = random.matrix(2, 3);
    const matrix = transposed(root).map((column) => times(transposed(root), column));
    const fn = s.separableSum(
      { fn: s.quadratic({ matrix, coefficients: [1, 0, -1] }), size: 3 },
      { fn: s.totalVariation({ shape: [2, 2], channels: 2 }), size: 8 },
      { fn: s.infimalConvolution(s.l1(), s.l2({ weight: 1.2 })), size: 3 },
      { fn: s.linear({ coefficients: 1 }), size: 1 },
    );
    expectCap(fn, scaled(3, random.vector(15)));
  });

  it("caps a user's function, given its value", () => {
    const u = [3, -1, 0.5];
    const value = (x) => total(x, Math.exp);
    expectCap(s.exponential(), u, s.smooth({ gradient: (x, out) => out.set(x.map(Math.exp)), value }));
    expectCap(
      s.exponential(),
      u,
      s.proximable({ prox: (x, step, out) => void s.prox(s.exponential(), x, step, out), value }),
    );
    const valueless = nearest(u, { fn: s.smooth({ gradient: (x, out) => out.set(x) }), of: 'x', atMost: 1 });
    expect(() => s.minimize(valueless)).toThrow(/terms\[1\]\.fn.*with a value/);
  });

  it('refuses a prox that returns a promise', async () => {
    const fn = s.proximable({ prox: async (x, step, out) => void s.prox(s.l2(), x, step, out), value: norm });
    await expect(s.minimizeAsync(nearest([3, 4], { fn, of: 'x', atMost: 1 }))).rejects.toThrow(/prox.*atMost/);
  });

  it('has no price when slack, follows an update, and is stored', () => {
    const problem = nearest([3, 4], { fn: s.squaredL2({ weight: 2 }), of: 'x', atMost: 100, name: 'cap' });
    const solver = s.createSolver(s.deserialize(s.serialize(problem)));
    expect(solver.solve().prices).toEqual({ cap: 0 });
    solver.update({ terms: { cap: { atMost: 1 } } });
    const { x, prices, objective } = solver.solve();
    expect(distance([...x.x, prices.cap, objective], [0.6, 0.8, 2, 8])).toBeLessThan(1e-4);
  });

  it('is infeasible below the least value, whether of the function or of its composition', () => {
    const statusOf = (term) => s.minimize(nearest([3, 4], term)).status;
    expect(statusOf({ fn: s.l1(), of: 'x', atMost: -1 })).toBe('infeasible');
    expect(statusOf({ fn: s.poisson({ counts: 1 }), of: 'x', atMost: 1.99 })).toBe('infeasible');
    expect(
      statusOf({
        fn: s.squaredL2(),
        of: {
          x: [
            [1, 1],
            [1, 1],
          ],
        },
        minus: [0, 2],
        atMost: 0.9,
      }),
    ).toBe('infeasible');
  });

  it('must be a finite number', () => {
    for (const atMost of [NaN, [1], '1'])
      expect(() => s.minimize(nearest([1], { fn: s.l1(), of: 'x', atMost }))).toThrow(/terms\[1\]\.atMost/);
  });
});

describe('labels', () => {
  it('are of two classes, with one for each score', () => {
    expect(() => s.logistic({ labels: [1, 0, -1] })).toThrow(/labels\[2\]/);
    expect(() => s.hinge({ labels: [1, 2] })).toThrow(/labels\[1\]/);
    expect(() => s.evaluate(s.squaredHinge({ labels: [1, 0] }), [1])).toThrow(/fn\.labels/);
    expect(() => s.multinomial({ labels: [3], classes: 3 })).toThrow(/labels\[0\]/);
  });

  it('are stored, booleans too', () => {
    const problem = nearest([0, 0], { fn: s.hinge({ labels: [true, false] }), of: 'x' });
    expect(distance(s.minimize(s.deserialize(s.serialize(problem))).x.x, [1, -1])).toBeLessThan(1e-6);
  });

  it('draw one warning when they are passed as minus', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const solve = (offsets) => s.minimize(nearest([0, 0, 0], { fn: s.logistic(), of: 'x', minus: offsets })).status;
    expect([solve([1, 0, 0.5]), warn.mock.calls.length]).toEqual(['solved', 0]);
    expect([solve([1, 0, 1]), solve([1, 0, 1]), warn.mock.calls.length]).toEqual(['solved', 'solved', 1]);
    warn.mockRestore();
  });
});

it('total variation takes one root over all channels, and its prox meets the duality of a norm', () => {
  const u = seeded(5).vector(27);
  const fn = s.totalVariation({ shape: [3, 3], channels: 3, weight: 0.3 });
  const value = (x) => {
    const planes = [0, 9, 18].map((at) => gradients(Array.from(x.slice(at, at + 9)), 3));
    return 0.3 * total(planes[0], (_, k) => norm(planes.flatMap((plane) => plane[k])));
  };
  expect(s.evaluate(fn, u)).toBeCloseTo(value(u), 12);
  const p = s.prox(fn, u, 1);
  expect(dot(minus(u, p), p)).toBeCloseTo(value(p), 6);
});

it('null is an open bound', () => {
  expect([...s.prox(s.box({ lower: [null, 0], upper: null }), [-5, -5])]).toEqual([-5, 0]);
  expect([...s.prox(s.slab({ normal: [1], lower: null, upper: 1 }), [-5])]).toEqual([-5]);
  expect([...s.prox(s.cappedSimplex({ upper: [null, 0] }), [0, 5])]).toEqual([1, 0]);
});
