/**
 * A variable whose cost dwarfs what its entries could earn is most likely at the bound that the cost favours. So is one
 * whose entries are only rounding noise. It is held there on trial, and its multiplier afterwards shows if that was right.
 */
import { forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { largestOf } from '../../ir/each.js';
import type { Csr } from '../../ir/map.js';
import { pooledDoubles } from '../../ir/pool.js';
import { boxOf } from '../../operators/internal.js';
import { partOf, rebuild, type Reduction } from './reduction.js';
import { isReadable, rowsOf, sidesOf } from './table.js';
import { PROHIBITIVE } from './tuning.js';

/** Raises each of `sizes` to that of the largest entry in its column. */
function widen(sizes: Float64Array, { indices, values }: Csr): void {
  for (let k = 0; k < values.length; k++) sizes[indices[k]] = Math.max(sizes[indices[k]], Math.abs(values[k]));
}

function divideInto(sizes: Float64Array, costs?: Float64Array): void {
  for (let k = 0; k < sizes.length; k++) sizes[k] &&= costs ? Math.abs(costs[k]) / sizes[k] : 0;
}

/** Undefined if no cost stands that far apart from the others. Curvature could balance any cost. */
export function holdProhibitive(inclusion: Inclusion): Reduction | undefined {
  const { n, m, primals, duals } = inclusion;
  const priced = primals.filter(({ resolvent, constant }) => resolvent?.bounds && constant);
  if (!m || !priced.length || forwardsOf(inclusion).length) return undefined;
  // The price of each variable: its cost over its largest entry, which is taken as 1 where a map is not read.
  const readable = duals.filter(isReadable);
  const prices = pooledDoubles(n).fill(+(readable.length < duals.length));
  widen(prices, rowsOf(inclusion, readable));
  for (const block of primals) divideInto(partOf(prices, block), block.constant);
  if (largestOf(prices) < PROHIBITIVE) return undefined;
  // The slopes of functions count as prices of 1.
  let usual = +primals.concat(duals).some(({ resolvent }) => resolvent && resolvent.value !== 'indicator');
  for (const price of prices.slice().sort())
    if (!usual || price < PROHIBITIVE * Math.max(usual, 1)) usual = Math.max(usual, price);
  const { lower, upper } = sidesOf(inclusion);
  const sides = new Int8Array(n);
  for (const { constant, offset } of priced) {
    constant?.forEach((gain, k) => {
      const j = offset + k;
      const bound = (gain > 0 ? upper : lower)[j];
      if (prices[j] <= usual || lower[j] === upper[j] || !isFinite(bound)) return;
      lower[j] = upper[j] = bound;
      sides[j] = Math.sign(gain);
    });
  }
  if (!sides.some(Boolean)) return undefined;
  return {
    inclusion: rebuild(inclusion, (block) =>
      priced.includes(block) ? { resolvent: boxOf(partOf(lower, block), partOf(upper, block)) } : undefined,
    ),
    enter: (at) => at,
    leave: (at) => at,
    confirms: ({ partner }) => sides.every((side, j) => side * partner[j] >= 0),
  };
}
