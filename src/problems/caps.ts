/** Terms with `atMost`, and their prices. */
import type { GraphPoint } from '../engine/engine.js';
import type { Inclusion } from '../inclusion/inclusion.js';
import type { Bound, Primitive } from '../ir/operator.js';
import { euclidean } from '../ir/vectors.js';
import { layered, searchedSublevel, sublevelOf } from '../operators/rules/sublevel.js';
import { put } from '../solver/result.js';
import { applyMultiplier } from '../wasm/apply.js';
import type { Binder } from './frontend.js';

export interface Cap {
  readonly set: Bound;
  readonly heart: Bound;
  readonly kernel: Primitive;
  readonly level: number;
}

/** An update that changes only the level keeps the maps, and one that leaves the level alone keeps the set. */
export function bindCap(op: Bound, level: number, field: string, binder: Binder): Cap {
  const kept = binder.once(op, 'cap', (): { shape: ReturnType<typeof layered>; cap?: Cap } => ({
    shape: layered(op, field),
  }));
  if (kept.cap?.level !== level) kept.cap = { ...sublevelOf(kept.shape, level), kernel: kept.shape.kernel, level };
  return kept.cap;
}

/** The multiplier of f(u) ≤ level is the λ for which the set's normal at u is λ times a subgradient of f. */
export function pricesOf(
  caps: ReadonlyMap<string, Cap>,
  { units }: Inclusion,
  answer: Required<GraphPoint>,
): Record<string, number> {
  const prices: Record<string, number> = {};
  for (const { name, blocks } of units) {
    const cap = caps.get(name);
    if (!cap) continue;
    const block = blocks.find(({ resolvent }) => resolvent === cap.heart);
    let price = NaN;
    if (block) {
      const pair = [answer.point, answer.partner].map((flat) => flat.subarray(block.offset, block.offset + block.size));
      const [u, normal] = block.part === 'v' ? pair.reverse() : pair;
      // A step as long as u keeps the digits of both.
      const step = (euclidean(u) || 1) / euclidean(normal);
      const outside = u.map((entry, j) => entry + step * normal[j]);
      price = step === Infinity ? 0 : applyMultiplier(searchedSublevel(cap.kernel, cap.level), outside, step);
    }
    put(prices, name, price);
  }
  return prices;
}
