/** Sums of Euclidean norms over groups of coordinates. */
import { checkEach, NONNEGATIVE, type PerCoordinate, type Vector } from '../../input/check.js';
import { type Each, largestOf, multiplyEach } from '../../ir/each.js';
import type { Argument } from '../../ir/kernel.js';
import type { Primitive } from '../../ir/operator.js';
import { selectionMap, transposeMap } from '../../linear/build.js';
import { create, type Definition, type Describe, type Operator, Site } from '../define.js';
import { zeroPoint } from '../sets/box.js';
import { checkBlockSize, checkGroups, countUp } from '../shape.js';
import { normsForm } from '../structure/conic.js';
import { type Form, liftedOf, termAt } from '../structure/lifted.js';

/** A number stands for consecutive groups of that size; an array lists the indices in each group. */
export type GroupList = number | readonly Vector[];

function listedForm(weight: Each, ball: boolean, [starts, order]: Int32Array[]): Form {
  const count = starts.length - 1;
  const form = normsForm(
    order.length,
    weight,
    ball,
    count,
    (g) => starts[g + 1] - starts[g],
    (g, k) => order[starts[g] + k],
  );
  const outside = order.subarray(starts[count]);
  return ball ? liftedOf(0, 0, [...form.terms, termAt(zeroPoint(outside.length), outside)]) : form;
}

/**
 * A group norm and, as its conjugate, the product of balls. A group is the coordinates at one place in each of several
 * `planes` of equal length or, with no planes, one of those that `args` list.
 */
export function groupNormOf(
  planes: number,
  size: number,
  weight: Each,
  args: Argument[] = [planes],
  ball = false,
): Primitive {
  const count = size / planes;
  return {
    kernel: planes === 2 ? 'pairsKernel' : planes ? 'planesKernel' : 'groupsKernel',
    size,
    args: [{ each: weight }, Number(ball), ...args],
    steps: 'group',
    value: ball ? 'indicator' : 'finite',
    norm: ball ? undefined : { planes },
    conjugate: () => groupNormOf(planes, size, weight, args, !ball),
    scaled: (factor) => groupNormOf(planes, size, multiplyEach(weight, factor), args, ball),
    curved: ball || largestOf(weight) > 0,
    structure: () =>
      planes
        ? normsForm(
            size,
            weight,
            ball,
            count,
            () => planes,
            (g, k) => g + k * count,
          )
        : listedForm(weight, ball, args as Int32Array[]),
  };
}

/** `order` holds every coordinate once: the groups, then those in no group. */
function disjointOf(starts: Int32Array, order: Int32Array, weight: Each): Primitive {
  const longest = starts.reduce((most, start, g) => Math.max(most, start - starts[Math.max(g - 1, 0)]), 0);
  return groupNormOf(0, order.length, weight, [starts, order, { doubles: longest }]);
}

/** The members, then the other coordinates; undefined if groups overlap. */
function completed(members: Int32Array, size: number): Int32Array | undefined {
  const taken = new Uint8Array(size);
  if (members.some((j) => taken[j]++ > 0)) return undefined;
  const order = new Int32Array(size);
  order.set(members);
  for (let j = 0, next = members.length; j < size; j++) if (!taken[j]) order[next++] = j;
  return order;
}

/** The number of planes, if the groups list the coordinates at each place in them, and otherwise 0. */
function planesOf(starts: Int32Array, members: Int32Array, size: number): number {
  const count = starts.length - 1;
  const planes = size / count;
  if (count < 2 || starts.some((start, g) => start !== g * planes)) return 0;
  for (let g = 0, at = 0; g < count; g++) for (let j = g; j < size; j += count) if (members[at++] !== j) return 0;
  return planes;
}

function bindGroups(groups: GroupList, weight: PerCoordinate, site: Site, latent: boolean): Describe {
  if (typeof groups === 'number') {
    checkBlockSize(groups, 'groups', site, 1);
    const weights = checkEach(weight, site.at('weight'), site.size && site.size / groups, NONNEGATIVE);
    return (size) => disjointOf(countUp(size / groups + 1, groups), countUp(size), weights);
  }
  const { starts, members } = checkGroups(groups, site);
  const weights = checkEach(weight, site.at('weight'), starts.length - 1, NONNEGATIVE);
  return (size) => {
    const planes = planesOf(starts, members, size);
    if (planes > 1) return groupNormOf(planes, size, weights);
    const order = completed(members, size);
    if (order && !(latent && members.length < size)) return disjointOf(starts, order, weights);
    // Each group gets its own copy of its coordinates.
    const inner = disjointOf(starts, countUp(members.length), weights);
    const map = selectionMap(members, size);
    return latent ? { form: 'image', size, inner, map: transposeMap(map) } : { form: 'composed', size, inner, map };
  };
}

export const groupL2Definition: Definition<{ groups: GroupList; weight?: PerCoordinate }> = {
  kind: 'groupL2',
  fields: ['groups', 'weight'],
  bind: ({ groups, weight = 1 }, site) => bindGroups(groups, weight, site, false),
};

/**
 * Σ weight·‖u in group‖₂, with one weight for all groups (default 1) or one for each. Groups may overlap, and a
 * coordinate in no group is free.
 *
 * @example
 * ```ts
 * evaluate(groupL2({ groups: [[0, 1], [1, 2]] }), [3, 4, 0]); // 9
 * ```
 */
export function groupL2(parameters: { groups: GroupList; weight?: PerCoordinate }): Operator {
  return create(groupL2Definition, parameters);
}

export const latentGroupL2Definition: Definition<{ groups: GroupList; weight?: PerCoordinate }> = {
  kind: 'latentGroupL2',
  fields: ['groups', 'weight'],
  bind: ({ groups, weight = 1 }, site) => bindGroups(groups, weight, site, true),
};

/**
 * The least Σ weight·‖p‖₂ over ways to write u as a sum of vectors p, each zero outside its group. It selects unions
 * of groups. A coordinate in no group must be zero.
 *
 * @example
 * ```ts
 * evaluate(latentGroupL2({ groups: [[0, 1], [1, 2]] }), [3, 4, 0]); // 5
 * ```
 */
export function latentGroupL2(parameters: { groups: GroupList; weight?: PerCoordinate }): Operator {
  return create(latentGroupL2Definition, parameters);
}
