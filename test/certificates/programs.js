/** Seeded programs without a solution, and checks of their certificates that owe nothing to the library. */
import { dot, largest, plus, scaled, times, transposed } from '../algebra.js';

/** Feasible rows about a random point: equations, one-sided and two-sided rows, then bounds on half the variables. */
function feasibleRows(random, m, n, shape = (row) => row) {
  const x = random.vector(n);
  const A = random.matrix(m, n).map((row, i) =>
    shape(
      row.map((entry) => (n < 9 || random.uniform() < 0.3 ? entry : 0)),
      i,
    ),
  );
  const values = times(A, x);
  const lower = values.map((value, i) => (i % 4 === 0 ? value : i % 4 === 1 ? -Infinity : value - random.uniform()));
  const upper = values.map((value, i) => (i % 4 === 0 ? value : i % 4 === 2 ? Infinity : value + random.uniform()));
  return { A, lower, upper, x };
}

const unit = (n, j) => Array.from({ length: n }, (_, k) => +(k === j));
const gram = (B) => transposed(B).map((a, _, columns) => columns.map((b) => dot(a, b)));

/** The last row contradicts a combination of the others by `gap`. */
export function infeasibleProgram(random, m, n, gap, quadratic) {
  const { A, lower, upper, x } = feasibleRows(random, m, n);
  for (let j = 0; j < n; j += 2) {
    A.push(unit(n, j));
    lower.push(x[j] - random.uniform());
    upper.push(Infinity);
  }
  const y = A.map((_, i) => (i && random.uniform() < 0.5 ? 0 : (upper[i] < Infinity ? 1 : -1) * random.uniform()));
  A.push(times(transposed(A), y));
  lower.push(support(y, lower, upper) + gap);
  upper.push(Infinity);
  return { P: quadratic ? gram(random.matrix(n, n)) : undefined, q: random.vector(n), A, lower, upper };
}

/** The objective falls at the rate `slope` along a direction that no row stops. */
export function unboundedProgram(random, m, n, slope, quadratic) {
  const d = random.vector(n);
  const across = (row) => plus(row, d, -dot(row, d) / dot(d, d));
  const { A, lower, upper } = feasibleRows(random, m, n, (row, i) =>
    i % 4 === 1 || i % 4 === 2 ? scaled(Math.sign(dot(row, d)) * (i % 4 === 1 ? -1 : 1), row) : across(row),
  );
  const P = quadratic ? gram(random.matrix(Math.ceil(n / 2), n).map(across)) : undefined;
  return { P, q: plus(across(random.vector(n)), d, -slope / dot(d, d)), A, lower, upper };
}

/** The same program in other units, spread over `orders` of magnitude. */
export function rescaled({ P, q, A, lower, upper }, random, orders) {
  const factor = () => 10 ** (orders * (random.uniform() - 0.5));
  const [cost, rows, columns] = [factor(), A.map(factor), q.map(factor)];
  return {
    P: P?.map((row, i) => row.map((entry, j) => cost * entry * (columns[i] * columns[j]))),
    q: q.map((entry, j) => cost * entry * columns[j]),
    A: A.map((row, i) => row.map((entry, j) => rows[i] * entry * columns[j])),
    lower: lower.map((entry, i) => rows[i] * entry),
    upper: upper.map((entry, i) => rows[i] * entry),
  };
}

export const support = (y, lower, upper) =>
  y.reduce((sum, entry, i) => sum + (entry && entry * (entry > 0 ? upper : lower)[i]), 0);

/** Each entry of matrix·u, relative to its own terms. */
const relative = (matrix, u) =>
  matrix.map((row) => dot(row, u) / (row.reduce((sum, entry, j) => sum + Math.abs(entry * u[j]), 0) || 1));

/** The worst relative error in a result's certificate; Infinity where the strict inequality fails. */
export function certificateError({ P = [], q, A, lower, upper }, { status, certificate }) {
  if (status === 'infeasible')
    return support(certificate.y, lower, upper) < 0 ? largest(relative(transposed(A), certificate.y)) : Infinity;
  if (status !== 'unbounded' || !(dot(q, certificate.x) < 0)) return Infinity;
  const { x, point } = certificate;
  const leaving = relative(A, x).map((rate, i) => ((rate > 0 ? upper[i] : -lower[i]) < Infinity ? rate : 0));
  const outside = A.map((row, i) => {
    const terms = row.reduce((sum, entry, j) => sum + Math.abs(entry * point[j]), 0);
    return Math.max(lower[i] - dot(row, point), dot(row, point) - upper[i], 0) / (terms || 1);
  });
  return largest([...relative(P, x), ...leaving, ...outside]);
}
