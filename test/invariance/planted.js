/**
 * Problems built around their answers, in one plain form: ½xᵀPx + qᵀx + Σ f(A·x − b) over lower ≤ x ≤ upper. A point
 * and a subgradient of each term are drawn, and q is whatever makes them optimal. Data are small whole numbers.
 */
import { dot, norm, plus, times, transposed } from '../algebra.js';

export const listOf = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const whole = (random, zeros = 0.4) => (random.uniform() < zeros ? 0 : random.integer(-5, 5));
const signed = (random) => random.integer(1, 4) * (random.uniform() < 0.5 ? -1 : 1);
const wholeMatrix = (random, rows, cols) => listOf(rows, () => listOf(cols, () => whole(random)));

/** Bounds around `value`, and a multiplier. A share `active` of them hold the value, most with some force. */
function side(random, value, active) {
  const gap = () => (random.uniform() < 0.5 ? Infinity : random.integer(1, 9));
  if (random.uniform() > active) return { lower: value - gap(), upper: value + gap(), v: 0 };
  const v = signed(random);
  const [below, above] = random.uniform() < 0.2 ? [0, 0] : v > 0 ? [gap(), 0] : [0, gap()];
  return { lower: value - below, upper: value + above, v: random.uniform() < 0.15 ? 0 : v };
}

/** Of each loss: its value at u, and a draw of a point u, a subgradient v there, and whether that pins u down. */
export const LOSSES = {
  l1: {
    value: Math.abs,
    draw: (random, u = whole(random, 0.5)) => ({ u, v: u ? Math.sign(u) : random.integer(-3, 3) / 4, firm: !u }),
  },
  hinge: {
    value: (u) => Math.max(0, 1 - u),
    draw: (random, u = whole(random, 0.5)) => ({ u: 1 + u, v: u ? -(u < 0) : -random.integer(1, 3) / 4, firm: !u }),
  },
  huber: {
    value: (u) => (Math.abs(u) <= 1 ? (u * u) / 2 : Math.abs(u) - 0.5),
    draw: (random, u = random.integer(-10, 10) / 8) => ({ u, v: Math.max(-1, Math.min(u, 1)), firm: Math.abs(u) < 1 }),
  },
  squaredL2: { value: (u) => (u * u) / 2, draw: (random, u = whole(random)) => ({ u, v: u, firm: true }) },
  logistic: {
    value: (u) => Math.log1p(Math.exp(-u)),
    draw: (random, u = whole(random) / 2) => ({ u, v: -1 / (1 + Math.exp(u)), firm: true }),
  },
};

function constraints(random, x, count, active) {
  const A = wholeMatrix(random, count, x.length);
  const sides = times(A, x).map((value) => side(random, value, active));
  const [lower, upper, v] = ['lower', 'upper', 'v'].map((name) => sides.map((each) => each[name]));
  return { kind: 'rows', A, lower, upper, v, firm: v.map(Boolean) };
}

/** With `balanced`, Aᵀv = 0, so that the fit needs no linear term. */
function loss(random, x, kind, balanced) {
  const draws = listOf(3 * x.length + 2, () => LOSSES[kind].draw(random));
  const A = wholeMatrix(random, draws.length, x.length).map((row) => [1, ...row.slice(1)]);
  const v = draws.map((draw) => draw.v);
  const last = v.reduce((best, entry, i) => (Math.abs(entry) > Math.abs(v[best]) ? i : best), 0);
  if (balanced && v[last]) A[last] = plus(A[last], times(transposed(A), v), -1 / v[last]);
  const b = times(A, x).map((value, i) => value - draws[i].u);
  return { kind, A, b, weight: v.map(() => 1), v, firm: draws.map(({ firm }) => firm) };
}

/** ‖(u₁, u₂)‖ ≤ u₀, held on its boundary or well inside. */
function cone(random, x, active) {
  const A = wholeMatrix(random, 3, x.length);
  const [first, second, size] = [
    [3, 4, 5],
    [-12, 5, 13],
    [0, -2, 2],
  ][random.integer(0, 2)];
  const b = plus(times(A, x), [size + (active ? 0 : 3), first, second], -1);
  return {
    kind: 'cone',
    A,
    b,
    v: [-size, first, second].map((entry) => (active ? entry / 4 : 0)),
    firm: [active, active, active],
  };
}

function entropy(x) {
  const A = x.map((_, i) => x.map((__, j) => +(i === j)));
  const ones = x.map(() => 1);
  return { kind: 'negativeEntropy', A, b: x.map(() => 0), weight: ones, v: x.map((u) => 1 + Math.log(u)), firm: ones };
}

const gram = (rows) => transposed(rows).map((u) => transposed(rows).map((w) => dot(u, w)));

function rankOf(rows) {
  const basis = [];
  for (const row of rows) {
    const rest = basis.reduce((left, unit) => plus(left, unit, -dot(left, unit)), row);
    if (norm(rest) > 0.05) basis.push(rest.map((entry) => entry / norm(rest)));
  }
  return basis.length;
}

/** Draws until the planted point is the only solution, unless there are to be `ties`. */
function plant(random, n, { terms, curved, skew, bounded = 0, positive, ties }) {
  for (;;) {
    const x = listOf(n, () => (positive ? 2 ** random.integer(-4, 2) : random.integer(-9, 9)));
    const sides = x.map((value) =>
      random.uniform() < bounded ? side(random, value, 0.5) : { lower: -Infinity, upper: Infinity, v: 0 },
    );
    const root = curved ? wholeMatrix(random, random.integer(1, n), n) : [];
    const turn = wholeMatrix(random, n, n);
    const P = curved && gram(root).map((row, i) => row.map((entry, j) => entry + (skew ? turn[i][j] - turn[j][i] : 0)));
    const drawn = terms(x);
    const pulls = [
      sides.map(({ v }) => v),
      ...drawn.map(({ A, v }) => times(transposed(A), v)),
      ...(P ? [times(P, x)] : []),
    ];
    const q = pulls
      .reduce(
        (sum, pull) => plus(sum, pull, -1),
        listOf(n, () => 0),
      )
      .map((entry) => (Math.abs(entry) < 1e-12 ? 0 : entry));
    const firm = [
      ...root,
      ...sides.flatMap(({ v }, j) => (v ? [listOf(n, (k) => +(k === j))] : [])),
      ...drawn.flatMap(({ A, firm }) => A.filter((_, i) => firm[i])),
    ];
    if (!ties && rankOf(firm) < n) continue;
    const lower = sides.map(({ lower }, j) => (ties ? Math.max(lower, x[j] - 9) : lower));
    const upper = sides.map(({ upper }, j) => (ties ? Math.min(upper, x[j] + 9) : upper));
    const loose = ties || drawn.some(({ kind }) => kind === 'cone');
    return { status: 'solved', P, skew, q, lower, upper, terms: drawn, x, unique: !loose };
  }
}

const program = (more) => (random, n) =>
  plant(random, n, { terms: (x) => [constraints(random, x, 2 * n, more.ties ? 0.2 : 0.5)], bounded: 0.6, ...more });
const fit = (kind) => (random, n) => plant(random, n, { terms: (x) => [loss(random, x, kind, true)] });

/** A further row asks for one more than the active rows and bounds allow between them. */
function infeasible(random, n) {
  const problem = program({})(random, n);
  const { q, x, terms } = problem;
  const [{ A, lower, upper }] = terms;
  const rows = { kind: 'rows', A: [...A, q], lower: [...lower, -Infinity], upper: [...upper, dot(q, x) - 1] };
  return { ...problem, status: 'infeasible', terms: [rows] };
}

/** Whatever would stop a move along a direction that lowers the cost is taken away. */
function unbounded(random, n) {
  const problem = program({})(random, n);
  const direction = listOf(n, () => signed(random));
  const opened = ({ lower, upper }, moves) => ({
    lower: lower.map((bound, i) => (moves[i] <= 0 ? -Infinity : bound)),
    upper: upper.map((bound, i) => (moves[i] >= 0 ? Infinity : bound)),
  });
  const [{ A, ...rows }] = problem.terms;
  const q = plus(
    problem.q,
    direction,
    -Math.max(0, Math.ceil((1 + dot(problem.q, direction)) / dot(direction, direction))),
  );
  const terms = [{ kind: 'rows', A, ...opened(rows, times(A, direction)) }];
  return { ...problem, ...opened(problem, direction), status: 'unbounded', q, terms };
}

export const FAMILIES = {
  lp: program({}),
  ties: program({ ties: true }),
  infeasible,
  unbounded,
  qp: program({ curved: true }),
  vi: program({ curved: true, skew: true }),
  boxVI: (random, n) => plant(random, n, { terms: () => [], curved: true, skew: true, bounded: 0.8 }),
  l1: fit('l1'),
  hinge: fit('hinge'),
  huber: fit('huber'),
  leastSquares: fit('squaredL2'),
  logistic: fit('logistic'),
  constrainedFit: (random, n) =>
    plant(random, n, { terms: (x) => [loss(random, x, 'squaredL2'), constraints(random, x, n, 0.3)], bounded: 0.5 }),
  cones: (random, n) =>
    plant(random, n, {
      terms: (x) => [...listOf(n, (k) => cone(random, x, k % 3 < 2)), constraints(random, x, n, 0.3)],
      bounded: 0.3,
    }),
  entropy: (random, n) =>
    plant(random, n, { terms: (x) => [entropy(x), constraints(random, x, n >> 1, 0.7)], positive: true }),
};
