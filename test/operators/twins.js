/** Naive values of functions and their conjugates, which owe nothing to the library. */
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { dot, largest, minus, norm, times, transposed } from '../algebra.js';

const SLACK = 1e-8;

export const total = (u, term = (x) => x) => Array.from(u).reduce((sum, x, j) => sum + term(x, j), 0);
/** 0 when no excess is clearly positive, and otherwise Infinity. */
export const within = (...excesses) => (excesses.flat().every((excess) => excess <= SLACK) ? 0 : Infinity);
export const xLogX = (x) => (x > 0 ? x * Math.log(x) : within(-x));
export const negativeLog = (x) => (x > 0 ? -Math.log(x) : Infinity);
export const huberOf = (x, limit) => (Math.abs(x) <= limit ? (x * x) / 2 : limit * (Math.abs(x) - limit / 2));
export const descending = (u) => Array.from(u).sort((a, b) => b - a);
export const runningSums = (u) => Array.from(u, (_, j) => total(u.slice(0, j + 1)));
export const chunks = (u, length) =>
  Array.from({ length: u.length / length }, (_, k) => Array.from(u.slice(k * length, (k + 1) * length)));
export const groupNorms = (u, groups) => groups.map((group) => norm(group.map((j) => u[j])));

export const singularValues = (u, cols) =>
  new SingularValueDecomposition(new Matrix(chunks(u, cols)), { autoTranspose: true }).diagonal;

/** Of the symmetric part. */
export function eigenvalues(u, side) {
  const matrix = new Matrix(chunks(u, side));
  return new EigenvalueDecomposition(Matrix.add(matrix, matrix.transpose()).div(2)).realEigenvalues;
}

export const symmetric = (u, side) => within(largest(minus(u, transposed(chunks(u, side)).flat())));
export const solved = (matrix, u) => solve(new Matrix(matrix), Matrix.columnVector(Array.from(u)), true).getColumn(0);

/** The support function of matrix·u = target. */
export function subspaceSupport(matrix, target, v) {
  const multipliers = solved(transposed(matrix), v);
  return dot(multipliers, target) + within(largest(minus(times(transposed(matrix), multipliers), v)));
}

/** The support function of 0 ≤ u ≤ upper, Σ u = mass: fill the best coordinates first. */
export function knapsack(v, upper, mass) {
  const order = upper.map((_, j) => j).sort((a, b) => v[b] - v[a]);
  return total(order, (j) => {
    const taken = Math.min(upper[j], mass);
    mass -= taken;
    return taken * v[j];
  });
}

// A cone is tested a little way along a direction into it, since its boundary can be very steep.
export const inSecondOrder = ([t, ...z]) => within(norm(z) - t);
export const inRotated = ([a, b, ...z]) => within(-a, -b, dot(z, z) - 2 * (a + SLACK) * (b + SLACK));
export const inExponential = ([x, y, z]) =>
  y > -SLACK ? within((y + SLACK) * Math.exp((x - SLACK) / (y + SLACK)) - z) : Infinity;
export const inPower = ([x, y, z], alpha) =>
  within(-x, -y, Math.abs(z) - (x + SLACK) ** alpha * (y + SLACK) ** (1 - alpha));

/** Pairs of forward differences, down and right. */
export const gradients = (u, width) =>
  Array.from(u, (x, j) => [j + width < u.length ? u[j + width] - x : 0, (j + 1) % width ? u[j + 1] - x : 0]);
