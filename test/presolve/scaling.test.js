import { solveQP } from 'saddleform';
import { expect, it } from 'vitest';
import { bindMap } from '../../src/linear/bind.js';
import { rowWeights } from '../../src/solver/scaling.js';
import { seeded } from '../random.js';

const weightsOf = (A) =>
  rowWeights({ n: A[0].length, m: A.length, hessian: [], coupling: [{ row: 0, col: 0, map: bindMap(A, 'A') }] });

it.each([1, 2, 3])('sees the units of rows, and not the noise between their entries (seed %i)', (seed) => {
  const random = seeded(seed);
  const units = Array.from({ length: 12 }, () => 10 ** random.integer(-3, 3));
  const A = units.map((unit, i) =>
    units.map((_, j) => (i === j || random.uniform() < 0.3 ? unit * random.integer(1, 3) : 0)),
  );
  const noisy = A.map((row, i) => row.map((entry) => entry || units[i] * 1e-16 * random.normal()));
  const [clean, blurred] = [A, noisy].map(weightsOf);
  const sizes = units.map((unit, i) => blurred[i] * unit * unit);
  expect(Math.max(...sizes) / Math.min(...sizes)).toBeLessThan(100);
  expect([...blurred].map((weight, i) => weight / clean[i])).toEqual(units.map(() => expect.closeTo(1, 6)));
});

it.each([undefined, false])('maximises x + y under x + cos(π/2)·y ≤ 7, with factorize: %s', (factorize) => {
  const problem = { q: [-1, -1], A: [[1, Math.cos(Math.PI / 2)]], upper: 7, bounds: { lower: 0, upper: 10 } };
  const { status, objective } = solveQP(problem, { factorize, maxIterations: 1000 });
  expect([status, objective]).toEqual(['solved', expect.closeTo(-17, 4)]);
});

it('follows growth along a chain', () => {
  const q = Array(11).fill(1);
  const A = q.map((_, i) => q.map((__, j) => (j === i ? 1 : j === i - 1 ? -10 : 0)));
  expect(solveQP({ q, A, lower: q.map((_, i) => +!i) }).objective).toBe(11_111_111_111);
});
