/** What can be read off the pieces of a system. */
import type { BoundMap, Csr } from './map.js';
import type { Piece, System } from './system.js';

export const entriesOf = (map: BoundMap): Csr => (map.entries as () => Csr)();

/** The entries in one triangle of K, given a count for each piece. */
export function countEntries({ hessian, coupling }: System, count: (map: BoundMap) => number): number {
  const sum = (pieces: readonly Piece[]): number => pieces.reduce((total, { map }) => total + count(map), 0);
  return sum(hessian) / 2 + sum(coupling);
}

export function isDiagonal({ map }: Piece): boolean {
  if (map.scalar !== undefined) return true;
  const { starts, indices } = entriesOf(map);
  return indices.every((j, e) => starts[j] === e && starts[j + 1] === e + 1);
}
