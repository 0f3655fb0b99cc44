/** Callbacks that return their result instead of writing it. */
import {
  applyMap,
  forward,
  InputError,
  linearMap,
  minimize,
  minimizeAsync,
  proximable,
  resolvent,
  smooth,
  solveGame,
  solveVI,
  squaredL2,
} from 'saddleform';
import { expect, test } from 'vitest';

const problem = (fn, size = 1) => ({
  variables: { x: size },
  terms: [
    { fn, of: 'x' },
    { fn: squaredL2(), of: 'x', minus: 3 },
  ],
});
const COMPLAINT = /expected a function that writes its result to `out`/;

test.each([
  ['a gradient', () => minimize(problem(smooth({ gradient: (u) => 2 * (u[0] - 3) })))],
  ['one that names out', () => minimize(problem(smooth({ gradient: (u, out) => out.length * (u[0] - 3) })))],
  ['one that is zero at first', () => minimize(problem(smooth({ gradient: (u) => 2 * u[0] })))],
  ['one of two coordinates', () => minimize(problem(smooth({ gradient: (u) => u[0] - 3 }), 2))],
  ['one that gives an object', () => minimize(problem(smooth({ gradient: (u) => ({ x: [u[0] - 3] }) })))],
  ['a prox', () => minimize(problem(proximable({ prox: (u) => Math.max(u[0], 1) })))],
  ['an operator', () => solveVI({ size: 1, operator: forward({ apply: (u) => u[0] - 3 }) })],
  ['a resolvent', () => solveVI({ size: 1, operator: resolvent({ apply: (u, step) => u[0] + step }) })],
  ['a map', () => applyMap(linearMap({ shape: [1, 1], apply: (u) => u[0], adjoint: (u) => u[0] }), [2])],
  ['a player', () => solveGame({ players: { a: { size: 1, gradient: (x) => x.a[0] - 3 } } })],
])('%s is refused', (_, run) => {
  expect(run).toThrow(InputError);
  expect(run).toThrow(COMPLAINT);
});

test('so is a promised number', async () => {
  const fn = proximable({ prox: async (u) => Math.max(u[0], 1) });
  await expect(minimizeAsync(problem(fn))).rejects.toThrow(COMPLAINT);
});

test.each([
  ['what it assigned', (u, out) => (out[0] = 2 * u[0])],
  ['out', (u, out) => out.fill(2 * u[0])],
  ['a count', (u, out) => (out.set([2 * u[0]]), 7)],
  ['a count, after adding', (u, out) => ((out[0] += 2 * u[0]), 7)],
  ['a count, through rest parameters', (...given) => ((given[1][0] = 2 * given[0][0]), 7)],
  ['whether it wrote', (u, out) => u[0] !== 0 && (out[0] = 2 * u[0])],
])('a gradient that writes, zero at first, may return %s', (_, gradient) => {
  expect(minimize(problem(smooth({ gradient }))).x.x[0]).toBeCloseTo(1, 4);
});
