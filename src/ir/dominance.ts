/** What the diagonal of a symmetric matrix tells about its definiteness. */
import type { Csr } from './map.js';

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
