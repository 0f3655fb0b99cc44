import { createSolver, minimize, linear, simplex, solveQP, solveAsync, sparse, box } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { dot, largest, plus, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { aliased, contradicted, INVARIANCES, objectiveOf, opened, plant, unboxed, violationOf } from './planted.js';

const range = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const SEEDS = range(6, (k) => k + 1);

function sparseOf(A) {
  const entries = A.flatMap((row, i) => row.flatMap((value, j) => (value ? [[i, j, value]] : [])));
  const [rows, cols, values] = transposed(entries);
  return sparse({ shape: [A.length, A[0].length], rows, cols, values });
}

const sidesOf = (list) => ({ lower: list.map(({ lower }) => lower), upper: list.map(({ upper }) => upper) });
const stated = ({ q, A, rows, columns }) => ({ q, A: sparseOf(A), ...sidesOf(rows), bounds: sidesOf(columns) });

/** Too large for the dense tableau, and for the finish to start on alone. */
const planted = (random) => plant(random, random.integer(300, 400), random.integer(200, 400));

const loosely = (program) => ({
  ...program,
  columns: program.x.map((value) => ({ lower: value - 5, upper: value + 5 })),
});

/** It has ended before any method took an iteration. */
function byPivoting(result, status = 'solved') {
  expect([result.status, result.plan.method, result.iterations]).toEqual([status, 'active-set', 1]);
  expect(result.exact).toBe(status === 'solved');
  return result;
}

/** The most that multipliers can earn within bounds. */
const support = (multipliers, sides) =>
  sides.reduce(
    (sum, { lower, upper }, k) => sum + (multipliers[k] && multipliers[k] * (multipliers[k] > 0 ? upper : lower)),
    0,
  );

/** Feasibility, stationarity and no duality gap, which need no known answer. */
function expectOptimal(program, { x, y, z }) {
  const { q, A, rows, columns } = program;
  expect(violationOf(program, [...x])).toBeLessThan(1e-10);
  expect(largest(plus(plus(q, times(transposed(A), [...y])), [...z]))).toBeLessThan(1e-10);
  expect(dot(q, [...x]) + support(y, rows) + support(z, columns)).toBeCloseTo(0, 8);
}

function expectFarkas({ A, rows, columns }, { y, z }) {
  expect(largest(plus(times(transposed(A), [...y]), [...z]))).toBeLessThan(1e-12);
  expect(support(y, rows) + support(z, columns)).toBeLessThan(-1e-6);
}

describe('a sparse linear program', () => {
  it.each(['nothing', 'prohibitive costs', 'repeated rows', 'markers', 'units'])('is solved under %s', (change) => {
    for (const seed of SEEDS) {
      const random = seeded(seed);
      const base = planted(random);
      const changed = INVARIANCES[change]?.(base, random) ?? base;
      const result = solveQP(stated(changed));
      // Units that span ten orders of magnitude may cost it the race.
      if (change === 'units') expect([result.status, result.exact]).toEqual(['solved', true]);
      else byPivoting(result);
      const x = changed.back([...result.x]);
      expect(violationOf(base, x)).toBeLessThan(1e-10);
      expect(objectiveOf(base, x)).toBeCloseTo(objectiveOf(base, base.x), 8);
    }
  });

  it('is solved in units that span eighteen orders of magnitude', () => {
    for (const seed of SEEDS) {
      const random = seeded(seed);
      const base = planted(random);
      const changed = INVARIANCES.units(base, random, 18);
      const result = solveQP(stated(changed));
      expect([result.status, result.exact]).toEqual(['solved', true]);
      expect(objectiveOf(base, changed.back([...result.x]))).toBeCloseTo(objectiveOf(base, base.x), 8);
    }
  });

  // Equilibration leaves some entries so small that they pass for rounding noise. See docs/limits.md.
  it.fails('gets no wrong verdict in units that span forty orders of magnitude', () => {
    for (const seed of [8, 11, 20]) {
      const random = seeded(seed);
      const base = planted(random);
      const changed = INVARIANCES.units(base, random, 40);
      const { status, x } = solveQP(stated(changed), { maxIterations: 50 });
      expect(['infeasible', 'unbounded']).not.toContain(status);
      if (status === 'solved')
        expect(objectiveOf(base, changed.back([...x]))).toBeCloseTo(objectiveOf(base, base.x), 2);
    }
  });

  it('may have equations with slacks, and free variables', () => {
    for (const seed of SEEDS) {
      const base = planted(seeded(seed));
      // Each variable's bounds move to a row, and each row's to a slack.
      const sides = [...base.rows, ...base.columns];
      const A = [...base.A, ...base.q.map((_, i) => base.q.map((_, j) => +(i === j)))];
      const program = {
        q: [...base.q, ...sides.map(() => 0)],
        A: A.map((row, i) => [...row, ...sides.map((_, k) => -(i === k))]),
        rows: sides.map(() => ({ lower: 0, upper: 0 })),
        columns: [...base.q.map(() => ({ lower: -Infinity, upper: Infinity })), ...sides],
      };
      const result = byPivoting(solveQP(stated(program)));
      expectOptimal(program, result);
      expect(result.objective).toBeCloseTo(objectiveOf(base, base.x), 8);
    }
  });

  it('may have variables that short equations define', () => {
    for (const seed of SEEDS) {
      const random = seeded(seed);
      const base = planted(random);
      const program = aliased(base, random, 400);
      const result = byPivoting(solveQP(stated(program)));
      expectOptimal(program, result);
      expect(objectiveOf(base, program.back([...result.x]))).toBeCloseTo(objectiveOf(base, base.x), 8);
    }
  });

  // On these seeds a column is pinned while the basic solution is far out.
  it.each([
    ['markers', [11, 26, 33]],
    ['noise for zeros', [79, 135, 136]],
  ])('keeps its bounds under %s, with few bounds and many defined variables', (change, seeds) => {
    for (const seed of seeds) {
      const random = seeded(seed);
      const base = unboxed(plant(random, 200, random.integer(2, 100)), random);
      const program = INVARIANCES[change](aliased(base, random, 100), random);
      const { status, x } = solveQP(stated(program));
      expect(status).toBe('solved');
      expect(violationOf(program, [...x])).toBeLessThan(1e-9);
      expect(objectiveOf(base, program.back([...x]))).toBeCloseTo(objectiveOf(base, base.x), 8);
    }
  });

  it.each([0, 400])('is proved infeasible, with %d variables that short equations define', (count) => {
    for (const seed of SEEDS) {
      const random = seeded(seed);
      const program = aliased(contradicted(planted(random)), random, count);
      expectFarkas(program, byPivoting(solveQP(stated(program)), 'infeasible').certificate);
    }
  });

  it.each([1, -1])('ships to markets if there is enough, where only rows limit the amounts of sign %d', (sign) => {
    for (const seed of SEEDS) {
      const { integer } = seeded(seed);
      const routes = range(1500, () => [integer(0, 99), integer(100, 199)]);
      const A = range(200, (place) => routes.map((ends) => sign * ends.includes(place)));
      const totals = times(
        A,
        range(1500, () => sign * integer(1, 5)),
      );
      const shipping = (spare) => ({
        q: routes.map(() => sign * integer(-9, 9)),
        A,
        rows: totals.map((total, place) =>
          place < 100 ? { lower: -Infinity, upper: total + spare } : { lower: total, upper: Infinity },
        ),
        columns: routes.map(() => (sign > 0 ? { lower: 0, upper: Infinity } : { lower: -Infinity, upper: 0 })),
      });
      const [enough, short] = [shipping(1), shipping(-1)];
      expectOptimal(enough, byPivoting(solveQP(stated(enough))));
      expectFarkas(short, byPivoting(solveQP(stated(short)), 'infeasible').certificate);
    }
  });

  it('is proved unbounded', () => {
    for (const seed of SEEDS) {
      const random = seeded(seed);
      const program = opened(planted(random), random);
      const { x, point } = byPivoting(solveQP(stated(program)), 'unbounded').certificate;
      expect(dot(program.q, [...x])).toBeLessThan(-1e-6);
      for (const step of [0, 1e6]) expect(violationOf(program, plus([...point], [...x], step))).toBeLessThan(1e-7);
    }
  });

  it.each([0.1, 10])('is solved again after all its costs or bounds have changed by about %d', (change) => {
    for (const seed of [11, ...SEEDS]) {
      const random = seeded(seed);
      let program = loosely(planted(random));
      const { rows } = program;
      const solver = createSolver(stated(program));
      for (let round = 0; round < 4; round++) {
        const result = solver.solve();
        expectOptimal(program, result);
        // After a great change the old basis is of no help, and iteration may win.
        if (change < 1 && round) byPivoting(result);
        const widen = ({ lower, upper }) => ({
          lower: lower - change * random.uniform(),
          upper: upper + change * random.uniform(),
        });
        program =
          round % 2
            ? { ...program, rows: rows.map(widen) }
            : { ...program, q: plus(program.q, random.vector(program.q.length), change) };
        solver.update({ q: program.q, ...sidesOf(program.rows) });
      }
      solver.dispose();
    }
  });

  // With no variable at a bound the basis is at its largest, and pivoting needs about all of its head start.
  it('ends within the head start where every variable has a wide box', () => {
    byPivoting(solveQP(stated(loosely(planted(seeded(11))))));
  });

  it('keeps a feasible start if it has no costs', () => {
    const base = planted(seeded(3));
    const result = solveQP({ ...stated(base), q: base.q.map(() => 0) }, { start: { x: base.x } });
    expect(result.status).toBe('solved');
    expect(largest(plus([...result.x], base.x, -1))).toBeLessThan(1e-6);
  });

  it('leaves a start that it has kept, once new bounds exclude it', () => {
    const A = sparseOf(range(100, (i) => range(200, (j) => +(j % 100 === i))));
    const [q, totals] = [range(200, () => 0), range(100, () => 3)];
    const problem = { q, A, lower: totals, upper: totals, bounds: { lower: -5, upper: 5 } };
    const solver = createSolver(problem, { start: { x: q.map(() => 1) } });
    expect(solver.solve().status).toBe('solved');
    solver.update({
      bounds: { lower: q.map((_, j) => (j < 100 ? 2 : -5)), upper: q.map((_, j) => (j < 100 ? 5 : 0.5)) },
    });
    const { status, x } = solver.solve();
    solver.dispose();
    expect(status).toBe('solved');
    expect(Math.max(...x.slice(100))).toBeLessThanOrEqual(0.5);
    for (let j = 0; j < 100; j++) expect(x[j] + x[j + 100]).toBeCloseTo(3, 10);
  });

  it('can be aborted, and gives the same answer when awaited', async () => {
    const problem = stated(planted(seeded(5)));
    expect((await solveAsync(problem, { signal: AbortSignal.abort() })).status).toBe('aborted');
    expect((await solveAsync(problem)).x).toEqual(solveQP(problem).x);
  });

  it('is solved within a memory limit that leaves no room for pivoting first', () => {
    const base = planted(seeded(2));
    const result = solveQP(stated(base), { memoryLimit: 3e6 });
    expect([result.status, result.plan.method]).toEqual(['solved', 'douglas-rachford']);
    expect(result.objective / objectiveOf(base, base.x)).toBeCloseTo(1, 5);
  });
});

it('solves a fractional knapsack on a simplex as the greedy rule does', () => {
  const costs = seeded(1).vector(2000);
  const result = minimize({
    variables: { x: costs.length },
    terms: [
      { fn: linear({ coefficients: costs }), of: 'x' },
      { fn: simplex(), of: 'x' },
      {
        fn: box({ upper: 1 / 64 }),
        of: { x: sparseOf(costs.slice(0, 200).map((_, i) => costs.map((_, j) => +(j % 200 === i)))) },
      },
    ],
  });
  const best = range(200, (i) => Math.min(...costs.filter((_, j) => j % 200 === i))).sort((a, b) => a - b);
  expect(byPivoting(result).objective).toBeCloseTo(best.slice(0, 64).reduce((sum, cost) => sum + cost) / 64, 12);
});

it('leaves a dense fit to iteration', () => {
  const random = seeded(1);
  const [X, y] = [random.matrix(600, 40), random.vector(600)];
  const program = {
    q: [...X[0].map(() => 0), 1],
    A: [...X.map((row) => [...row, -1]), ...X.map((row) => [...row.map((entry) => -entry), -1])],
    rows: [...y, ...y.map((entry) => -entry)].map((upper) => ({ lower: -Infinity, upper })),
    columns: range(41, () => ({ lower: -Infinity, upper: Infinity })),
  };
  const result = solveQP({ q: program.q, A: program.A, ...sidesOf(program.rows) });
  expect([result.status, result.plan.method]).toEqual(['solved', 'douglas-rachford']);
  expectOptimal(program, result);
});
