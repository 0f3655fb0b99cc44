/** Products of cones, and lifted forms in terms of them. */
import type { Each } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import type { Cones } from '../../ir/structure.js';

export function conesOf(
  cone: Exclude<Cones['cone'], 'psd'>,
  size: number,
  dimension: number,
  exponent?: Each,
): Primitive {
  return {
    kernel: `${cone}ConeKernel`,
    size,
    args: [dimension, { each: exponent ?? 0 }, { doubles: dimension }],
    steps: dimension < size ? 'group' : 'one',
    value: 'indicator',
    effort: cone === 'exponential' || cone === 'power' ? 'iterative' : undefined,
    structure: () => ({ kind: 'cones', cone, dimension, exponent }),
  };
}
