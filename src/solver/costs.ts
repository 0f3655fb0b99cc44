/** What the planner reads off an inclusion: the cost of an iteration. */
import { blocksOf, forwardsOf, type Inclusion } from '../inclusion/inclusion.js';
import { decompositionCost } from '../ir/costs.js';
import { isKernel, type KernelCall } from '../ir/kernel.js';
import type { BoundMap } from '../ir/map.js';
import { COST_PER_BLOCK, COST_PER_COORDINATE } from '../ir/tuning.js';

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
