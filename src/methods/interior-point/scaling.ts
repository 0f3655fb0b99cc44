/**
 * Equilibrates a program in place. Newton's steps do not depend on the scaling, but the start, the regularisation and
 * the norms that judge a step do.
 */
import type { Csr } from '../../ir/map.js';
import type { Program } from './program.js';
import { FAR_BOUND, MOST_SCALING, SCALING_SWEEPS } from './tuning.js';

/** Raises `rows` and `columns` to the largest entry of each, over the rows from `first` to `end`. */
function measure(
  csr: Csr,
  first: number,
  end: number,
  left: Float64Array,
  right: Float64Array,
  rows: Float64Array,
  columns: Float64Array,
): void {
  const { starts, indices, values } = csr;
  for (let i = first; i < end; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const j = indices[k];
      const size = Math.abs(values[k]) * left[i] * right[j];
      if (size > rows[i]) rows[i] = size;
      if (size > columns[j]) columns[j] = size;
    }
  }
}

function rescale({ starts, indices, values }: Csr, left: Float64Array, right: Float64Array): void {
  for (let i = 0; i < left.length; i++)
    for (let k = starts[i]; k < starts[i + 1]; k++) values[k] *= left[i] * right[indices[k]];
}

/** Ruiz's method. The rows of a cone share a factor, and bounds have no say in their variable's. */
export function equilibrate(program: Program): void {
  const { n, matrix, hessian, data, factors, scales, cones, equations, kept } = program;
  const all = new Float64Array(data.length).fill(1);
  const sizes = new Float64Array(data.length);
  const left = all.subarray(n);
  const rows = sizes.subarray(n);
  const { length } = left;
  const [inequalities, bounds] = cones.filter(({ kind }) => kind === 'orthant').map((cone) => cone.rows.length);
  for (let sweep = 0; sweep < SCALING_SWEEPS; sweep++) {
    sizes.fill(0);
    measure(matrix, 0, kept, left, all, rows, sizes);
    measure(matrix, kept + bounds, length, left, all, rows, sizes);
    measure(hessian, 0, n, all, all, sizes, sizes);
    let first = equations;
    for (const cone of cones) {
      const end = first + cone.rows.length;
      let largest = 0;
      if (cone.kind !== 'orthant') {
        for (let i = first; i < end; i++) largest = Math.max(largest, rows[i]);
        for (let i = first; i < end; i++) rows[i] = largest;
      }
      first = end;
    }
    for (let k = 0; k < all.length; k++)
      if (sizes[k]) all[k] = Math.min(Math.max(all[k] / Math.sqrt(sizes[k]), 1 / MOST_SCALING), MOST_SCALING);
  }
  measure(matrix, kept, kept + bounds, left, all, rows, sizes);
  for (let i = kept; i < kept + bounds; i++) left[i] = 1 / (rows[i] || 1);

  // An inequality that the origin satisfies by far more than the other data would drag the start out to itself.
  const isSlack = (i: number): boolean =>
    data[n + i] < 0 && ((i >= equations && i < equations + inequalities) || (i >= kept && i < kept + bounds));
  let demanded = 0;
  let nearest = Infinity;
  for (let i = 0; i < length; i++) {
    const size = Math.abs(data[n + i]) * left[i];
    if (!isSlack(i)) demanded = Math.max(demanded, size);
    else if (size > 1) nearest = Math.min(nearest, size);
  }
  // Data below 1 may be noise, and set no scale.
  const far = FAR_BOUND * (demanded > 1 ? demanded : nearest);
  for (let i = 0; i < length; i++) if (isSlack(i)) left[i] = Math.min(left[i], far / -data[n + i]);

  rescale(matrix, left, all);
  scales.set(all.subarray(0, n));
  rescale(hessian, scales, all);
  for (let k = 0; k < all.length; k++) {
    data[k] *= all[k];
    factors[k] *= all[k];
  }
}
