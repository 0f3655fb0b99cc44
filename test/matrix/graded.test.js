/** Cones under unequal steps, and the lopsided solutions that need them. */
import * as s from 'saddleform';
import { describe, expect, it } from 'vitest';
import { withArena } from '../../src/wasm/arena.ts';
import { install } from '../../src/wasm/install.ts';
import { dot, minus } from '../algebra.js';
import { evaluate, kernelOf, resolve } from '../operators/kernels.js';
import { seeded } from '../random.js';

const random = seeded(11);
/** A relaxation rules out the Newton-type methods. */
const SPLITTING = { factorize: true, relaxation: 1 };

const graded = (op, values) =>
  withArena((arena) => {
    const at = arena.doubles(values);
    arena.core.exports.grade(install(arena, op), at);
    return [...arena.core.doubles(at, op.size)];
  });

describe('a resolvent under graded steps', () => {
  const psd = s.psdCone({ shape: [3, 3] });
  it.each([
    ['exponential cones', s.exponentialCone(), true],
    ['power cones', s.powerCone({ exponent: [0.2, 0.5, 0.9] }), true],
    ['a rotated cone', s.rotatedCone(), true],
    ['a semidefinite cone', psd, true],
    ['a log determinant', s.negativeLogDet({ shape: [3, 3], weight: 2 }), true],
    ['a polar cone', s.conjugate(psd), true],
    ['a second-order cone', s.secondOrderCone(), false],
    ['a nuclear norm', s.nuclearNorm({ shape: [3, 3] }), false],
    ['an envelope of a cone', s.moreauEnvelope(psd), false],
  ])('of %s gives a subgradient', (_, fn, unequal) => {
    const op = kernelOf(fn, 9);
    for (let trial = 0; trial < 60; trial++) {
      const steps = graded(
        op,
        random.vector(9).map((x) => 10 ** x),
      );
      expect(new Set(steps).size > 1).toBe(unequal);
      graded(op, steps).forEach((step, j) => expect(step / steps[j]).toBeCloseTo(1, 12));
      const u = random.vector(9);
      const p = resolve(op, u, steps);
      const g = u.map((x, j) => (x - p[j]) / steps[j]);
      for (const reach of [1, 1e-3]) {
        const other = resolve(
          op,
          p.map((x) => x + reach * random.normal()),
          1e-6,
        );
        const slack = evaluate(fn, other) - evaluate(fn, p) - dot(g, minus(other, p));
        expect(slack).toBeGreaterThan(-1e-8 * (1 + Math.hypot(...g)));
      }
    }
  });
});

describe('splitting', () => {
  const free = Infinity;
  it.each([
    ['exponential', s.exponentialCone(), [0, 0, 1], [9, 1, -free], Math.exp(9)],
    ['rotated', s.rotatedCone(), [1, 0, 0], [-free, 1, 1e4], 5e7],
    ['power', s.powerCone({ exponent: 1 / 3 }), [1, 0, 0], [-free, 1, 100], 1e6],
  ])('solves a lopsided %s cone', (_, cone, coefficients, lower, least) => {
    const parts = [s.linear({ coefficients }), cone, s.box({ lower, upper: [free, 1, free] })];
    const result = s.minimize({ variables: { x: 3 }, terms: parts.map((fn) => ({ fn, of: 'x' })) }, SPLITTING);
    expect([result.status, result.plan.method]).toEqual(['solved', 'douglas-rachford']);
    expect(result.objective / least).toBeCloseTo(1, 5);
    expect(result.iterations).toBeLessThan(500);
  });
});
