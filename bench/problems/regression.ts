/** Data for the lasso, ½|Xw − y|² + weight·|w|₁, and its optimum. Nothing here loads Wasm. */
import { dot, seeded, sum, vector } from '../common/data.js';

export interface Regression {
  readonly rows: number;
  readonly cols: number;
  /** X, by rows. */
  readonly values: Float64Array;
  readonly y: Float64Array;
  readonly weight: number;
}

export const rowOf = ({ values, cols }: Regression, i: number) => values.subarray(i * cols, (i + 1) * cols);
export const columnOf = ({ values, rows, cols }: Regression, j: number) => vector(rows, (i) => values[i * cols + j]);

/** Neighbouring columns are correlated 0.5, and the weight is 2% of the least that makes w zero. */
export function regression(rows: number, cols: number, nonzeros: number): Regression {
  const { normal, uniform } = seeded(2024);
  const values = vector(rows * cols, normal);
  for (let k = 0; k < values.length; k++) if (k % cols) values[k] = 0.5 * values[k - 1] + Math.sqrt(0.75) * values[k];
  const truth = new Float64Array(cols);
  const support = new Set<number>();
  while (support.size < nonzeros) support.add(Math.floor(cols * uniform()));
  for (const j of support) truth[j] = normal();
  const data = { rows, cols, values, y: new Float64Array(rows), weight: 0 };
  for (let i = 0; i < rows; i++) data.y[i] = dot(rowOf(data, i), truth) + 0.1 * normal();
  const largest = Math.max(...vector(cols, (j) => Math.abs(dot(columnOf(data, j), data.y))));
  return { ...data, weight: 0.02 * largest };
}

/** The headline problem, or a small one like it. */
export const wideRegression = (small: boolean) => (small ? regression(32, 128, 4) : regression(500, 2000, 40));

export function objectiveOf(data: Regression, w: ArrayLike<number>): number {
  const squares = sum(data.rows, (i) => (dot(rowOf(data, i), w) - data.y[i]) ** 2);
  return 0.5 * squares + data.weight * sum(data.cols, (j) => Math.abs(w[j]));
}

/** A lower bound within 1e-11 of the optimum: coordinate descent, until the duality gap is that small. */
export function optimumOf(data: Regression): number {
  const { rows, cols, y, weight } = data;
  const columns = Array.from({ length: cols }, (_, j) => columnOf(data, j));
  const squares = columns.map((column) => dot(column, column));
  const w = new Float64Array(cols);
  const residual = y.slice();
  const descend = (j: number): void => {
    const column = columns[j];
    const pull = w[j] * squares[j] + dot(column, residual);
    const change = (Math.sign(pull) * Math.max(Math.abs(pull) - weight, 0)) / squares[j] - w[j];
    w[j] += change;
    if (change) for (let i = 0; i < rows; i++) residual[i] -= change * column[i];
  };
  for (let round = 0; round < 1000; round++) {
    for (let j = 0; j < cols; j++) descend(j);
    for (let pass = 0; pass < 20; pass++) for (let j = 0; j < cols; j++) if (w[j]) descend(j);
    const scale = weight / Math.max(weight, ...columns.map((column) => Math.abs(dot(column, residual))));
    const bound = scale * dot(residual, y) - 0.5 * scale ** 2 * dot(residual, residual);
    if (objectiveOf(data, w) - bound <= 1e-11 * bound) return bound;
  }
  throw new Error('coordinate descent did not close the duality gap');
}
