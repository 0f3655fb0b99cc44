/** Programs in the form of Clarabel and SCS: Ax + s = b, with s in a zero cone, an orthant and second-order cones. */
import { type Program, put, type Triplets, triplets } from './program.js';

export interface Columns {
  readonly starts: number[];
  readonly indices: number[];
  readonly values: number[];
}

/** The entries that `keep` accepts, compressed by columns. */
export function byColumns(matrix: Triplets, count: number, keep?: (row: number, col: number) => boolean): Columns {
  const { rows, cols, values } = matrix;
  const order = [...rows.keys()].filter((k) => keep?.(rows[k], cols[k]) ?? true);
  order.sort((a, b) => cols[a] - cols[b] || rows[a] - rows[b]);
  const starts = new Array<number>(count + 1).fill(0);
  for (const k of order) starts[cols[k] + 1]++;
  for (let col = 0; col < count; col++) starts[col + 1] += starts[col];
  return { starts, indices: order.map((k) => rows[k]), values: order.map((k) => values[k]) };
}

export function toConic({ P, q, A, lower, upper, cones = 0 }: Program) {
  const linear = [...lower.keys()].slice(0, lower.length - 3 * cones);
  const equal = linear.filter((row) => lower[row] === upper[row]);
  const unequal = linear.filter((row) => lower[row] !== upper[row]);
  const sides = (rows: number[], sign: number) => rows.map((row) => ({ row, sign }));
  const all = [
    ...sides(equal, 1),
    ...sides(
      unequal.filter((row) => upper[row] < Infinity),
      1,
    ),
    ...sides(
      unequal.filter((row) => lower[row] > -Infinity),
      -1,
    ),
    ...sides([...lower.keys()].slice(linear.length), -1),
  ];
  const places = lower.map((): number[] => []);
  all.forEach(({ row }, place) => places[row].push(place));
  const stacked = triplets();
  A.values.forEach((value, k) => {
    for (const place of places[A.rows[k]]) put(stacked, place, A.cols[k], all[place].sign * value);
  });
  return {
    P: byColumns(P, q.length, (row, col) => row <= col),
    A: byColumns(stacked, q.length),
    zero: equal.length,
    nonnegative: all.length - equal.length - 3 * cones,
    secondOrder: new Array<number>(cones).fill(3),
    /** b, for any program with the same kinds of rows. */
    offsets: (program: Program) => all.map(({ row, sign }) => (sign > 0 ? program.upper[row] : -program.lower[row])),
    multipliers: (z: ArrayLike<number>) => places.map((own) => own.reduce((y, k) => y + all[k].sign * z[k], 0)),
  };
}
