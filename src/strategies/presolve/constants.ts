/** The cost of a fixed variable is a constant. However large, it should neither set a scale nor loosen the tolerance. */
import type { Inclusion } from '../../inclusion/inclusion.js';
import { addEach, entryOf } from '../../ir/each.js';
import { partOf, rebuild, type Reduction, tilting } from './reduction.js';

/** Undefined if no fixed variable has a cost. */
export function dropFixedCosts(inclusion: Inclusion): Reduction | undefined {
  const { n, primals, objectiveOffset } = inclusion;
  let gains: Float64Array | undefined;
  let total = 0;
  for (const { resolvent, constant, offset } of primals) {
    const bounds = resolvent?.bounds;
    for (let k = 0; bounds && constant && k < constant.length; k++) {
      if (!constant[k] || entryOf(bounds.lower, k) !== entryOf(bounds.upper, k)) continue;
      (gains ??= new Float64Array(n))[offset + k] = -constant[k];
      total -= constant[k] * entryOf(bounds.lower, k);
    }
  }
  if (!gains) return undefined;
  const reduced = rebuild(
    { ...inclusion, objectiveOffset: objectiveOffset === undefined ? undefined : objectiveOffset + total },
    (block) => {
      const own = partOf(gains, block);
      return own.length && block.constant ? { constant: addEach(block.constant, own) as Float64Array } : undefined;
    },
  );
  return tilting(reduced, gains);
}
