/** The checks on a QP's P: it is symmetric, or a declared triangle, and positive semidefinite. */
import { InputError } from '../input/error.js';
import { withMirror } from '../ir/csr.js';
import { noiseLevel } from '../ir/dominance.js';
import type { BoundMap, Csr } from '../ir/map.js';
import type { Primitive } from '../ir/operator.js';
import { pooledDoubles, pooledInts } from '../ir/pool.js';
import { csrMap } from '../linear/build.js';
import { affineOf } from '../operators/internal.js';
import { asSemidefinite } from '../operators/monotone/examine.js';
import { isPlainlySemidefinite } from '../wasm/definite.js';

/** Mirrored entries may differ by this share of the geometric mean of their diagonal entries. */
const ASYMMETRY = 1e-9;
/** Scaled to a unit diagonal, P may have eigenvalues down to minus this: data given to a few digits does. */
const INDEFINITENESS = 1e-4;

function checkSymmetric(csr: Csr, size: number): void {
  const { starts, indices, values } = csr;
  const noise = noiseLevel(csr);
  const roots = pooledDoubles(size);
  for (let i = 0, k = 0; i < size; i++) {
    for (; k < starts[i + 1]; k++) if (indices[k] === i) roots[i] = Math.sqrt(Math.abs(values[k]));
  }
  // Each row is asked for its columns in order, so its cursor only moves on.
  const cursors = pooledInts(size + 1);
  cursors.set(starts);
  for (let i = 0, k = 0; i < size; i++) {
    for (; k < starts[i + 1]; k++) {
      const j = indices[k];
      while (cursors[j] < starts[j + 1] && indices[cursors[j]] < i) cursors[j]++;
      const mirrored = cursors[j] < starts[j + 1] && indices[cursors[j]] === i ? values[cursors[j]] : 0;
      if (Math.abs(values[k] - mirrored) <= ASYMMETRY * roots[i] * roots[j] + noise) continue;
      const found = `found P[${i}][${j}] = ${values[k]} and P[${j}][${i}] = ${mirrored}`;
      throw new InputError(
        'P',
        `expected a symmetric matrix, ${found}; to give one half, set triangle: 'upper' or 'lower'`,
      );
    }
  }
}

function fromTriangle(entries: Csr, size: number, triangle: 'upper' | 'lower'): BoundMap {
  const whole = withMirror(entries, (entry, mirrored, i, j) => {
    const inside = triangle === 'upper' ? i <= j : i >= j;
    if (entry && !inside)
      throw new InputError(`P[${i}][${j}]`, `expected 0 outside the ${triangle} triangle, found ${entry}`);
    return inside ? entry : mirrored;
  });
  return csrMap(whole, size, size);
}

/** The gradient of ½xᵀPx; undefined when P has no entries. A map given only by its products is taken on trust. */
export function bindHessian(given: BoundMap, triangle?: 'upper' | 'lower'): Primitive | undefined {
  const { size } = given;
  if (!triangle && isPlainlySemidefinite(given, INDEFINITENESS)) return affineOf(given, undefined, true, size);
  const entries = given.entries?.();
  if (!entries) {
    if (triangle) throw new InputError('triangle', 'expected none, as P has no entries to mirror');
    return affineOf(given, undefined, true, size);
  }
  if (!entries.starts[size]) return undefined;
  if (!triangle) checkSymmetric(entries, size);
  const P = asSemidefinite(triangle ? fromTriangle(entries, size, triangle) : given, INDEFINITENESS);
  if (!P) {
    throw new InputError(
      'P',
      'expected a positive semidefinite matrix, found one that is not, so the problem is not convex',
    );
  }
  return affineOf(P, undefined, true, size);
}
