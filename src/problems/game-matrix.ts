/** The matrix of an affine game: its assembly from the players' pieces, and the check that it is monotone. */
import { buckets, tidyCsr, withMirror } from '../ir/csr.js';
import { noiseLevel } from '../ir/dominance.js';
import type { BoundMap, Csr } from '../ir/map.js';
import type { Piece } from '../ir/system.js';
import { composeMaps, csrMap, selectionMap, stackMaps, transposeMap } from '../linear/build.js';
import { asSemidefinite } from '../operators/monotone/examine.js';

/** Mirrored entries that agree, or cancel, to this share of their size do so exactly but for rounding. */
const ROUNDING = 1e-12;
/** Scaled to a unit diagonal, the symmetric part may have eigenvalues down to minus this. */
const INDEFINITENESS = 1e-6;

/** A matrix whose first entry stands at (row, col) in a larger one. */
export interface Placed {
  readonly row: number;
  readonly col: number;
  readonly csr: Csr;
}

function sumPlaced(pieces: readonly Placed[], size: number): Csr {
  const rows = new Int32Array(pieces.reduce((count, { csr }) => count + csr.indices.length, 0));
  let next = 0;
  for (const { row, csr } of pieces) {
    const { starts } = csr;
    for (let i = 1; i < starts.length; i++) rows.fill(row + i - 1, next + starts[i - 1], next + starts[i]);
    next += csr.indices.length;
  }
  const total = buckets(rows, size);
  next = 0;
  for (const { col, csr } of pieces) {
    for (let k = 0; k < csr.indices.length; k++) {
      const place = total.starts[rows[next++] + 1]++;
      total.indices[place] = col + csr.indices[k];
      total.values[place] = csr.values[k];
    }
  }
  return tidyCsr(total, size);
}

const range = (first: number, count: number): number[] => Array.from({ length: count }, (_, j) => first + j);

/** The sum of one or more pieces. It has entries, and so can be factorised, when they all do. */
export function assemble(pieces: readonly Piece[], size: number): BoundMap {
  if (pieces.every(({ map }) => map.entries)) {
    const placed = pieces.flatMap(({ row, col, map }) => (map.entries ? { row, col, csr: map.entries() } : []));
    return csrMap(sumPlaced(placed, size), size, size);
  }
  const select = (indices: number[]): BoundMap => selectionMap(Int32Array.from(indices), size);
  const products = stackMaps(pieces.map(({ col, map }) => composeMaps(map, select(range(col, map.cols)))));
  return composeMaps(transposeMap(select(pieces.flatMap(({ row, map }) => range(row, map.size)))), products);
}

/** M + sign·Mᵀ, without the entries of which only rounding is left. */
function plusMirror(csr: Csr, sign: number): Csr {
  return withMirror(csr, (entry, mirrored) => {
    const sum = entry + sign * mirrored;
    return Math.abs(sum) > ROUNDING * (Math.abs(entry) + Math.abs(mirrored)) ? sum : 0;
  });
}

export function isSymmetric(csr: Csr): boolean {
  return !plusMirror(csr, -1).values.length;
}

/** Whether uᵀMu ≥ 0 for every u. */
export function isMonotone(csr: Csr, size: number): boolean {
  return !!asSemidefinite(csrMap(plusMirror(csr, 1), size, size), INDEFINITENESS, noiseLevel(csr));
}
