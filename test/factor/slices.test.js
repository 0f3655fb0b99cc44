/** Factorisations that take several slices. */
import { box, dense, minimize, squaredL2 } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { withArena } from '../../src/wasm/arena.js';
import { buildFactor } from '../../src/wasm/factor/index.js';
import { seeded } from '../random.js';
import { backwardError, denseMap, gridSystem, piece, solveWith, systemOf, tripletMap } from './systems.js';

const random = seeded(8);
const skew = (matrix) => matrix.map((row, i) => row.map((entry, j) => entry - matrix[j][i]));
const build = (arena, system) => buildFactor(arena, system, () => true);

describe('a factorisation in slices', () => {
  it.each([
    ['dense', () => systemOf(450, 500, [], [piece(denseMap(random.matrix(500, 450)))])],
    ['sparse', () => gridSystem(170)],
    ['unsymmetric', () => systemOf(400, 0, [piece(denseMap(skew(random.matrix(400, 400))))], [], false)],
  ])('can be abandoned after any slice, and solves a %s system', (_, make) =>
    withArena((arena) => {
      const { exports } = arena.core;
      const system = make();
      const factor = build(arena, system);
      const b = random.vector(system.n + system.m);
      const [d, other] = [0, 1].map(() => b.map(() => 1 + random.uniform()));
      const { x } = solveWith(arena, factor, d, b);
      expect(backwardError(system, d, x, b)).toBeLessThan(1e-12);
      for (const more of [0, 1]) {
        expect(exports.startFactorising(factor.at, arena.doubles(other))).toBeFalsy();
        if (more) exports.resumeFactorising(factor.at);
        expect(solveWith(arena, factor, d, b).x).toEqual(x);
      }
    }),
  );

  it('lets a solve be aborted before its first iteration', () => {
    const X = dense({ shape: [700, 700], values: random.vector(490_000) });
    const terms = [
      { fn: squaredL2(), of: { w: X }, minus: random.vector(700) },
      { fn: box({ lower: 0, upper: 1 }), of: 'w' },
    ];
    const controller = new AbortController();
    let looks = 0;
    Object.defineProperty(controller.signal, 'aborted', { get: () => ++looks > 4 });
    const result = minimize({ variables: { w: 700 }, terms }, { factorize: true, signal: controller.signal });
    expect([result.status, result.iterations]).toEqual(['aborted', 0]);
  });
});

describe('a factorisation', () => {
  it.each([
    [2, false],
    [-1, true],
    [NaN, true],
  ])('with %d on the diagonal says whether it failed', (entry, failed) =>
    withArena((arena) => {
      const factor = build(arena, systemOf(1, 0, [piece(tripletMap(1, 1, [[0, 0, entry]]))], []));
      solveWith(arena, factor, [1e-3], [1]);
      expect(!!arena.core.exports.hasFailed(factor.at)).toBe(failed);
    }),
  );

  it('takes an early row before one whose pivot would be tiny', () =>
    withArena((arena) => {
      const varying = { rows: Int32Array.of(1), cols: Int32Array.of(0) };
      const factor = build(arena, { ...systemOf(1, 1, [], []), varying, early: Int32Array.of(0, 1) });
      arena.core.setDoubles(factor.varying, [1]);
      for (const value of solveWith(arena, factor, [1e-30, 1], [1, 0]).x) expect(value).toBeCloseTo(1, 12);
    }));

  it('reads the varying entries anew each time', () =>
    withArena((arena) => {
      const varying = { rows: Int32Array.of(0, 1), cols: Int32Array.of(1, 1) };
      const factor = build(arena, { ...systemOf(1, 1, [], []), varying });
      for (const entry of [1, 3]) {
        arena.core.setDoubles(factor.varying, [entry, -2]);
        const { x } = solveWith(arena, factor, [1, 1], [1 + entry, entry - 3]);
        for (const value of x) expect(value).toBeCloseTo(1, 12);
      }
    }));
});
