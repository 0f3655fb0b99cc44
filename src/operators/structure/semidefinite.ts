/** Lifted forms of functions of a matrix, in terms of the semidefinite cone. */
import type { Primitive } from '../../ir/operator.js';
import { boxOf } from '../sets/box.js';
import { triples } from './conic.js';
import { blockTotals, type Form, liftedOf, termOf } from './lifted.js';

/** Makes the cone of `side` × `side` matrices. */
export type PsdCone = (side: number) => Primitive;

/** The place of entry (i, j) in a lower triangle stored by rows, where i ≥ j. */
const packed = (i: number, j: number): number => (i * (i + 1)) / 2 + j;

/**
 * The nuclear norm of U is the least trace of ½·[[A, U], [Uᵀ, B]] ⪰ 0. `weight` multiplies it or, with `ball`, bounds
 * it. The extra variables are the diagonals of A and B, then their strict lower triangles.
 */
export function nuclearForm(psd: PsdCone, rows: number, cols: number, weight: number, ball: boolean): Form {
  const size = rows * cols;
  const side = rows + cols;
  const inB = side + packed(rows - 1, 0);
  const cone = termOf(psd(side), (at, add) => {
    const [a, b] = [Math.floor(at / side), at % side];
    const [i, j] = [Math.max(a, b), Math.min(a, b)];
    if (i === j) add(1, size + i);
    else if (i < rows) add(1, size + side + packed(i - 1, j));
    else if (j < rows) add(1, j * cols + i - rows);
    else add(1, size + inB + packed(i - rows - 1, j - rows));
  });
  const extra = inB + packed(cols - 1, 0);
  if (ball) return liftedOf(extra, 0, [cone, blockTotals(boxOf(-Infinity, 2 * weight, 1), size, side)]);
  return liftedOf(extra, new Float64Array(extra).fill(weight / 2, 0, side), [cone]);
}

/**
 * −log det U is the least −Σ log Zᵢᵢ over lower triangular Z with [[U, Z], [Zᵀ, diag Z]] ⪰ 0. The extra variables are
 * bounds on each −log Zᵢᵢ, then Z.
 */
export function logDetForm(psd: PsdCone, side: number, weight: number): Form {
  const size = side * side;
  const entryOfZ = (i: number, j: number): number => size + side + packed(i, j);
  const cone = termOf(psd(2 * side), (at, add) => {
    const [a, b] = [Math.floor(at / (2 * side)), at % (2 * side)];
    const [i, j] = [Math.min(a, b), Math.max(a, b) - side];
    if (j < 0) add(1, a * side + b);
    else if (a === b || (i < side && i >= j)) add(1, entryOfZ(i % side, j));
  });
  const logarithms = triples(side, (k, entry, add) =>
    add(entry ? 1 : -1, [size + k, undefined, entryOfZ(k, k)][entry]),
  );
  const extra = side + packed(side, 0);
  return liftedOf(extra, new Float64Array(extra).fill(weight, 0, side), [cone, logarithms]);
}
