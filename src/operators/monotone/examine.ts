/** What the entries of a square matrix M tell cheaply about its symmetric part S. */
import { noiseLevel, withoutNoise } from '../../ir/dominance.js';
import type { BoundMap, Csr } from '../../ir/map.js';
import { entriesOf } from '../../ir/pieces.js';
import { isZero } from '../../ir/vectors.js';
import { csrMap } from '../../linear/build.js';
import { withArena } from '../../wasm/arena.js';
import { isPlainlySemidefinite } from '../../wasm/definite.js';
import { isPositiveSemidefinite } from '../../wasm/factor/index.js';

/** Matrices up to this size are tested by a Cholesky factorisation. */
const SMALL = 128;
/** S may fall short of positive semidefinite by this share of its diagonal, as rounded data does. */
const SLACK = 1e-4;
const ROUNDING = 1e-12;

/**
 * A symmetric map with entries, if it is positive semidefinite within `slack` of its diagonal. Failing that, the map
 * with zeros for the rows that hold only rounding noise, as a riskless asset's covariances do, if that one is.
 */
export function asSemidefinite(map: BoundMap, slack: number, noise?: number): BoundMap | undefined {
  const passes = (matrix: BoundMap): boolean => withArena((arena) => isPositiveSemidefinite(arena, matrix, slack));
  if (passes(map)) return map;
  const csr = entriesOf(map);
  const cleaned = csrMap(withoutNoise(csr, noise ?? noiseLevel(csr)), map.size, map.size);
  return passes(cleaned) ? cleaned : undefined;
}

/** Calls `visit` with i, j, Mᵢⱼ and Mⱼᵢ for each nonzero Mᵢⱼ. */
function eachPair(csr: Csr, size: number, visit: (i: number, j: number, entry: number, mirror: number) => void): void {
  const { starts, indices, values } = csr;
  // Row j is asked for its columns in ascending order, so a cursor finds each.
  const cursors = starts.slice(0, size);
  for (let i = 0; i < size; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const j = indices[k];
      let l = cursors[j];
      while (l < starts[j + 1] && indices[l] < i) l++;
      cursors[j] = l;
      visit(i, j, values[k], l < starts[j + 1] && indices[l] === i ? values[l] : 0);
    }
  }
}

/** Overwrites the lower triangle, which is all that it reads. */
function isDefinite(lower: Float64Array, size: number): boolean {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = lower[i * size + j];
      for (let k = 0; k < j; k++) rest -= lower[i * size + k] * lower[j * size + k];
      if (j === i && !(rest > 0)) return false;
      lower[i * size + j] = j < i ? rest / lower[j * size + j] : Math.sqrt(rest);
    }
  }
  return true;
}

function symmetricPart(csr: Csr, size: number): Float64Array {
  const part = new Float64Array(size * size);
  eachPair(csr, size, (i, j, entry, mirror) => (part[i * size + j] = part[j * size + i] = (entry + mirror) / 2));
  return part;
}

/**
 * `monotone` is false only for a matrix that clearly is not. A large one that is not symmetric is judged by the 1×1
 * and 2×2 principal minors of S. Nothing is known of a map without entries. A symmetric one is to be used as `cleaned`.
 */
export function examineMatrix(map: BoundMap): { symmetric?: boolean; monotone?: boolean; cleaned?: BoundMap } {
  const { size, scalar, entries } = map;
  if (scalar !== undefined) return { symmetric: true, monotone: scalar >= 0 };
  if (!entries) return {};
  if (isPlainlySemidefinite(map, SLACK)) return { symmetric: true, monotone: true };
  const csr = entries();
  const noise = noiseLevel(csr);
  const floor = Math.max(100 * noise, 1e-292);
  const diagonal = new Float64Array(size).fill(floor);
  let symmetric = true;
  eachPair(csr, size, (i, j, entry, mirror) => {
    if (i === j) diagonal[i] += entry * (1 + SLACK);
    symmetric &&= Math.abs(entry - mirror) <= ROUNDING * Math.abs(entry) + noise;
  });
  if (size <= SMALL) {
    const part = symmetricPart(csr, size);
    diagonal.forEach((entry, i) => (part[i * size + i] = entry));
    const monotone = isDefinite(part, size);
    const noisy = symmetric && monotone && diagonal.some((entry) => entry < 2 * floor);
    return { symmetric, monotone, cleaned: noisy ? asSemidefinite(map, SLACK, noise) : map };
  }
  const roots = diagonal.map(Math.sqrt);
  let monotone = true;
  eachPair(csr, size, (i, j, entry, mirror) => (monotone &&= Math.abs(entry + mirror) / 2 <= roots[i] * roots[j]));
  const cleaned = symmetric && monotone ? asSemidefinite(map, SLACK, noise) : map;
  return { symmetric, monotone: monotone && !!cleaned, cleaned };
}

/** A β with S ⪰ β·MᵀM, within a factor 2 of the best, for a small matrix whose norm is at most `norm`. */
export function cocoercivityOf({ size, entries }: BoundMap, norm: number): number | undefined {
  if (size > SMALL || !entries) return undefined;
  const { starts, indices, values } = entries();
  const part = symmetricPart(entries(), size);
  if (isZero(part)) return undefined;
  const gram = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    gram[i * size + i] -= ROUNDING * norm * norm;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      for (let l = starts[i]; l <= k; l++) gram[indices[k] * size + indices[l]] += values[k] * values[l];
    }
  }
  for (let beta = 1 / norm; beta * norm > 1e-6; beta /= 2) {
    if (
      isDefinite(
        part.map((entry, k) => entry - beta * gram[k]),
        size,
      )
    )
      return beta;
  }
  return undefined;
}
