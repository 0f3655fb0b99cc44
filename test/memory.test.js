import { createSolver, minimize, solveQP } from 'saddleform';
import * as library from 'saddleform';
import { expect, test } from 'vitest';
import { sharedCore } from '../src/wasm/core.js';
import { shrinkage } from './runtimes/app/exercise.js';

const problem = shrinkage(library);
const footprint = () => ({ used: sharedCore().heap.used, reserved: sharedCore().memory.buffer.byteLength });

test('memory levels off over 10,000 solves', () => {
  minimize(problem);
  const before = footprint();
  let worst = 0;
  for (let round = 0; round < 10_000; round++) worst = Math.max(worst, Math.abs(minimize(problem).x.x[0] - 2));
  expect(worst).toBeLessThan(1e-5);
  expect(footprint()).toEqual(before);
});

test('the arrays of a small result have buffers of their own, which can be transferred', () => {
  for (const P of [undefined, [[1]]]) {
    const { x, y, z } = solveQP({ P, q: [-2], A: [[1]], upper: [1], bounds: { lower: [0] } });
    for (const array of [x, y, z]) expect(array.buffer.byteLength).toBe(array.byteLength);
  }
});

test('solvers of mixed sizes that come and go reuse their memory', () => {
  const { used } = footprint();
  const live = [];
  const churn = () => {
    for (let round = 0; round < 300; round++) {
      live[(7 * round) % 10]?.dispose();
      live[(7 * round) % 10] = createSolver(shrinkage(library, 1 + ((round * round * 37) % 5000)));
    }
    return footprint().reserved;
  };
  const first = churn();
  for (let pass = 0; pass < 4; pass++) expect(churn()).toBeLessThan(1.5 * first);
  for (const solver of live) solver.dispose();
  expect(footprint().used).toBe(used);
});

test('results and live solvers survive the growth of memory', () => {
  const kept = minimize(problem);
  const solver = createSolver(problem);
  const { reserved } = footprint();
  expect(minimize(shrinkage(library, 1e6)).x.x.at(-1)).toBeCloseTo(2, 5);
  expect(footprint().reserved).toBeGreaterThan(reserved);
  expect(kept.x.x[0]).toBeCloseTo(2, 5);
  expect(solver.solve().x.x[0]).toBeCloseTo(2, 5);
  solver.dispose();
});

test('use after dispose is a clear error, and disposing again is harmless', () => {
  const solver = createSolver(problem);
  solver[Symbol.dispose]();
  const other = createSolver(problem);
  solver.dispose();
  for (const use of [() => solver.solve(), () => solver.step(), () => solver.update({})]) {
    expect(use).toThrow(/has been disposed of/);
  }
  expect(other.solve().x.x[0]).toBeCloseTo(2, 5);
  other.dispose();
});
