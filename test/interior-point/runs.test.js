import * as S from 'saddleform';
import { describe, expect, it } from 'vitest';
import { dot, largest, minus, plus, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';

const { createSolver, linear, minimize } = S;

/** The least radius of a ball around random points. */
function ball(seed) {
  const points = seeded(seed).matrix(40, 3);
  const identity = [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => +(i === j)));
  const rows = { of: { z: points.flatMap(() => identity) }, minus: points.flatMap((u) => [0, ...u]) };
  return {
    variables: { z: 4 },
    terms: [
      { fn: linear({ coefficients: identity[0] }), of: 'z' },
      { fn: S.secondOrderCone({ dimension: 4 }), ...rows },
    ],
  };
}

describe('a run of the interior-point method', () => {
  const problem = ball(1);
  const cold = minimize(problem);

  it('is chosen for a conic program, and repeats exactly', () => {
    expect([cold.status, cold.plan.method]).toEqual(['solved', 'interior-point']);
    expect(minimize(problem).x).toEqual(cold.x);
  });

  it('gives the same answer when progress is reported', () => {
    const reports = [];
    expect(minimize(problem, { onProgress: (report) => reports.push(report) }).x).toEqual(cold.x);
    expect(reports.at(-1).iteration).toBe(cold.iterations);
  });

  it('stops at a limit, and can be resumed from what was stored', () => {
    const cut = minimize(problem, { maxIterations: 3 });
    expect([cut.status, cut.iterations]).toEqual(['iteration-limit', 3]);
    const resumed = minimize(problem, { start: S.deserialize(S.serialize(cut)) });
    expect(resumed.status).toBe('solved');
    expect(resumed.objective).toBeCloseTo(cold.objective, 5);
  });

  it('can be aborted', () => {
    const controller = new AbortController();
    const { status } = minimize(problem, { signal: controller.signal, onProgress: () => controller.abort() });
    expect(status).toBe('aborted');
  });

  it('can be stepped, to its end and beyond', () => {
    const solver = createSolver(problem);
    expect(solver.step(2).iterations).toBe(2);
    const { status, objective } = solver.step(100);
    expect(status).not.toBe('stalled');
    expect(objective).toBeCloseTo(cold.objective, 6);
    expect(solver.solve().status).toBe('solved');
    solver.dispose();
  });

  it('leaves a warm start to splitting, and follows an update', () => {
    expect(minimize(problem, { start: cold }).plan.method).toBe('douglas-rachford');
    const solver = createSolver(problem);
    solver.solve();
    const next = ball(2);
    solver.update({ terms: { 1: { minus: next.terms[1].minus } } });
    expect(solver.solve().objective).toBeCloseTo(minimize(next).objective, 5);
    solver.dispose();
  });

  it('meets a tight tolerance', () => {
    expect(minimize(problem, { tolerance: 1e-10 }).status).toBe('solved');
  });

  it('is left out where it does not fit in memory', () => {
    const side = 20;
    const terms = [
      { fn: S.psdCone({ shape: [side, side] }), of: 'X' },
      { fn: linear({ coefficients: seeded(1).vector(side * side) }), of: 'X' },
      { fn: S.point(), of: { X: [Array.from({ length: side * side }, (_, k) => +!(k % (side + 1)))] }, minus: [1] },
    ];
    const [roomy, tight] = [2 ** 24, 4e5].map((memoryLimit) =>
      minimize({ variables: { X: side * side }, terms }, { memoryLimit }),
    );
    expect([roomy.plan.method, tight.status]).toEqual(['interior-point', 'solved']);
    expect(tight.plan.method).not.toBe('interior-point');
  });
});

describe('certificates from the interior-point method', () => {
  const [m, n] = [60, 25];
  /** The rows of `matrix`, made orthogonal to y. */
  const across = (matrix, y) => matrix.map((row) => plus(row, y, -dot(row, y) / dot(y, y)));

  /** Minimises ⟨q, x⟩ with Ax ≤ upper, beside a cone that calls for the method. */
  function solveBesideCone(q, A, upper) {
    const terms = [
      { fn: linear({ coefficients: q }), of: 'x' },
      { fn: S.box({ upper }), of: { x: A }, name: 'rows' },
      { fn: linear({ coefficients: [2, 1, 0] }), of: 'u' },
      { fn: S.secondOrderCone(), of: 'u' },
    ];
    const result = minimize({ variables: { x: n, u: 3 }, terms });
    expect([result.plan.method, result.iterations < 60]).toEqual(['interior-point', true]);
    return result;
  }

  it('prove inequalities infeasible', () => {
    const random = seeded(4);
    const planted = random.vector(m).map((entry) => Math.max(entry, 0));
    const A = transposed(across(random.matrix(n, m), planted));
    const upper = plus(across([random.vector(m)], planted)[0], planted, -1e-3 / dot(planted, planted));
    const { status, certificate } = solveBesideCone(random.vector(n), A, upper);
    expect(status).toBe('infeasible');
    const y = certificate.v.rows;
    expect(Math.min(...y)).toBeGreaterThanOrEqual(0);
    expect(largest(times(transposed(A), y))).toBeLessThan(1e-11);
    expect(dot(upper, y)).toBeLessThan(-1e-6);
  });

  it('prove an objective unbounded', () => {
    const random = seeded(5);
    const ray = random.vector(n);
    const A = random.matrix(m, n).map((row) => scaled(-Math.sign(dot(row, ray)), row));
    const [q, upper] = [scaled(-1, ray), random.vector(m)];
    const { status, certificate } = solveBesideCone(q, A, upper);
    expect(status).toBe('unbounded');
    expect(Math.max(...times(A, certificate.x.x))).toBeLessThan(1e-11);
    expect(Math.max(...minus(times(A, certificate.point.x), upper))).toBeLessThan(1e-8);
    expect(dot(q, certificate.x.x)).toBeLessThan(0);
  });
});
