/** Rough costs of the backends, in nanoseconds on one core of a 3 GHz machine. */
import type { Costs } from './system.js';
import { BACKEND_FACTORISATIONS, BACKEND_SOLVES } from './tuning.js';

/** The cost of a typical run, by which backends are ranked. */
export const overall = ({ factorise, solve }: Costs): number =>
  BACKEND_FACTORISATIONS * factorise + BACKEND_SOLVES * solve;

/** With `inner` rows in the dense factor and `outer` eliminated beforehand. */
export function denseCosts(inner: number, outer: number, fullHessian: boolean, symmetric: boolean): Costs {
  const square = inner * inner;
  return {
    factorise: square * (0.08 * outer + (symmetric ? 0.02 : 0.1) * inner + 2) + 50 * inner + 8 * outer,
    solve: 0.25 * square + 0.4 * inner * outer + 8 * inner + 5 * outer + 50,
    bytes: 8 * (2 * inner * outer + square * (1 + 2 * +fullHessian + +!symmetric)) + 480 * inner + 96 * outer + 2 ** 14,
  };
}

/** For a factor of `fill` entries that takes `flops` multiply-adds, of which the scalar ones are outside panels. */
export function sparseCosts(
  size: number,
  entries: number,
  fill = entries,
  flops = (fill * fill) / (2 * size),
  scalarFill = 0,
  scalarFlops = 0,
): Costs {
  // Rows are visited out of order, which costs more as they outgrow the caches.
  const rows = size * Math.min(1 + size / 3e4, 8);
  return {
    factorise: 20 * rows + 2 * entries + 3 * fill + 0.17 * flops + 8 * scalarFill + 0.6 * scalarFlops,
    solve: 3 * size + rows + 0.55 * fill + 0.8 * scalarFill + 50,
    bytes: 220 * size + 48 * entries + 8 * fill + 20 * scalarFill + 2 ** 14,
    flops,
  };
}

/** Ordering and symbolic work, which only the sparse backend has. */
export const analysisCost = (size: number, entries: number): number => 5000 + 150 * size + 60 * entries;

/** Doubles of workspace for the eigenvalues or singular values of a matrix with rows ≤ cols. */
export const decompositionSize = (rows: number, cols: number): number => 3 * rows * rows + 16 * cols + 256;

/** One resolvent of a function of the eigenvalues or singular values of a matrix with `size` entries. */
export const decompositionCost = (size: number): number => size * (0.4 * Math.sqrt(size) + 50);
