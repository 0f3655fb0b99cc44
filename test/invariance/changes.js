/**
 * What must not change an answer. Each takes a planted problem to an equivalent one. `back` takes its x to the
 * original's, and `blur` bounds what the rounding of its data may move that by.
 */
import { dot, minus, plus, times, transposed } from '../algebra.js';
import { listOf } from './planted.js';

const power = (random, least, most) => 10 ** random.integer(least, most);
const eachTerm = (problem, change) => ({
  ...problem,
  terms: problem.terms.map((term) => ({ ...term, ...change(term) })),
});

export const noise = (random) => (entry) =>
  entry || (random.uniform() < 0.5 ? 0 : Math.cos(Math.PI / 2) * random.normal());

export const shuffled = (random, length) =>
  listOf(length, (k) => [random.uniform(), k])
    .sort(([a], [b]) => a - b)
    .map(([, k]) => k);

/** The rows of a term in the given order, which may repeat some. */
function picked(term, order) {
  const pick = (name) => [name, term[name] && order.map((i) => term[name][i])];
  return Object.fromEntries(['A', 'b', 'lower', 'upper', 'weight'].map(pick));
}

/** The problem in w, where x = T·w. `bound` gives the bounds on w from those on x. */
function substituted(problem, T, bound) {
  const { P, q, lower, upper, back } = problem;
  const columns = transposed(T);
  const after = (rows) => rows.map((row) => times(columns, row));
  return {
    ...eachTerm(problem, ({ A }) => ({ A: after(A) })),
    P: P && transposed(after(transposed(after(P)))),
    q: times(columns, q),
    lower: bound(lower),
    upper: bound(upper),
    back: (w) => back(times(T, w)),
  };
}

/** The problem with a further variable, which is `value` at the solution. */
function extended(problem, { cost, lower, upper, column }) {
  const { P, q, back } = problem;
  return {
    ...eachTerm(problem, (term) => ({ A: term.A.map((row) => [...row, column(term)]) })),
    P: P && [...P.map((row) => [...row, 0]), [...q, 0].fill(0)],
    q: [...q, cost],
    lower: [...problem.lower, lower],
    upper: [...problem.upper, upper],
    back: (x) => back(x.slice(0, -1)),
  };
}

/** The degree of each term that is homogeneous. */
const DEGREES = { rows: 0, l1: 1, squaredL2: 2 };

/** In the order in which they are combined: noise comes first, since in other units it would no longer be small. */
export const CHANGES = {
  noise(problem, random) {
    const blurred = (rows) => rows.map((row) => row.map(noise(random)));
    // A row of zeros would become a constraint, and the entropy's argument must stay exact near 0.
    const rows = ({ kind, A }) => ({
      A: kind === 'negativeEntropy' ? A : A.map((row) => (row.some(Boolean) ? row.map(noise(random)) : row)),
    });
    return { ...eachTerm(problem, rows), P: problem.P && blurred(problem.P), q: problem.q.map(noise(random)) };
  },
  inactiveBound(problem, random) {
    if (problem.status === 'unbounded') return problem;
    const far = (bounds) =>
      bounds?.map((bound) =>
        isFinite(bound) || random.uniform() < 0.5 ? bound : Math.sign(bound) * power(random, 9, 20),
      );
    const closed = ({ lower, upper }) => ({ lower: far(lower), upper: far(upper) });
    return { ...eachTerm(problem, closed), ...closed(problem) };
  },
  inactiveCost(problem, random) {
    const column = ({ kind }) =>
      kind === 'negativeEntropy' || problem.status === 'infeasible' ? 0 : random.integer(-2, 2);
    return extended(problem, { cost: power(random, 8, 15), lower: 0, upper: Infinity, column });
  },
  constant: (problem, random) => extended(problem, { cost: power(random, 6, 12), lower: 1, upper: 1, column: () => 0 }),
  repeatedRow: (problem, random) =>
    eachTerm(problem, (term) => {
      if (term.kind === 'cone') return {};
      const repeats = listOf(term.A.length, (i) => i).filter(() => random.uniform() < 0.4);
      const weight = term.weight?.map((entry, i) => (repeats.includes(i) ? entry / 2 : entry));
      return picked({ ...term, weight }, [...term.A.keys(), ...repeats]);
    }),
  basis(problem, random) {
    // One free variable is mixed into some of the others, as the intercept is into uncentred columns.
    const isFree = (j) => problem.lower[j] === -Infinity && problem.upper[j] === Infinity;
    const first = problem.q.findIndex((_, j) => isFree(j));
    const size = power(random, 2, problem.P ? 3 : 5);
    const entry = (i, j) => (i === j ? 1 : i === first && isFree(j) ? size * random.integer(-2, 2) : 0);
    const T = problem.q.map((_, i) => problem.q.map((__, j) => entry(i, j)));
    return { ...substituted(problem, T, (bounds) => bounds), blur: problem.blur * size * (problem.P ? size : 1) };
  },
  origin(problem, random) {
    const { P, q, lower, upper, back, blur } = problem;
    const size = Math.min(1.7 * power(random, 4, 9), Math.round(1e-6 / blur));
    const origin = q.map((cost) => (random.uniform() < 0.7 && Math.abs(cost) < 1e6 ? size + random.integer(0, 99) : 0));
    const moved = ({ kind, A, ...term }) =>
      kind === 'rows'
        ? { lower: plus(term.lower, times(A, origin)), upper: plus(term.upper, times(A, origin)) }
        : { b: plus(term.b, times(A, origin)) };
    return {
      ...eachTerm(problem, moved),
      q: P ? q.map((cost, j) => cost - dot(P[j], origin)) : q,
      lower: plus(lower, origin),
      upper: plus(upper, origin),
      back: (x) => back(minus(x, origin)),
      blur: blur * size,
    };
  },
  rowUnits: (problem, random) =>
    eachTerm(problem, ({ kind, A, b, lower, upper, weight }) => {
      if (kind !== 'cone' && !(kind in DEGREES)) return {};
      const common = power(random, -6, 6);
      const units = A.map(() => (kind === 'cone' ? common : power(random, -6, 6)));
      const scaled = (values, degree = 1) => values?.map((value, i) => value * units[i] ** degree);
      return {
        A: A.map((row, i) => row.map((entry) => entry * units[i])),
        ...{ b: scaled(b), lower: scaled(lower), upper: scaled(upper), weight: scaled(weight, -DEGREES[kind]) },
      };
    }),
  columnUnits(problem, random) {
    const units = problem.q.map(() => power(random, -6, 6));
    const T = units.map((unit, i) => units.map((_, j) => (i === j ? unit : 0)));
    return substituted(problem, T, (bounds) => bounds.map((bound, j) => bound / units[j]));
  },
  objectiveUnits(problem, random) {
    const unit = power(random, -9, 9);
    const scaled = (values) => values?.map((value) => value * unit);
    return {
      ...eachTerm(problem, ({ weight }) => ({ weight: scaled(weight) })),
      P: problem.P && problem.P.map(scaled),
      q: scaled(problem.q),
    };
  },
  order(problem, random) {
    const order = shuffled(random, problem.q.length);
    const T = order.map((_, i) => order.map((j) => +(i === j)));
    const rows = eachTerm(problem, (term) =>
      term.kind === 'cone' ? {} : picked(term, shuffled(random, term.A.length)),
    );
    return substituted(rows, T, (bounds) => order.map((j) => bounds[j]));
  },
};
