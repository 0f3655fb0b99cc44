import { describe, expect, it } from 'vitest';
import * as S from 'saddleform';
import { distance, dot, largest, minus, norm, plus, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';

const { minimize, solve, linear, point, secondOrderCone } = S;
const limit = { maxIterations: 13_000 };
const over = (size, ...terms) => ({
  variables: { x: size },
  terms: terms.map((term) => ('fn' in term ? term : { fn: term, of: 'x' })),
});
const inCone = ([t, ...z]) => norm(z) <= t + 1e-9 * Math.abs(t);
const inside = (random, size) => {
  const z = random.vector(size - 1);
  return [norm(z) + random.uniform(), ...z];
};

describe('second-order cone programs', () => {
  it.each([
    [4, 2],
    [12, 6],
    [60, 30],
  ])('are proved infeasible with %i rows and %i columns', (m, n) => {
    for (let seed = 0; seed < 4; seed++) {
      const random = seeded(seed);
      const y = inside(random, m);
      const across = (column) => plus(column, y, -dot(column, y) / dot(y, y));
      const A = transposed(random.matrix(n, m).map(across));
      const b = plus(across(random.vector(m)), y, (seed & 1 ? 1e-3 : 1) / dot(y, y));
      const { status, certificate } = minimize(
        over(n, linear({ coefficients: random.vector(n) }), {
          fn: secondOrderCone(),
          of: { x: A },
          minus: b,
          name: 'cone',
        }),
        limit,
      );
      expect(status).toBe('infeasible');
      const { cone } = certificate.v;
      expect(inCone(scaled(-1, cone))).toBe(true);
      expect(largest(times(transposed(A), cone))).toBeLessThan(-1e-7 * dot(cone, b));
    }
  });

  it.each([
    [1, 3],
    [5, 12],
    [20, 50],
  ])('are proved unbounded with %i equations and %i columns', (m, n) => {
    for (let seed = 0; seed < 4; seed++) {
      const random = seeded(seed);
      const d = inside(random, n);
      const across = (row) => plus(row, d, -dot(row, d) / dot(d, d));
      const A = random.matrix(m, n).map(across);
      const b = times(A, inside(random, n));
      const c = plus(across(random.vector(n)), d, -1 / dot(d, d));
      const result = minimize(
        over(n, linear({ coefficients: c }), secondOrderCone(), { fn: point(), of: { x: A }, minus: b }),
        limit,
      );
      expect(result).toMatchObject({ status: 'unbounded', objective: -Infinity });
      const { x, point: feasible } = result.certificate;
      expect([inCone(x.x), inCone(feasible.x)]).toEqual([true, true]);
      expect(largest(times(A, x.x))).toBeLessThan(-1e-7 * dot(c, x.x));
      expect(distance(times(A, feasible.x), b)).toBeLessThan(1e-6 * largest(b));
    }
  });
});

describe('other operators', () => {
  it('separates two balls', () => {
    const { certificate } = minimize(
      over(2, S.l2Ball(), { fn: S.l2Ball(), of: 'x', minus: [3, 4], name: 'far' }),
      limit,
    );
    const { far } = certificate.v;
    expect(largest(plus(far, certificate.normal.x))).toBeLessThan(1e-9);
    expect(2 * norm(far) + dot(far, [3, 4])).toBeLessThan(0);
  });

  const sumIs = (value, size) => ({ fn: point(), of: { x: [Array(size).fill(1)] }, minus: [value] });
  it.each([
    ['infeasible', 'a simplex and a box', over(3, S.simplex(), S.box({ upper: 0.3 }))],
    ['infeasible', 'a half-space and an L1 ball', over(2, S.l1Ball(), S.halfSpace({ normal: [1, 2], upper: -3 }))],
    ['infeasible', 'the domain of a barrier', over(3, S.logBarrier(), sumIs(-1, 3))],
    ['infeasible', 'the domain of the entropy', over(3, S.negativeEntropy(), sumIs(-1, 3))],
    ['infeasible', 'the domain of a conjugate', over(3, S.conjugate(S.huber()), sumIs(4, 3))],
    [
      'infeasible',
      'a semidefinite matrix of negative trace',
      over(4, S.psdCone({ shape: [2, 2] }), { fn: point(), of: { x: [[1, 0, 0, 1]] }, minus: [-1] }),
    ],
    [
      'infeasible',
      'an exponential cone',
      over(3, S.exponentialCone(), { fn: point(), of: 'x', minus: [1, 1, 1], name: 'at' }),
    ],
    ['unbounded', 'a slope that beats the L1 norm', over(2, S.l1(), linear({ coefficients: [0.5, 2] }))],
    ['unbounded', 'a slope that beats the L2 norm', over(2, S.l2(), linear({ coefficients: [0.8, 0.8] }))],
    [
      'unbounded',
      'a slope that beats a Huber loss',
      over(
        2,
        {
          fn: S.huber(),
          of: {
            x: [
              [1, 2],
              [3, 1],
            ],
          },
          minus: [1, 1],
        },
        linear({ coefficients: [9, 0] }),
      ),
    ],
    [
      'unbounded',
      'a slope in the kernel of a fit',
      over(2, { fn: S.squaredL2(), of: { x: [[1, 2]] }, minus: [1] }, linear({ coefficients: [1, 1] })),
    ],
    ['unbounded', 'a slope along a barrier', over(1, S.logBarrier(), linear({ coefficients: -1 }))],
  ])('finds %s: %s', (status, _, problem) => {
    for (const options of [{}, { factorize: false }, { method: 'plain' }])
      expect(minimize(problem, { ...limit, ...options }).status).toBe(status);
  });

  it('finds the direction that a singular interaction cannot balance', () => {
    const matrix = [
      [0, 1, -1],
      [-1, 0, 1],
      [1, -1, 0],
    ];
    const problem = { variables: { a: { size: 1, rhs: [1] }, b: { size: 2 } }, interaction: S.affine({ matrix }) };
    const { status, certificate } = solve(problem, limit);
    expect(status).toBe('unbounded');
    expect(largest(minus([...certificate.x.a, ...certificate.x.b], [1, 1, 1]))).toBeLessThan(1e-9);
  });

  it('proves a contradiction that does not depend on a user’s resolvent, and no other', () => {
    const monotone = S.resolvent({ apply: (u, _, out) => void (out[0] = Math.max(u[0], 3)) });
    const atMost = { size: 1, of: 'x', monotone: S.box({ upper: 2 }) };
    const variables = { x: { size: 1, monotone } };
    expect(solve({ variables, couplings: { atMost } }, limit).status).toMatch(/limit|stalled|diverged/);
    const atLeast = { size: 1, of: 'x', monotone: S.box({ lower: 2.5 }) };
    expect(solve({ variables, couplings: { atMost, atLeast } }, limit).status).toBe('infeasible');
  });
});

describe('problems without a certificate', () => {
  const fixed = (rows, values) => ({ fn: point(), of: { x: rows }, minus: values });
  it.each([
    ['the entropy against a steep slope', over(1, S.negativeEntropy(), linear({ coefficients: -200 }))],
    ['a power just above 1 against a slope', over(1, S.power({ exponent: 1.01 }), linear({ coefficients: -10 }))],
    [
      'a rotated cone met at 5e13',
      over(
        3,
        S.rotatedCone(),
        fixed(
          [
            [0, 1, 0],
            [0, 0, 1],
          ],
          [1, 1e7],
        ),
      ),
    ],
    [
      'an exponential cone met at e⁴⁰',
      over(
        3,
        S.exponentialCone(),
        fixed(
          [
            [1, 0, 0],
            [0, 1, 0],
          ],
          [40, 1],
        ),
      ),
    ],
    ['balls that touch', over(2, S.l2Ball({ radius: 4 }), { fn: S.l2Ball(), of: 'x', minus: [3, 4] })],
    [
      'a slope that ties with the L1 norm',
      over(2, S.l1(), linear({ coefficients: [1, -1] }), { fn: S.l1(), of: { x: [[1, 1]] }, minus: [1] }),
    ],
  ])('%s has a solution, and gets none', (_, problem) => {
    for (const method of ['auto', 'plain'])
      expect(minimize(problem, { ...limit, method, tolerance: 1e-300 })).not.toHaveProperty('certificate');
  });

  const exponential = S.forward({ apply: (u, out) => void (out[0] = Math.exp(u[0])) });
  it.each([
    ['−log x', minimize, over(1, S.logBarrier())],
    [
      'a logistic loss on separable data',
      minimize,
      over(2, {
        fn: S.logistic(),
        of: {
          x: [
            [1, 2],
            [2, -1],
            [1, 0.5],
          ],
        },
      }),
    ],
    ['a forward operator eˣ', solve, { variables: { x: { size: 1, lipschitz: exponential } } }],
    [
      'a weakly infeasible cone problem',
      minimize,
      over(
        3,
        secondOrderCone(),
        fixed(
          [
            [1, -1, 0],
            [0, 0, 1],
          ],
          [0, 1],
        ),
      ),
    ],
  ])('%s has no solution, and is not called solved', (_, run, problem) => {
    for (const factorize of [undefined, false])
      expect(run(problem, { ...limit, factorize }).status).toMatch(/limit|stalled|diverged/);
  });

  it.each([1e-10, 1e-9, 1e-8])('a cone problem that is feasible by %s is not called infeasible', (margin) => {
    const rows = [
      [1, -1, 0],
      [0, 0, 1],
    ];
    expect(minimize(over(3, secondOrderCone(), fixed(rows, [margin, 1])), limit).status).not.toBe('infeasible');
  });
});
