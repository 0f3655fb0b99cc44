import { createSolver, solveQP } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { lower } from '../../src/inclusion/lower.js';
import { Binder } from '../../src/problems/frontend.js';
import { qpFrontend } from '../../src/problems/qp.js';
import { isSmallProgram, SmallProgram } from '../../src/strategies/small/program.js';
import { withArena } from '../../src/wasm/arena.js';
import { dot, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { contradicted, objectiveOf, opened, plant, violationOf } from './planted.js';

const sidesOf = (sides) => ({ lower: sides.map((side) => side.lower), upper: sides.map((side) => side.upper) });
const stated = ({ P, q, A, rows, columns }) => ({ P, q, A, ...sidesOf(rows), bounds: sidesOf(columns) });

/** What pivoting alone makes of a program. */
function pivot(problem) {
  const inclusion = lower(qpFrontend(problem, new Binder()).model, false);
  expect(isSmallProgram(inclusion)).toBe(true);
  return withArena((arena) => new SmallProgram(arena, inclusion).solve(inclusion, 1e-6));
}

/** Feasible at 0 and bounded, with every kind of row, and no two numbers in any relation. */
function generic(random, curved) {
  const { integer, uniform, matrix, vector } = random;
  const [n, m] = [integer(2, 30), integer(1, 40)];
  const root = matrix(n, n + 2);
  const equations = integer(0, Math.min(m, n - 1) >> 1);
  const side = (open) => (uniform() < open ? Infinity : 0.1 + uniform());
  return {
    P: curved ? root.map((a) => root.map((b) => dot(a, b) / n)) : undefined,
    q: vector(n).map((entry) => 3 * entry),
    A: matrix(m, n),
    rows: Array.from({ length: m }, (_, i) =>
      i < equations ? { lower: 0, upper: 0 } : { lower: -side(0.5), upper: side(0.2) },
    ),
    columns: Array.from({ length: n }, () => ({ lower: -side(curved ? 0.5 : 0), upper: side(curved ? 0.5 : 0) })),
  };
}

function expectOptimal(program, x, y, z) {
  const { P, q, A, rows, columns } = program;
  expect(violationOf(program, x)).toBeLessThan(1e-13);
  const [pull, curvature] = [times(transposed(A), y), P && times(P, x)];
  q.forEach((cost, j) => expect(Math.abs(cost + (curvature?.[j] ?? 0) + pull[j] + z[j])).toBeLessThan(1e-11));
  const [values, multipliers] = [
    [...times(A, x), ...x],
    [...y, ...z],
  ];
  [...rows, ...columns].forEach(({ lower, upper }, k) => {
    if (multipliers[k]) expect(Math.abs(values[k] - (multipliers[k] > 0 ? upper : lower))).toBeLessThan(1e-13);
  });
}

describe.each([
  ['the dual simplex method', false],
  ['the dual active-set method', true],
])('%s', (_, curved) => {
  it('meets the optimality conditions of generic programs unaided', () => {
    for (let seed = 1; seed <= 150; seed++) {
      const program = generic(seeded(seed), curved);
      const { answer, measures, unique } = pivot(stated(program));
      const n = program.q.length;
      const x = [...answer.point.subarray(0, n)];
      expect([measures.exact, unique]).toEqual([true, true]);
      expect(measures.objective).toBeCloseTo(objectiveOf(program, x), 10);
      expectOptimal(program, x, [...answer.point.subarray(n)], [...answer.partner.subarray(0, n)]);
    }
  });

  it('finds planted optima of degenerate programs, and claims none where there is none', () => {
    let exact = 0;
    for (let seed = 1; seed <= 200; seed++) {
      const random = seeded(seed);
      const n = random.integer(2, 15);
      const program = plant(random, n, random.integer(2, 15), curved ? 4 * n : 0);
      const found = pivot(stated(program));
      exact += !!found?.measures;
      if (found?.measures) expect(found.measures.objective).toBeCloseTo(objectiveOf(program, program.x), 9);
      for (const hopeless of [contradicted(program), opened(program, random)])
        if (hopeless) expect(pivot(stated(hopeless))?.measures).toBeUndefined();
    }
    expect(exact).toBeGreaterThan(150);
  });

  it('follows updates of vectors and of matrices, into an infeasible program and out of it', () => {
    const random = seeded(5);
    let program = generic(random, curved);
    const solver = createSolver(stated(program));
    for (let step = 0; step < 12; step++) {
      program = { ...program, q: random.vector(program.q.length) };
      if (step % 3 === 2) program.A = random.matrix(program.A.length, program.q.length);
      if (step === 8) {
        solver.update({ bounds: { lower: 1e3, upper: 1e3 } });
        expect(solver.solve().status).toBe('infeasible');
      }
      solver.update(stated(program));
      const { status, exact, x, y, z } = solver.solve();
      expect([status, exact]).toEqual(['solved', true]);
      expectOptimal(program, [...x], [...y], [...z]);
    }
    solver.dispose();
  });
});

it('leaves to the finish a vertex that is whole but for the rounding of its data', () => {
  const problem = { q: [-1], A: [[0.1]], upper: [2.4] };
  expect(pivot(problem).measures).toBeUndefined();
  const blend = {
    q: [-1, -1],
    A: [
      [0.1, 0.2],
      [0.3, 0.1],
    ],
    upper: [3.8, 7.9],
    bounds: { lower: 0 },
  };
  expect([...solveQP(blend).x]).toEqual([24, 7]);
});

it('stays with a start among equally good vertices', () => {
  const problem = { q: [-1, -1], A: [[1, 1]], upper: [1], bounds: { lower: 0 } };
  for (const x of [
    [1, 0],
    [0, 1],
  ])
    expect([...solveQP(problem, { start: { x, y: [1] } }).x]).toEqual(x);
});

it('respects a limit that is reached before it starts', () => {
  const problem = stated(generic(seeded(1), true));
  expect(solveQP(problem, { maxIterations: 0 }).status).toBe('iteration-limit');
  expect(solveQP(problem, { signal: AbortSignal.abort() }).status).toBe('aborted');
});
