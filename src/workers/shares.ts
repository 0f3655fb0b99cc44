/** Cuts a job over blocks or forward operators into shares of about equal cost. */
import { totalCost } from './cost.js';
import { MOST_SHARES } from './queue.js';
import { LEAST_JOB_NS, LEAST_SPLIT_NS, SHARES_PER_THREAD } from './tuning.js';

/** Indices `first` up to `end`, which one thread must run in order. */
export interface Item {
  first: number;
  end: number;
  cost: number;
  /** It calls a user's function, or must come after the others. */
  pinned: boolean;
  splits: boolean;
}

export interface Shares {
  /** Two bounds to a share, the costliest last. */
  readonly bounds: number[];
  /** What the calling thread runs afterwards. */
  readonly rest: Item[];
}

/** The shares of a product. */
export function partsOf(count: number): Shares {
  return { bounds: Array.from({ length: count }, (_, part) => [part, count]).flat(), rest: [] };
}

/** Undefined when the job is better left whole. */
export function sharesOf(items: readonly Item[], threads: number): Shares | undefined {
  const total = totalCost(items);
  const shares: Item[] = [];
  const rest: Item[] = [];
  for (const item of items) {
    // A product that dominates the job stays on the calling thread, which then offers it as a job of its own.
    const held = item.pinned || (item.splits && item.cost > Math.max(total / threads / 2, LEAST_SPLIT_NS));
    const list = held ? rest : shares;
    const last = list[list.length - 1] as Item | undefined;
    if (last?.end === item.first && (held || last.cost + item.cost <= total / threads / SHARES_PER_THREAD)) {
      last.end = item.end;
      last.cost += item.cost;
    } else list.push({ ...item });
  }
  shares.sort((a, b) => a.cost - b.cost);
  if (totalCost(shares.slice(0, -1)) < LEAST_JOB_NS / 2 || shares.length > MOST_SHARES) return undefined;
  return { bounds: shares.flatMap(({ first, end }) => [first, end]), rest };
}
