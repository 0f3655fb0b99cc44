/** Sizes up a problem, before any worker code is loaded. Costs are rough nanoseconds in one iteration. */
import { type Block, forwardsOf, type Inclusion } from '../inclusion/inclusion.js';
import { isModule, type Profile, profileOf, totalCost } from './cost.js';
import type { Workforce } from './workforce.js';

/** Less work than this is not worth sharing, and a resolvent that takes less is not worth a message. */
const LEAST_SHARED = 1e5;
const LEAST_SENT = 2e5;
/** Blocks that run apart take several times the iterations, so they must be nearly all of the work. */
const LEAST_SENT_SHARE = 0.8;

export interface Parcel {
  readonly block: Block;
  readonly cost: number;
}

export interface Workload {
  /** The work that threads could take off one another; zero when it is too little. */
  readonly shareable: number;
  /** The blocks whose resolvents call a user's module, and no other function of theirs. */
  readonly modules: readonly Parcel[];
  /** The built-in resolvents that are worth sending where memory cannot be shared. */
  readonly costly: readonly Parcel[];
}

/** Of kernels that may run side by side, one thread must take the largest that cannot be split. */
function spare(profiles: readonly Profile[]): number {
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
  const modules: Parcel[] = [];
  const costly: Parcel[] = [];
  const links: Profile[] = [];
  const [primal, dual] = [inclusion.primals, inclusion.duals].map((blocks) => {
    const profiles: Profile[] = [];
    for (const block of blocks) {
      for (const { map } of block.links) links.push(profileOf(map));
      if (!block.resolvent?.steps) continue;
      const profile = profileOf(block.resolvent);
      const { cost, callbacks } = profile;
      profiles.push(profile);
      if (!callbacks.length && cost >= LEAST_SENT) costly.push({ block, cost });
      if (callbacks.length && callbacks.every(isModule)) modules.push({ block, cost: cost + LEAST_SENT });
    }
    return profiles;
  });
  const forwards = forwardsOf(inclusion).map(({ forward }) => profileOf(forward.op));
  const shareable = spare(primal) + spare(dual) + 2 * (spare(links) + spare(forwards));
  const total = totalCost(primal) + totalCost(dual) + 2 * (totalCost(links) + totalCost(forwards));
  const pays = !factorised && costly.length > 1 && totalCost(costly) >= LEAST_SENT_SHARE * total;
  return { shareable: shareable >= LEAST_SHARED ? shareable : 0, modules, costly: pays ? costly : [] };
}

export function alone(reason: string): Workforce {
  return { threads: { count: 1, reason }, release: () => undefined };
}
