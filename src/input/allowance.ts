/**
 * Caps what JavaScript allocates while a problem is checked and lowered, which comes before the engine can tell
 * whether it fits: a few bytes of input can claim any size.
 *
 * The allowance is module state because claims come from deep within the checks and the binding of every operator and
 * map, all of which would otherwise have to pass it on. That work is synchronous and `withAllowance` restores the outer
 * value, so concurrent and nested solves do not share one.
 */
import { InputError } from './error.js';

/** Most claims are for temporary copies, but none is ever subtracted, so their sum may be this many times the limit. */
const SLACK = 2;

let allowance = { limit: Infinity, claimed: 0 };

/** The `memoryLimit` of the problem being checked. */
export const currentLimit = (): number => allowance.limit;

export function withAllowance<T>(limit: number, work: () => T): T {
  const outer = allowance;
  allowance = { limit, claimed: 0 };
  try {
    return work();
  } finally {
    allowance = outer;
  }
}

/** To be called before making room for this many doubles. */
export function claim(doubles: number): void {
  if ((allowance.claimed += 8 * doubles) <= SLACK * allowance.limit) return;
  const detail = `too large: checking it needs at least ${allowance.claimed} bytes of memory, and the memoryLimit is ${allowance.limit}`;
  throw new InputError('problem', detail);
}
