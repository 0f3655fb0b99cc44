import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createSolver, linearMap, solveQP, sparse } from 'saddleform';
import { distance, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { dataPath, describeWithData, readJson } from '../shared.js';
import { solveInSteps } from './steps.js';
import { certificateError, infeasibleProgram, rescaled, support, unboundedProgram } from './programs.js';

function expectProved(program, status, options, given = program) {
  const result = solveQP(given, { maxIterations: 20_000, ...options });
  expect(result.status).toBe(status);
  expect(certificateError(program, result)).toBeLessThan(1e-7);
  return result;
}

describe.each([
  ['infeasible', infeasibleProgram],
  ['unbounded', unboundedProgram],
])('%s programs', (status, make) => {
  it.each([
    [3, 2],
    [8, 5],
    [20, 30],
    [60, 40],
  ])('with %i rows and %i columns get a certificate, in any units', (m, n) => {
    for (let seed = 0; seed < 8; seed++) {
      const random = seeded(100 * m + seed);
      const program = make(random, m, n, seed & 2 ? 1e-3 : 1, seed & 1);
      expectProved(program, status);
      expectProved(rescaled(program, random, 8), status);
    }
  });

  it.each([
    { factorize: false },
    { method: 'plain' },
    { method: 'plain', nearest: 'state' },
    { delay: { max: 2, lag: (_, n) => n % 3 } },
  ])('get one under %o', (options) => {
    for (let seed = 0; seed < 4; seed++) expectProved(make(seeded(seed), 8, 5, 1, seed & 1), status, options);
  });

  it('get one when the matrix is known only by its products', () => {
    const program = make(seeded(1), 12, 10, 1, false);
    const { A } = program;
    const product = (matrix) => (u, out) => out.set(times(matrix, u));
    const map = linearMap({ shape: [A.length, 10], apply: product(A), adjoint: product(transposed(A)) });
    expectProved(program, status, {}, { ...program, A: map });
  });

  it('get the same one however the run is cut', () => {
    const program = make(seeded(2), 20, 30, 1e-3, true);
    const result = solveInSteps(program, {}, 10);
    const { certificate, iterations } = solveQP(program);
    expect(result).toMatchObject({ status, certificate, iterations });
  });
});

describe('borderline programs', () => {
  it('calls a program that is infeasible and has a direction of descent infeasible', () => {
    const program = {
      q: [0, -1],
      A: [
        [1, 0],
        [1, 0],
      ],
      lower: [3, -Infinity],
      upper: [Infinity, 2],
    };
    expect(expectProved(program, 'infeasible').objective).toBe(Infinity);
  });

  it('sees a small contradiction beside a large row', () => {
    const A = [
      [1, 1, 0, 0],
      [0, 0, 1, 1],
      [0, 0, 1, 1],
    ];
    expectProved({ q: [1, 1, 0, 0], A, lower: [1e6, 1, -Infinity], upper: [Infinity, Infinity, 0.9] }, 'infeasible');
  });

  it('solves again once an update has made the program feasible', () => {
    const solver = createSolver({
      P: [
        [2, 0],
        [0, 2],
      ],
      q: [0, 0],
      A: [
        [1, 1],
        [1, 1],
      ],
      lower: [3, 0],
      upper: [4, 2],
    });
    expect(solver.solve().status).toBe('infeasible');
    solver.update({ upper: [4, 5] });
    const result = solver.solve();
    solver.dispose();
    expect(result).not.toHaveProperty('certificate');
    expect(distance(result.x, [1.5, 1.5])).toBeLessThan(1e-5);
  });

  const chain = Array.from({ length: 16 }, (_, i) =>
    Array.from({ length: 16 }, (_, j) => (j === i ? 1 : j === i - 1 ? -10 : 0)),
  );
  const first = chain.map((_, i) => +!i);
  it.each([
    [
      'a single feasible point',
      {
        q: [1, -1],
        A: [
          [1, 0],
          [0, 1],
          [1, 1],
        ],
        lower: [1, 1, -Infinity],
        upper: [Infinity, Infinity, 2],
      },
    ],
    [
      'rows that meet at 1e10',
      {
        q: [0, 1],
        A: [
          [1, -1],
          [1, -1 - 1e-10],
        ],
        lower: [1, -Infinity],
        upper: [Infinity, 0],
      },
    ],
    [
      'a cone that closes at 1e10',
      {
        q: [-1, 0],
        A: [
          [1, -1],
          [1, -1 - 1e-10],
        ],
        lower: [-Infinity, -1],
        upper: [0, Infinity],
      },
    ],
    ['a least solution of 1e15', { q: first, A: chain, lower: first, upper: chain.map(() => Infinity) }],
    [
      'a greatest solution of 1e15',
      { q: first.toReversed().map((entry) => -entry), A: chain, lower: chain.map(() => -Infinity), upper: first },
    ],
    [
      'a curvature of 1e-14',
      {
        P: [
          [1, 0],
          [0, 1e-14],
        ],
        q: [0, -1],
        A: [[1, -1]],
        lower: [-Infinity],
        upper: [0],
      },
    ],
    ['a bound of 1e20', { q: [-1, -1], A: [[1, 1]], lower: [0], upper: [1e20] }],
  ])('gives no certificate to %s', (_, program) => {
    // A tolerance that cannot be met makes the search go all the way.
    for (const given of [program, rescaled(program, seeded(1), 8)])
      for (const method of ['auto', 'plain'])
        expect(solveQP(given, { method, tolerance: 1e-300, maxIterations: 13_000 })).not.toHaveProperty('certificate');
  });
});

describeWithData('qp', 'the Maros–Mészáros programs', () => {
  const programOf = ({ n, m, P, q, A, lower, upper }) => ({
    P: sparse({ shape: [n, n], ...P }),
    q,
    A: sparse({ shape: [m, n], ...A }),
    lower: lower.map((entry) => entry ?? -Infinity),
    upper: upper.map((entry) => entry ?? Infinity),
  });

  it('get no certificate, even from a search that goes all the way', () => {
    for (const file of readdirSync(dataPath('qp'))) {
      const result = solveQP(programOf(readJson(`qp/${file}`)), {
        method: 'plain',
        tolerance: 1e-300,
        maxIterations: 3300,
      });
      expect([file, result.certificate]).toEqual([file, undefined]);
    }
  });

  it.each(['CVXQP1_M', 'DUALC8', 'QADLITTL', 'QBORE3D', 'QFORPLAN', 'QSHARE1B'])(
    '%s gets one when a row contradicts another',
    (name) => {
      const data = readJson(`qp/${name}.json`);
      const { m, A } = data;
      const row = data.upper.findIndex((entry) => entry !== null);
      for (const k of A.rows.flatMap((i, k) => (i === row ? [k] : []))) {
        A.rows.push(m);
        A.cols.push(A.cols[k]);
        A.values.push(A.values[k]);
      }
      const beyond = data.upper[row] + 1e-2 * (1 + Math.abs(data.upper[row]));
      const program = programOf({ ...data, m: m + 1, lower: [...data.lower, beyond], upper: [...data.upper, null] });
      const { status, certificate } = solveQP(program, { maxIterations: 20_000 });
      expect(status).toBe('infeasible');
      const columns = Array(data.n).fill(0);
      A.values.forEach((entry, k) => (columns[A.cols[k]] += entry * certificate.y[A.rows[k]]));
      expect(distance(columns, Array(data.n).fill(0))).toBeLessThan(
        -1e-6 * support(certificate.y, program.lower, program.upper),
      );
    },
  );
});
