import { existsSync, readdirSync } from 'node:fs';
import { linearMap, solveQP, sparse } from 'saddleform';
import { expect, it } from 'vitest';
import { distance, dot, plus, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { dataPath, describeWithData, readJson } from '../shared.js';

/** The QP with its objective, rows and columns multiplied by the given factors. */
function problemOf({ n, m, P, q, A, lower, upper }, objective = 1, row = () => 1, column = () => 1) {
  const scaled = ({ rows, cols, values }, shape, left) =>
    sparse({ shape, rows, cols, values: values.map((entry, k) => entry * (left(rows[k]) * column(cols[k]))) });
  return {
    P: scaled({ ...P, values: P.values.map((entry) => objective * entry) }, [n, n], column),
    q: q.map((entry, j) => objective * entry * column(j)),
    A: scaled(A, [m, n], row),
    lower: lower.map((bound, i) => (bound ?? -Infinity) * row(i)),
    upper: upper.map((bound, i) => (bound ?? Infinity) * row(i)),
  };
}

/** The worst relative error in any row, in any stationarity condition, and in the sign of any multiplier. */
function worstError({ n, m, P, q, A, lower, upper }, { x, y }) {
  const accumulate = (size) => ({ sum: new Float64Array(size), terms: new Float64Array(size).fill(1) });
  const add = ({ sum, terms }, index, term) => ((sum[index] += term), (terms[index] += Math.abs(term)));
  const [rows, gradient] = [accumulate(m), accumulate(n)];
  q.forEach((entry, j) => add(gradient, j, entry));
  P.values.forEach((entry, k) => add(gradient, P.rows[k], entry * x[P.cols[k]]));
  A.values.forEach(
    (entry, k) => (add(rows, A.rows[k], entry * x[A.cols[k]]), add(gradient, A.cols[k], entry * y[A.rows[k]])),
  );
  const rowErrors = rows.sum.map((value, i) => {
    const [below, above] = [(lower[i] ?? -Infinity) - value, value - (upper[i] ?? Infinity)];
    return Math.max(below, above, y[i] > 0 ? -above : y[i] < 0 ? -below : 0) / rows.terms[i];
  });
  return [...rowErrors, ...gradient.sum.map((value, j) => Math.abs(value) / gradient.terms[j])].reduce((a, b) =>
    Math.max(a, b),
  );
}

const objectiveError = (qp, objective) => Math.abs(objective + qp.r - qp.objective) / (1 + Math.abs(qp.objective));

describeWithData('qp', 'the Maros–Mészáros problems', () => {
  it.each(existsSync(dataPath('qp')) ? readdirSync(dataPath('qp')) : [])('solves %s', (file) => {
    const qp = readJson(`qp/${file}`);
    const result = solveQP(problemOf(qp), { maxIterations: 30_000 });
    expect(result.status).toBe('solved');
    expect(objectiveError(qp, result.objective)).toBeLessThan(1e-4);
    expect(worstError(qp, result)).toBeLessThan(1e-5);
  });

  const names = ['HS118', 'QADLITTL', 'QRECIPE', 'QSHARE1B', 'DUALC2', 'PRIMALC5', 'QPCBLEND'];
  it.each(names.flatMap((name) => [1e-8, 1e8].map((factor) => [name, factor])))(
    'solves %s with a row, a column or the objective times %d',
    (name, factor) => {
      const qp = readJson(`qp/${name}.json`);
      const one = (index) => (index === 1 ? factor : 1);
      for (const [objective, row, column] of [[factor], [1, one], [1, undefined, one]]) {
        const result = solveQP(problemOf(qp, objective, row, column), { maxIterations: 30_000 });
        expect(result.status).toBe('solved');
        expect(objectiveError(qp, result.objective / objective)).toBeLessThan(1e-4);
      }
    },
  );
});

/** A strictly convex QP built around its solution, with inactive, one-sided and equality rows. */
function plantedProgram(random, n, m) {
  const root = random.matrix(n, n);
  const P = root.map((left, i) => root.map((right, j) => dot(left, right) / n + (i === j ? 0.1 : 0)));
  const [A, x] = [random.matrix(m, n), random.vector(n)];
  const y = random.vector(m).map((entry, i) => (i % 3 ? 0 : entry));
  const rows = times(A, x);
  const lower = rows.map((value, i) => (y[i] < 0 || i % 6 === 0 ? value : i % 2 ? -Infinity : value - 1));
  const upper = rows.map((value, i) => (y[i] > 0 || i % 6 === 0 ? value : value + 1));
  return {
    problem: { P, q: plus(times(P, x), times(transposed(A), y)).map((entry) => -entry), A, lower, upper },
    x,
    y,
  };
}

const productsOf = (matrix) =>
  linearMap({
    shape: [matrix.length, matrix[0].length],
    apply: (u, out) => out.set(times(matrix, u)),
    adjoint: (u, out) => out.set(times(transposed(matrix), u)),
  });

it.each([1, 2, 3])('finds a planted solution by either plan, and says which (seed %i)', (seed) => {
  const { problem, x, y } = plantedProgram(seeded(seed), 15, 21);
  for (const [given, options, coupling] of [
    [problem, {}, 'factorized'],
    [problem, { factorize: false }, 'products'],
    [{ ...problem, P: productsOf(problem.P) }, {}, 'factorized'],
    [{ ...problem, A: productsOf(problem.A) }, {}, 'products'],
  ]) {
    const result = solveQP(given, { ...options, tolerance: 1e-8, maxIterations: 3000 });
    expect([result.status, result.plan.coupling]).toEqual(['solved', coupling]);
    expect(Math.max(distance(result.x, x), distance(result.y, y))).toBeLessThan(1e-5);
  }
});

it('starts from flat vectors or from a result', () => {
  const { problem, x, y } = plantedProgram(seeded(4), 15, 21);
  expect(solveQP(problem, { start: { x, y } }).iterations).toBe(1);
  expect(solveQP(problem, { start: solveQP(problem) }).iterations).toBe(1);
});
