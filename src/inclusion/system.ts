/** An inclusion's maps and affine operators, as the pieces of one matrix. */
import type { Piece, System } from '../ir/system.js';
import { forwardsOf, type Inclusion, isAbsorbable } from './inclusion.js';

/** The matrix that the factorised resolvent solves with; undefined when a map has no entries, or there is no map. */
export function systemOf(inclusion: Inclusion): System | undefined {
  const { n, m, duals } = inclusion;
  const coupling: Piece[] = [];
  for (const { offset, links } of duals) {
    for (const { primal, map } of links) coupling.push({ row: offset - n, col: primal.offset, map });
  }
  const hessian: Piece[] = [];
  let symmetric = true;
  for (const { forward, offset } of forwardsOf(inclusion)) {
    const { affine } = forward.op;
    if (!affine?.matrix || !isAbsorbable(forward)) continue;
    hessian.push({ row: offset, col: offset, map: affine.matrix });
    symmetric &&= affine.symmetric;
  }
  const usable = coupling.every(({ map }) => map.entries) && coupling.length + hessian.length > 0;
  return usable ? { n, m, hessian, symmetric, coupling } : undefined;
}
