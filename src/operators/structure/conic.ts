/** Products of cones, and lifted forms in terms of them. */
import { type Each, entryOf } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import type { Cones } from '../../ir/structure.js';
import { type Add, type Form, liftedOf, type Term, termOf } from './lifted.js';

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
    curved: true,
    structure: () => ({ kind: 'cones', cone, dimension, exponent }),
  };
}

/** The indices below `count` that pass `test`. */
export function where(count: number, test: (j: number) => unknown): number[] {
  const found = [];
  for (let j = 0; j < count; j++) if (test(j)) found.push(j);
  return found;
}

/** The parameters of the coordinates at `indices`. */
export const pick = (values: Each, indices: readonly number[]): Float64Array =>
  Float64Array.from(indices, (j) => entryOf(values, j));

/** `count` exponential cones or, given exponents, power cones. `row` adds up entry 0, 1 or 2 of each. */
export function triples(count: number, row: (cone: number, entry: number, add: Add) => void, exponent?: Each): Term {
  const cones = conesOf(exponent === undefined ? 'exponential' : 'power', 3 * count, 3, exponent);
  return termOf(cones, (i, add) => row(Math.floor(i / 3), i % 3, add));
}

/**
 * Σ weight·‖u in group‖₂ as the least Σ weight·t with (t, group) in second-order cones or, with `ball`, the set in which
 * (weight, group) is. Group g is the coordinates `member(g, k)` for k below `length(g)`.
 */
export function normsForm(
  size: number,
  weight: Each,
  ball: boolean,
  count: number,
  length: (g: number) => number,
  member: (g: number, k: number) => number,
): Form {
  const kept = where(count, (g) => ball || entryOf(weight, g));
  const byLength = new Map<number, number[]>();
  kept.forEach((g, t) => byLength.get(length(g))?.push(t) ?? byLength.set(length(g), [t]));
  const terms = [...byLength].map(([members, list]) => {
    const dimension = members + 1;
    return termOf(conesOf('secondOrder', list.length * dimension, dimension), (i, add) => {
      const t = list[Math.floor(i / dimension)];
      if (i % dimension) add(1, member(kept[t], (i % dimension) - 1));
      else if (ball) add(entryOf(weight, t));
      else add(1, size + t);
    });
  });
  return ball ? liftedOf(0, 0, terms) : liftedOf(kept.length, pick(weight, kept), terms);
}
