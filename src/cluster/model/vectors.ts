/** Arithmetic on the shared variable's vectors and on small symmetric matrices. */
import { dot } from '../../ir/vectors.js';

/** u + factor·w */
export const plus = (u: Float64Array, w: Float64Array, factor = 1): Float64Array => addTo(u.slice(), w, factor);

export const minus = (u: Float64Array, w: Float64Array): Float64Array => plus(u, w, -1);

/** u ← u + factor·w */
export function addTo(u: Float64Array, w: Float64Array, factor = 1): Float64Array {
  for (let j = 0; j < w.length; j++) u[j] += factor * w[j];
  return u;
}

export const meanOf = (u: Float64Array): number => u.reduce((sum, entry) => sum + entry, 0) / u.length;

export const rootMeanSquare = (u: Float64Array): number => Math.sqrt(dot(u, u) / u.length);

/** Views of the rows of a matrix that is stored row after row. */
export const rowsOf = (values: Float64Array, cols: number): Float64Array[] =>
  Array.from({ length: values.length / cols }, (_, i) => values.subarray(i * cols, (i + 1) * cols));

/** The Cholesky factor L of a symmetric matrix plus a positive diagonal. Only the lower triangle is read. */
export class Cholesky {
  /** The rows of L, each up to its diagonal. */
  readonly rows: Float64Array[] = [];

  constructor(matrix: readonly Float64Array[], diagonal: ArrayLike<number>) {
    for (const [i, given] of matrix.entries()) {
      const row = this.forward(given.slice(0, i + 1));
      const before = row.subarray(0, i);
      // For a semidefinite matrix no pivot is below its entry of the diagonal, except by rounding.
      row[i] = Math.sqrt(Math.max(row[i] - dot(before, before), 0) + diagonal[i]);
      this.rows.push(row);
    }
  }

  /** u ← L⁻¹u */
  forward(u: Float64Array): Float64Array {
    this.rows.forEach((row, i) => {
      let entry = u[i];
      for (let j = 0; j < i; j++) entry -= row[j] * u[j];
      u[i] = entry / row[i];
    });
    return u;
  }

  /** (LLᵀ)⁻¹u */
  solve(given: Float64Array): Float64Array {
    const u = this.forward(given.slice());
    for (let i = this.rows.length - 1; i >= 0; i--) {
      const row = this.rows[i];
      const entry = (u[i] /= row[i]);
      for (let j = 0; j < i; j++) u[j] -= entry * row[j];
    }
    return u;
  }
}
