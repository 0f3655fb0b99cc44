import { describe, expect, it } from 'vitest';
import {
  affine,
  affineSubspace,
  box,
  createSolver,
  forward,
  InputError,
  l1,
  l2Ball,
  linearMap,
  nonnegative,
  resolvent,
  simplex,
  solveVI,
  squaredL2,
} from 'saddleform';
import { distance, dot, minus, norm, plus, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { clamp, dykstra, monotoneMatrix, ontoBall, ontoSimplex, shrink } from './vi-twins.js';

/** ‖x − P(x − F(x))‖∞, which is zero exactly at a solution. */
const naturalResidual = (x, F, project) => distance(x, project(minus(x, F(x))));

function instance(seed, size) {
  const random = seeded(seed);
  const matrix = monotoneMatrix(random, size);
  const offset = scaled(3, random.vector(size));
  return { random, matrix, offset, operator: affine({ matrix, offset }), F: (x) => plus(times(matrix, x), offset) };
}

describe('solveVI over one set or an intersection', () => {
  const sets = {
    'the whole space': [undefined, (u) => u],
    'the orthant': [nonnegative(), clamp(0, Infinity)],
    'a simplex': [simplex(), ontoSimplex],
    'a ball': [l2Ball({ radius: 1 }), ontoBall],
    "a user's projection": [resolvent({ apply: (u, _, out) => out.set(ontoBall(u)) }), ontoBall],
    'an intersection': [[l2Ball(), box({ lower: -0.1, upper: 0.5 })], dykstra(ontoBall, clamp(-0.1, 0.5))],
    'a simplex written out': [
      [affineSubspace({ matrix: [Array(9).fill(1)], target: [1] }), nonnegative()],
      ontoSimplex,
    ],
  };
  describe.each(Object.entries(sets))('%s', (_, [set, project]) => {
    it.each([1, 2, 3])('has no natural residual for an affine operator (seed %i)', (seed) => {
      const { operator, F } = instance(seed, 9);
      const { status, x } = solveVI({ size: 9, operator, set });
      expect(status).toBe('solved');
      expect(naturalResidual(x, F, project)).toBeLessThan(1e-4);
    });

    it('has none for a nonlinear callback with no constant', () => {
      const { F: linearPart } = instance(4, 9);
      const F = (x) =>
        plus(
          linearPart(x),
          x.map((entry) => entry ** 3),
        );
      const { status, x } = solveVI({ size: 9, operator: forward({ apply: (u, out) => out.set(F(u)) }), set });
      expect(status).toBe('solved');
      expect(naturalResidual(x, F, project)).toBeLessThan(1e-4);
    });
  });

  it.each(['auto', 'plain'])('sums a monotone, a cocoercive and a Lipschitz part under %s', (method) => {
    const { operator: lipschitz, F } = instance(5, 6);
    const cocoercive = forward({ apply: (u, out) => out.set(u.map(Math.tanh)), cocoercivity: 1 });
    const operator = { monotone: l1({ weight: 0.7 }), cocoercive, lipschitz };
    const { status, x } = solveVI({ size: 6, operator, set: box({ lower: -1, upper: 1 }) }, { method });
    expect(status).toBe('solved');
    const step = (u) => clamp(-1, 1)(shrink(u, 0.7));
    expect(naturalResidual(x, (u) => plus(F(u), u.map(Math.tanh)), step)).toBeLessThan(1e-4);
  });

  it('never calls an inequality without a solution solved', () => {
    const problem = { size: 1, operator: affine({ offset: [-1] }), set: nonnegative() };
    expect(solveVI(problem, { maxIterations: 2000 }).status).not.toBe('solved');
  });
});

describe('solveVI over a Minkowski sum', () => {
  function overSum(seed) {
    const { random, operator, F } = instance(seed, 4);
    const [A, B] = [random.matrix(4, 6), random.matrix(4, 3)];
    const parts = {
      hull: { size: 6, set: [simplex(), box({ upper: 0.5 })], map: A },
      zonotope: { size: 3, set: box({ lower: -0.2, upper: 0.2 }), map: B },
      ball: { set: l2Ball({ radius: 0.3 }) },
    };
    /** The least ⟨g, x⟩ over the sum. */
    const lowest = (g) => {
      const [first, second] = times(transposed(A), g).sort((a, b) => a - b);
      return (
        (first + second) / 2 - 0.2 * times(transposed(B), g).reduce((sum, e) => sum + Math.abs(e), 0) - 0.3 * norm(g)
      );
    };
    return { problem: { size: 4, operator, parts }, A, B, F, lowest };
  }

  it.each([
    [1, 'auto'],
    [2, 'auto'],
    [3, 'auto'],
    [1, 'plain'],
  ])('closes the gap function (seed %i, %s)', (seed, method) => {
    const { problem, A, B, F, lowest } = overSum(seed);
    const { status, x, parts } = solveVI(problem, { method });
    expect(status).toBe('solved');
    expect(distance(x, plus(plus(times(A, parts.hull), times(B, parts.zonotope)), parts.ball))).toBeLessThan(1e-12);
    expect(distance(parts.hull, clamp(0, 0.5)(ontoSimplex(parts.hull)))).toBeLessThan(1e-5);
    expect(distance(parts.zonotope, clamp(-0.2, 0.2)(parts.zonotope))).toBe(0);
    expect(norm(parts.ball)).toBeLessThan(0.3 + 1e-12);
    expect(Math.abs(dot(F(x), x) - lowest(F(x)))).toBeLessThan(1e-4);
  });

  it.each(['auto', 'plain'])('takes all three parts of the operator under %s', (method) => {
    // The sum of these boxes is [−1, 1.5]⁶.
    const parts = {
      a: { set: box({ lower: -0.5, upper: 0.5 }), map: 2 },
      b: { set: [nonnegative(), box({ upper: 0.5 })] },
    };
    const { operator: lipschitz, F } = instance(6, 6);
    const operator = { monotone: l1(), cocoercive: squaredL2(), lipschitz };
    const { status, x } = solveVI({ size: 6, operator, parts }, { method });
    expect(status).toBe('solved');
    expect(
      naturalResidual(
        x,
        (u) => plus(F(u), u),
        (u) => clamp(-1, 1.5)(shrink(u, 1)),
      ),
    ).toBeLessThan(1e-4);
  });

  it('intersects the sum with a further set, and takes a matrix-free map', () => {
    const map = linearMap({
      shape: [2, 1],
      apply: (u, out) => out.fill(u[0]),
      adjoint: (v, out) => out.fill(v[0] + v[1]),
    });
    const parts = { line: { size: 1, map }, step: { set: box({ lower: [0, 0], upper: [1, 0] }) } };
    const { status, x } = solveVI({
      size: 2,
      operator: affine({ matrix: 1, offset: [-9, -1] }),
      set: box({ upper: 3 }),
      parts,
    });
    expect(status).toBe('solved');
    expect(distance(x, [3, 2])).toBeLessThan(1e-4);
  });

  it('starts from an earlier result, or from given points', () => {
    const { problem } = overSum(2);
    const first = solveVI(problem);
    const again = solveVI(problem, { start: first });
    expect(again.status).toBe('solved');
    expect(again.iterations).toBeLessThan(first.iterations / 2);
    const still = { size: 2, operator: affine(), parts: { a: { set: nonnegative() } } };
    expect(distance(solveVI(still, { start: { parts: { a: [3, 4] } } }).x, [3, 4])).toBeLessThan(1e-6);
    expect(distance(solveVI({ size: 2, operator: affine() }, { start: { x: [3, 4] } }).x, [3, 4])).toBeLessThan(1e-6);
  });

  it('can be updated in a reusable solver', () => {
    const parts = { a: { set: box({ upper: 1 }) }, b: { set: box({ upper: 2 }) } };
    const solver = createSolver({ size: 1, operator: affine({ matrix: 1, offset: -10 }), parts });
    expect(solver.solve().x[0]).toBeCloseTo(3, 4);
    solver.update({ parts: { b: { set: [box({ upper: 5 }), box({ upper: 4 })] } } });
    expect(solver.solve().x[0]).toBeCloseTo(5, 4);
    solver.dispose();
  });
});

describe('solveVI refuses', () => {
  const base = { size: 2, operator: squaredL2() };
  it.each([
    ['size', { operator: squaredL2() }],
    ['operator', { size: 2 }],
    [
      'operator',
      {
        size: 2,
        operator: [
          [1, 0],
          [0, 1],
        ],
      },
    ],
    ['operator', { size: 2, operator: (u) => u }],
    [
      'operator.matrix',
      {
        size: 2,
        operator: affine({
          matrix: [
            [1, 3],
            [0, 1],
          ],
        }),
      },
    ],
    ['operator.smooth', { size: 2, operator: { smooth: squaredL2() } }],
    ['operator.lipschitz', { size: 2, operator: { lipschitz: l1() } }],
    ['problem.sets', { ...base, sets: [] }],
    ['set', { ...base, set: l1() }],
    ['set[1].upper', { ...base, set: [simplex(), box({ upper: [1, 2, 3] })] }],
    ['set[0]', { ...base, set: Array(1) }],
    ['parts', { ...base, parts: {} }],
    ['parts.operator', { ...base, parts: { operator: {} } }],
    ['parts.a.size', { ...base, parts: { a: { size: 3 } } }],
    ['parts.a.map', { ...base, parts: { a: { size: 1, map: [[1], [2], [3]] } } }],
    ['parts.a.set', { ...base, parts: { a: { set: null } } }],
    ['options.start.x', base, { start: { x: [1] } }],
    ['options.start.x', { ...base, parts: { a: {} } }, { start: { x: [1, 2] } }],
    ['options.start.parts.b', { ...base, parts: { a: {} } }, { start: { parts: { b: [1, 2] } } }],
  ])('a bad %s', (field, problem, options = undefined) => {
    expect(() => solveVI(problem, options)).toThrow(InputError);
    expect(() => solveVI(problem, options)).toThrow(expect.objectContaining({ field }));
  });
});
