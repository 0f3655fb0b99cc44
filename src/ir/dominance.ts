/** What the diagonal of a symmetric matrix tells about its definiteness. */
import { collectCsr } from './csr.js';
import type { Csr } from './map.js';

/** An entry below this share of a matrix's largest may be what rounding has left of a zero. */
export const NOISE = 1e-14;

/** An entry below this share of its neighbours is not trusted to carry information: noise, in other units, gets this far. */
export const FAINT_ENTRY = 1e-9;

export function noiseLevel({ values }: Csr): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return NOISE * largest;
}

/** The symmetric matrix with zeros for each row, and its column, in which no entry is above `noise`. */
export function withoutNoise({ starts, indices, values }: Csr, noise: number): Csr {
  const real = starts.map(
    (start, i) => +values.subarray(start, starts[i + 1]).some((entry) => Math.abs(entry) > noise),
  );
  return collectCsr(starts.length - 1, values.length, (i, put) => {
    for (let k = starts[i]; real[i] && k < starts[i + 1]; k++) if (real[indices[k]]) put(indices[k], values[k]);
  });
}

/**
 * True or false where the diagonal settles whether the matrix is positive semidefinite (by Gershgorin's theorem, or a
 * diagonal entry that is negative, or zero in a row that is not). Otherwise the diagonal.
 */
export function testByDiagonal({ starts, indices, values }: Csr): boolean | Float64Array {
  const diagonal = new Float64Array(starts.length - 1);
  let dominant = true;
  for (let i = 0; i < diagonal.length; i++) {
    let others = 0;
    for (let e = starts[i]; e < starts[i + 1]; e++) {
      if (indices[e] === i) diagonal[i] = values[e];
      else others += Math.abs(values[e]);
    }
    if (others <= diagonal[i]) continue;
    if (!(diagonal[i] > 0)) return false;
    dominant = false;
  }
  return dominant || diagonal;
}
