/** Estimates the parallel work in a problem, before any worker code is loaded. Costs are rough nanoseconds in one iteration. */
import { type Block, forwardsOf, type Inclusion } from '../inclusion/inclusion.js';
import { isModule, type Profile, profileOf, totalCost } from './cost.js';
import type { Lease } from './lease.js';
import { LEAST_MESSAGE_FRACTION, LEAST_MESSAGE_NS, LEAST_SHARED_NS } from './tuning.js';

export interface BlockCost {
  readonly block: Block;
  readonly cost: number;
}

export interface Workload {
  /** The work that could run on other threads; zero when it is too little. */
  readonly shareable: number;
  /** The blocks whose resolvents call a user's module, and no other function of theirs. */
  readonly modules: readonly BlockCost[];
  /** The built-in resolvents that are worth sending where memory cannot be shared. */
  readonly costly: readonly BlockCost[];
}

/** The cost that other threads could take over: all kernels without callbacks, less the largest unsplittable one. */
function parallelCost(profiles: readonly Profile[]): number {
  let total = 0;
  let largest = 0;
  for (const { cost, splits, callbacks } of profiles) {
    if (callbacks.length) continue;
    total += cost;
    if (!splits) largest = Math.max(largest, cost);
  }
  return total - largest;
}

export function workloadOf(inclusion: Inclusion, factorised: boolean): Workload {
  const modules: BlockCost[] = [];
  const costly: BlockCost[] = [];
  const links: Profile[] = [];
  const [primal, dual] = [inclusion.primals, inclusion.duals].map((blocks) => {
    const profiles: Profile[] = [];
    for (const block of blocks) {
      for (const { map } of block.links) links.push(profileOf(map));
      if (!block.resolvent?.steps) continue;
      const profile = profileOf(block.resolvent);
      const { cost, callbacks } = profile;
      profiles.push(profile);
      if (!callbacks.length && cost >= LEAST_MESSAGE_NS) costly.push({ block, cost });
      if (callbacks.length && callbacks.every(isModule)) modules.push({ block, cost: cost + LEAST_MESSAGE_NS });
    }
    return profiles;
  });
  const forwards = forwardsOf(inclusion).map(({ forward }) => profileOf(forward.op));
  const shareable = parallelCost(primal) + parallelCost(dual) + 2 * (parallelCost(links) + parallelCost(forwards));
  const total = totalCost(primal) + totalCost(dual) + 2 * (totalCost(links) + totalCost(forwards));
  const pays = !factorised && costly.length > 1 && totalCost(costly) >= LEAST_MESSAGE_FRACTION * total;
  return { shareable: shareable >= LEAST_SHARED_NS ? shareable : 0, modules, costly: pays ? costly : [] };
}

export function singleThreaded(reason: string): Lease {
  return { threads: { count: 1, reason }, release: () => undefined };
}
