/** A quadratic function as a sum of squares. */
import { collectCsr } from '../../ir/csr.js';
import type { BoundMap } from '../../ir/map.js';
import type { Bound } from '../../ir/operator.js';
import { entriesOf } from '../../ir/pieces.js';
import { dot } from '../../ir/vectors.js';
import { csrMap } from '../../linear/build.js';
import { linearOf } from '../functions/linear.js';
import { squaredOf } from '../functions/squared.js';
import { type Form, liftedOf, termOn } from '../structure/lifted.js';

/** A pivot under this share of its diagonal entry is rounding. */
const NEGLIGIBLE = 1e-13;

/** R with RᵀR = matrix, by Cholesky's method with pivoting. It has as many rows as the matrix has rank. */
export function rootOf(matrix: BoundMap): BoundMap | undefined {
  const { size, entries } = matrix;
  if (!entries) return undefined;
  const { starts, indices, values } = entries();
  const diagonal = new Float64Array(size);
  for (let i = 0; i < size; i++)
    for (let k = starts[i]; k < starts[i + 1]; k++) if (indices[k] === i) diagonal[i] = values[k];
  // What is left of each diagonal entry, as a share of it.
  const left = diagonal.map((entry) => +(entry > 0));
  const columns = Array.from(diagonal, () => new Float64Array(size));
  let rank = 0;
  for (; rank < size; rank++) {
    const pivot = left.reduce((best, share, j) => (share > left[best] ? j : best), 0);
    if (left[pivot] <= NEGLIGIBLE) break;
    const row = new Float64Array(size);
    for (let k = starts[pivot]; k < starts[pivot + 1]; k++) row[indices[k]] = values[k];
    const root = Math.sqrt(left[pivot] * diagonal[pivot]);
    const above = columns[pivot].subarray(0, rank);
    left[pivot] = 0;
    columns[pivot][rank] = root;
    for (let j = 0; j < size; j++) {
      if (!left[j]) continue;
      const entry = (columns[j][rank] = (row[j] - dot(above, columns[j])) / root);
      left[j] -= (entry * entry) / diagonal[j];
    }
  }
  const rows = Math.max(rank, 1);
  return csrMap(
    collectCsr(rows, size, (i, put) => columns.forEach((column, j) => column[i] && put(j, column[i]))),
    rows,
    size,
  );
}

/** ½·uᵀ·matrix·u + offsetᵀu as ½‖Ru‖² + offsetᵀu, given the root R. */
export function squaresOf(map: BoundMap | undefined, offset: Float64Array): Bound | undefined {
  const size = offset.length;
  const squares: Bound | undefined = map && { form: 'composed', size, inner: squaredOf(map.size, 1), map };
  return squares && offset.some((entry) => entry)
    ? { form: 'sum', size, parts: [squares, linearOf(size, offset)] }
    : squares;
}

/** The same as a lifted form. */
export function squaresForm(map: BoundMap | undefined, offset: Float64Array): Form | undefined {
  if (!map) return undefined;
  const squares = { op: squaredOf(map.size, 1), rows: entriesOf(map), minus: new Float64Array(map.size) };
  return liftedOf(0, 0, [squares, termOn(linearOf(map.cols, offset))]);
}
