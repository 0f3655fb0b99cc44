/** The one form in which problems reach the peers, with a builder for it and a judge of answers. */
import { dot } from '../common/data.js';

export interface Triplets {
  readonly rows: number[];
  readonly cols: number[];
  readonly values: number[];
}

/** Minimise ½xᵀPx + qᵀx subject to lower ≤ Ax ≤ upper, with P given whole. */
export interface Program {
  readonly P: Triplets;
  readonly q: readonly number[];
  readonly A: Triplets;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** The last rows, in this many threes, ask instead that Ax − lower lie in second-order cones. */
  readonly cones?: number;
}

export interface Answer {
  readonly status: string;
  readonly iterations?: number;
  readonly exact?: boolean;
  readonly x: ArrayLike<number>;
  /** The multipliers of the rows, with Px + q + Aᵀy = 0. For an infeasible program, a certificate. Converting them is not timed. */
  readonly y?: () => ArrayLike<number>;
}

/** Converts programs that share P and A, and returns the call to time: it sets up and solves them in turn. */
export type Backend = (programs: readonly Program[], tolerance?: number) => () => Answer[];

/** A column and its coefficient. */
export type Entry = readonly [number, number];

export const triplets = (): Triplets => ({ rows: [], cols: [], values: [] });

export function put({ rows, cols, values }: Triplets, row: number, col: number, value: number): void {
  if (!value) return;
  rows.push(row);
  cols.push(col);
  values.push(value);
}

export const entriesOf = (values: ArrayLike<number>, first = 0, factor = 1): Entry[] =>
  Array.from(values, (value, k) => [first + k, factor * value]);

export class Builder implements Program {
  readonly P = triplets();
  readonly A = triplets();
  readonly q: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  cones = 0;

  /** Adds variables u that cost ½·curvature·u² + slope·u each, and returns the first one's column. */
  variables(count: number, slope: number | ArrayLike<number> = 0, curvature = 0): number {
    const first = this.q.length;
    for (let k = 0; k < count; k++) {
      this.q.push(typeof slope === 'number' ? slope : slope[k]);
      put(this.P, first + k, first + k, curvature);
    }
    return first;
  }

  row(entries: readonly Entry[], lower: number, upper = Infinity): void {
    for (const [col, value] of entries) put(this.A, this.lower.length, col, value);
    this.lower.push(lower);
    this.upper.push(upper);
  }

  bounds(first: number, count: number, lower: number, upper = Infinity): void {
    for (let k = 0; k < count; k++) this.row([[first + k, 1]], lower, upper);
  }

  /** Adds weight·Σ|u| over `count` variables from `first`, through a bound t ≥ |u| on each. */
  absolute(first: number, count: number, weight: number): void {
    const t = this.variables(count, weight);
    for (let k = 0; k < count; k++)
      for (const sign of [1, -1])
        this.row(
          [
            [t + k, 1],
            [first + k, sign],
          ],
          0,
        );
  }

  /** |(first, second)| ≤ radius + offset. Cones come after all other rows. */
  cone(radius: readonly Entry[], offset: number, first: readonly Entry[], second: readonly Entry[]): void {
    this.row(radius, -offset);
    this.row(first, 0);
    this.row(second, 0);
    this.cones++;
  }
}

export function product({ rows, cols, values }: Triplets, x: ArrayLike<number>, size: number): Float64Array {
  const out = new Float64Array(size);
  values.forEach((value, k) => (out[rows[k]] += value * x[cols[k]]));
  return out;
}

export const objectiveOf = ({ P, q }: Program, x: ArrayLike<number>): number =>
  dot(q, x) + 0.5 * dot(product(P, x, q.length), x);

/** The larger of the objective's error over 1 + |optimum + offset| and the worst violation over 1 + |Ax|∞. */
export function errorOf(program: Program, x: ArrayLike<number>, optimum: number, offset = 0): number {
  const { A, lower, upper } = program;
  let [violation, scale] = [0, 0];
  product(A, x, lower.length).forEach((value, row) => {
    violation = Math.max(violation, lower[row] - value, value - upper[row]);
    scale = Math.max(scale, Math.abs(value));
  });
  const excess = Math.abs(objectiveOf(program, x) - optimum) / (1 + Math.abs(optimum + offset));
  return Math.max(excess, violation / (1 + scale));
}
