/** Programs with planted answers, and changes to them that must not change an answer. */
import { dot, times, transposed } from '../algebra.js';

const range = (count, make) => Array.from({ length: count }, (_, k) => make(k));

/**
 * A degenerate program in small whole numbers, in which x is optimal. `rows` and `columns` have the bounds, and their
 * `slack` says that a bound is not reached. It is quadratic if `rank` is positive.
 */
export function plant({ integer, uniform }, n, m, rank = 0) {
  const density = Math.min(0.7, 6 / n);
  const entries = () => range(n, () => (uniform() < density ? integer(-5, 5) : 0));
  const A = range(m, entries);
  const x = range(n, () => (uniform() < 0.4 ? 0 : integer(-9, 9)));
  const around = (value, boxed) => {
    const kind = integer(0, 5);
    const far = () => (boxed || uniform() < 0.5 ? integer(1, 9) : Infinity);
    const multiplier = uniform() < 0.3 ? 0 : integer(1, 5);
    if (kind === 0 && !boxed) return { lower: value, upper: value, y: integer(-5, 5) };
    if (kind <= 2) return { lower: value, upper: value + far(), y: -multiplier };
    return kind === 3
      ? { lower: value - far(), upper: value, y: multiplier }
      : { lower: value - far(), upper: value + far(), y: 0, slack: true };
  };
  const rows = times(A, x).map((value) => around(value, false));
  const columns = x.map((value) => around(value, uniform() < 0.7));
  const R = range(n, () => range(rank, () => (uniform() < density ? integer(-5, 5) : 0)));
  const P = rank ? R.map((a) => R.map((b) => dot(a, b))) : undefined;
  const pull = times(
    transposed(A),
    rows.map(({ y }) => y),
  );
  const q = x.map((_, j) => -pull[j] - columns[j].y - (P ? dot(P[j], x) : 0));
  return { P, q, A, rows, columns, x, back: (point) => point };
}

export const objectiveOf = ({ P, q }, x) => dot(q, x) + (P ? dot(x, times(P, x)) / 2 : 0);

/** How far x lies outside the bounds, at worst. */
export function violationOf({ A, rows, columns }, x) {
  const values = [...times(A, x), ...x];
  return Math.max(
    0,
    ...[...rows, ...columns].map(({ lower, upper }, k) => Math.max(lower - values[k], values[k] - upper)),
  );
}

export function problemOf({ P, q, A, rows, columns }) {
  const sides = [...rows, ...columns];
  const identity = q.map((_, i) => q.map((_, j) => +(i === j)));
  return { P, q, A: [...A, ...identity], lower: sides.map((s) => s.lower), upper: sides.map((s) => s.upper) };
}

const moved = (side, change) => ({ ...side, lower: change(side.lower), upper: change(side.upper) });

/** In the order in which they combine. Each returns a program whose `back` gives the first program's variables. */
export const INVARIANCES = {
  'prohibitive costs': (p, { integer }) => {
    const cost = 10 ** integer(9, 15);
    const [P, A] = [p.P && [...p.P, p.q.map(() => 0)], p.A].map((matrix) => matrix?.map((row) => [...row]));
    for (const row of A) row.push(integer(-2, 2));
    for (const row of P ?? []) row.push(0);
    const columns = [...p.columns, { lower: 0, upper: Infinity }];
    return { ...p, P, A, columns, q: [...p.q, cost], x: [...p.x, 0], back: (x) => p.back(x.slice(0, -1)) };
  },
  'repeated rows': (p, { integer }) => {
    const picks = range(3, () => [integer(0, p.A.length - 1), integer(1, 3)]);
    return {
      ...p,
      A: [...p.A, ...picks.map(([i, factor]) => p.A[i].map((entry) => factor * entry))],
      rows: [...p.rows, ...picks.map(([i, factor]) => moved(p.rows[i], (bound) => factor * bound))],
    };
  },
  offsets: (p, { integer }) => {
    const shift = p.q.map((cost) => (cost < 1e8 ? integer(-2, 2) * 1e9 : 0));
    const image = times(p.A, shift);
    return {
      ...p,
      q: p.q.map((cost, j) => cost - (p.P ? dot(p.P[j], shift) : 0)),
      rows: p.rows.map((side, i) => moved(side, (bound) => bound + image[i])),
      columns: p.columns.map((side, j) => moved(side, (bound) => bound + shift[j])),
      back: (x) => p.back(x.map((entry, j) => entry - shift[j])),
    };
  },
  markers: (p) => {
    const mark = (side) => moved(side, (bound) => Math.max(-1e20, Math.min(1e20, bound)));
    return { ...p, rows: p.rows.map(mark), columns: p.columns.map(mark) };
  },
  'noise for zeros': (p, { uniform, normal }) => {
    const blur = (entry) => entry || (uniform() < 0.2 ? 6e-17 * normal() : 0);
    return { ...p, q: p.q.map(blur), A: p.A.map((row) => (row.some(Boolean) ? row.map(blur) : row)) };
  },
  units: (p, { uniform }, orders = 10) => {
    const unit = () => 10 ** (orders * uniform() - orders / 2);
    const [cost, left, right] = [unit(), p.rows.map(unit), p.q.map(unit)];
    return {
      ...p,
      P: p.P?.map((row, i) => row.map((entry, j) => cost * entry * (right[i] * right[j]))),
      q: p.q.map((entry, j) => cost * entry * right[j]),
      A: p.A.map((row, i) => row.map((entry, j) => left[i] * entry * right[j])),
      rows: p.rows.map((side, i) => moved(side, (bound) => bound * left[i])),
      columns: p.columns.map((side, j) => moved(side, (bound) => bound / right[j])),
      back: (x) => p.back(x.map((entry, j) => entry * right[j])),
    };
  },
};

/** Adds a row that contradicts the sum of two others by 1. */
export function contradicted(p) {
  const [a, b] = p.A.map((_, i) => i).filter((i) => p.rows[i].upper < Infinity);
  if (b === undefined) return undefined;
  const lower = p.rows[a].upper + p.rows[b].upper + 1;
  return {
    ...p,
    A: [...p.A, p.A[a].map((entry, j) => entry + p.A[b][j])],
    rows: [...p.rows, { lower, upper: Infinity }],
  };
}

/** Makes infinite most of the variables' bounds that x does not reach. */
export function unboxed(p, { uniform }) {
  const columns = p.columns.map(({ lower, upper }, j) => ({
    lower: lower < p.x[j] && uniform() < 0.3 ? -Infinity : lower,
    upper: upper > p.x[j] && uniform() < 0.6 ? Infinity : upper,
  }));
  return { ...p, columns };
}

/** Adds two variables that can grow together, at a profit. */
export function opened(p, { integer }) {
  const A = p.A.map((row) => {
    const entry = integer(-3, 3);
    return [...row, entry, -entry];
  });
  const P = p.P && [...p.P, p.q.map(() => 0), p.q.map(() => 0)].map((row) => [...row, 0, 0]);
  const open = { lower: 0, upper: Infinity };
  return { ...p, P, A, q: [...p.q, 2, -3], columns: [...p.columns, open, open] };
}

/**
 * Adds `count` variables, each defined by an equation in up to three earlier ones. One that follows from a single other
 * may take over that one's bounds, its cost or its entries. The others have bounds that x does not reach.
 */
export function aliased(p, { integer, uniform }, count) {
  const [q, x, rows, columns] = [p.q, p.x, p.rows, p.columns].map((list) => [...list]);
  const A = p.A.map((row) => [...row, ...range(count, () => 0)]);
  while (q.length < A[0].length) {
    const own = q.length;
    const equation = A[0].map(() => 0);
    const from = integer(0, own - 1);
    const factor = [-2, -1, 0.5, 1][integer(0, 3)];
    const shift = integer(-3, 3);
    const single = uniform() < 0.7;
    if (!single) for (let k = integer(0, 2); k > 0; k--) equation[integer(0, own - 1)] = integer(-2, 2);
    if (single || uniform() < 0.8) equation[from] = factor;
    x.push(dot(equation.slice(0, own), x) + shift);
    q.push(0);
    const far = () => (uniform() < 0.3 ? Infinity : integer(1, 60));
    columns.push({ lower: x[own] - far(), upper: x[own] + far() });
    for (const [side, open] of single ? Object.entries({ lower: -Infinity, upper: Infinity }) : []) {
      if (uniform() < 0.5) continue;
      columns[own][(side === 'lower') === factor > 0 ? 'lower' : 'upper'] = factor * columns[from][side] + shift;
      columns[from] = { ...columns[from], [side]: open };
    }
    if (single && uniform() < 0.5) [q[own], q[from]] = [q[from] / factor, 0];
    A.forEach((row, i) => {
      if (!single || !row[from] || uniform() < 0.5) return;
      [row[own], row[from]] = [row[from] / factor, 0];
      rows[i] = moved(rows[i], (bound) => bound + row[own] * shift);
    });
    equation[own] = -1;
    A.push(equation);
    rows.push({ lower: -shift, upper: -shift });
  }
  return { q, A, rows, columns, x, back: (point) => p.back(point.slice(0, p.q.length)) };
}
