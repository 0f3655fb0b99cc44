/** What an update changed, which decides how much of the set-up can stay. */
import type { Change } from '../engine/method.js';
import { blocksOf, forwardsOf, type Inclusion, isAbsorbable } from '../inclusion/inclusion.js';
import type { BoundMap } from '../ir/map.js';

const sameMap = (a?: BoundMap, b?: BoundMap): boolean => a === b || (a?.scalar !== undefined && a.scalar === b?.scalar);

/** Undefined when the blocks, their links or their forward operators are arranged differently. */
export function compare(before: Inclusion, after: Inclusion): Change | undefined {
  const [oldBlocks, blocks] = [blocksOf(before), blocksOf(after)];
  const [oldForwards, forwards] = [forwardsOf(before), forwardsOf(after)];
  if (before.n !== after.n || oldBlocks.length !== blocks.length || oldForwards.length !== forwards.length)
    return undefined;
  let operators = false;
  let matrices = false;
  for (const { index, size, resolvent, links } of blocks) {
    const old = oldBlocks[index];
    if (size !== old.size || links.length !== old.links.length) return undefined;
    if (links.some(({ primal }, at) => primal.index !== old.links[at].primal.index)) return undefined;
    operators ||= resolvent !== old.resolvent;
    matrices ||= links.some(({ map }, at) => !sameMap(map, old.links[at].map));
  }
  for (const [index, { forward, offset }] of forwards.entries()) {
    const old = oldForwards[index];
    if (offset !== old.offset || isAbsorbable(forward) !== isAbsorbable(old.forward)) return undefined;
    matrices ||= !sameMap(forward.op.affine?.matrix, old.forward.op.affine?.matrix);
  }
  return { operators, matrices };
}
