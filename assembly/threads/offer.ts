// Large jobs are offered to the host, which may spread them over threads that share this memory (src/workers/team.ts).
import { Inclusion } from '../iteration/inclusion';
import { Kernel } from '../kernel';
import { outputSize, Product } from '../linear/map';

export const enum Offer {
  /** Over blocks; the mode is a Product. */
  Couple,
  /** Over forward operators; the mode is a mask of roles. */
  Forwards,
  /** Over blocks. */
  Resolve,
  /** Over the coordinates of one map's output; the mode is a Product. */
  Multiply,
}

/** Positive when the host has done the job, zero when it has not, and negative when it never does any. */
declare function spread(
  job: Offer,
  record: usize,
  first: i32,
  end: i32,
  mode: i32,
  out: usize,
  u: usize,
  steps: usize,
): i32;

/** Rough nanoseconds below which a product is over before another thread could join in. */
const LEAST_WORK = 30000;

/** Returns whether the job has been done. */
export function offerBlocks(
  job: Offer,
  problem: Inclusion,
  first: i32,
  end: i32,
  mode: i32,
  out: usize,
  u: usize,
  steps: usize,
): bool {
  if (problem.team < 0 || end - first < 2) return false;
  const answer = spread(job, changetype<usize>(problem), first, end, mode, out, u, steps);
  if (answer < 0) problem.team = -1;
  return answer > 0;
}

/** Returns whether the product, which takes about `work` nanoseconds, has been added to `out`. */
export function offerProduct(product: Product, map: Kernel, out: usize, u: usize, work: i32): bool {
  if (work < LEAST_WORK) return false;
  return spread(Offer.Multiply, changetype<usize>(map), 0, outputSize(product, map), product, out, u, 0) > 0;
}
