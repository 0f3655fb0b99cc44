/** What the planner reads off an inclusion: its matrix, and the cost of an iteration. */
import { blocksOf, forwardsOf, type Inclusion, isAbsorbable } from '../inclusion/inclusion.js';
import { decompositionCost } from '../ir/costs.js';
import { isKernel, type KernelCall } from '../ir/kernel.js';
import type { BoundMap } from '../ir/map.js';
import type { Piece, System } from '../ir/system.js';
import { COST_PER_BLOCK, COST_PER_COORDINATE } from '../ir/tuning.js';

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

const productCost = ({ cost, writeDense }: BoundMap): number => (writeDense ? 0.25 : 1) * cost;

/** Rough nanoseconds for the matrix decompositions within an operator. */
export function decompositionsCost({ effort, size, args }: KernelCall): number {
  if (effort === 'cubic') return decompositionCost(size);
  return args.reduce<number>((sum, arg) => sum + (isKernel(arg) ? decompositionsCost(arg) : 0), 0);
}

/** Rough nanoseconds for the vector passes and resolvents of an iteration, and for its products. */
export function iterationCosts(inclusion: Inclusion): { vectors: number; products: number } {
  let vectors = COST_PER_COORDINATE * (inclusion.n + inclusion.m);
  let products = 0;
  for (const { resolvent, links } of blocksOf(inclusion)) {
    vectors += COST_PER_BLOCK + (resolvent && !resolvent.separable ? decompositionsCost(resolvent) : 0);
    for (const { map } of links) products += 2 * productCost(map);
  }
  for (const { forward } of forwardsOf(inclusion)) {
    const matrix = forward.op.affine?.matrix;
    if (matrix) products += 2 * productCost(matrix);
  }
  return { vectors, products };
}
