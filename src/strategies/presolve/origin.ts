/**
 * Moves the origin: x = x₀ + d. The residuals at x₀ are taken in double-double, so the inclusion in d has lost nothing
 * of what distinguishes its data from each other.
 */
import { Product } from '../../../build/bindings.js';
import { blocksOf, type Forward, type Inclusion } from '../../inclusion/inclusion.js';
import { type Each, largestOf, negateEach, smallestOf, toVector } from '../../ir/each.js';
import type { BoundMap } from '../../ir/map.js';
import type { Primitive } from '../../ir/operator.js';
import { clamp } from '../../ir/sides.js';
import { dot, isZero } from '../../ir/vectors.js';
import { scalarMap } from '../../linear/build.js';
import { affineOf, translated } from '../../operators/internal.js';
import { applyValue } from '../../wasm/apply.js';
import { withArena } from '../../wasm/arena.js';
import { install } from '../../wasm/install.js';
import { partOf, rebuild, type Reduction } from './reduction.js';
import { sidesOf } from './table.js';

/** Adds map·u to the double-double in `sums[0]` and `sums[1]`, and the squares of its terms to `sums[2]`. */
function addImage(map: BoundMap, u: Float64Array, sums: Float64Array[]): void {
  withArena((arena) => {
    const { core } = arena;
    const at = install(arena, map, new Map());
    const [high, low, squares] = sums.map((sum) => arena.doubles(sum));
    core.exports.multiplyAccurately(Product.Apply, at, high, low, arena.doubles(u));
    core.exports.multiply(Product.Squares, at, squares, arena.doubles(u.map((entry) => entry * entry)));
    [high, low, squares].forEach((from, k) => sums[k].set(core.doubles(from, map.size)));
  });
  // A map that stores no entries leaves its whole product in the lower part. Knuth's two-sum moves it up.
  const [high, low] = sums;
  for (let k = 0; k < map.size; k++) {
    const sum = high[k] + low[k];
    const part = sum - high[k];
    low[k] = high[k] - (sum - part) + (low[k] - part);
    high[k] = sum;
  }
}

const moved = (op: Primitive | undefined, by: Each): Primitive | undefined =>
  op && (largestOf(by) || smallestOf(by)) ? translated(op, negateEach(by)) : op;

interface Move extends Reduction {
  /** Flat, for the dual blocks: L x₀ − r, and the sum of the squares of the terms of L x₀. */
  readonly residuals: Float64Array;
  readonly squares: Float64Array;
}

/** Every forward operator must have a matrix. */
export function moveOrigin(inclusion: Inclusion, origin: Float64Array): Move {
  const { n, m, interaction } = inclusion;
  // Flat: F x₀ − s and L x₀ − r.
  const sums = [0, 1, 2].map(() => new Float64Array(n + m));
  const [high, low, squares] = sums;
  for (const block of blocksOf(inclusion)) {
    if (block.constant) high.set(negateEach(block.constant) as Float64Array, block.offset);
    const own = sums.map((sum) => partOf(sum, block));
    for (const { primal, map } of block.links) addImage(map, partOf(origin, primal), own);
  }
  let constant = dot(origin, high);
  const linearPart = (forward: Forward, offset: number): Forward => {
    const { op } = forward;
    const { matrix, offset: own = 0, symmetric } = op.affine as Required<Primitive>['affine'];
    const cut = (flat: Float64Array): Float64Array => flat.subarray(offset, offset + op.size);
    addImage(scalarMap(1, op.size), toVector(own, op.size), sums.map(cut));
    addImage(matrix as BoundMap, cut(origin), sums.map(cut));
    if (op.value) constant += applyValue(op, cut(origin));
    return { ...forward, op: affineOf(matrix, undefined, symmetric, op.size) };
  };
  const joint = interaction && linearPart(interaction, 0);
  // What x and the arguments of the dual operators are beyond their new values.
  const offsets = new Float64Array(n + m);
  offsets.set(origin);
  const shifted = rebuild(inclusion, (block) => {
    const { resolvent, offset, part } = block;
    const linear = block.forwards.map((forward) => linearPart(forward, offset));
    const rest = partOf(high, block).map((entry, k) => 0 - entry - low[offset + k]);
    if (part === 'v' && resolvent?.bounds) {
      offsets.set(negateEach(rest) as Float64Array, offset);
      return { constant: undefined, resolvent: moved(moved(resolvent, partOf(high, block)), partOf(low, block)) };
    }
    const op = part === 'v' ? resolvent : moved(resolvent, partOf(origin, block));
    return { resolvent: op, forwards: linear, constant: isZero(rest) ? undefined : rest };
  });
  const { objectiveOffset } = inclusion;
  const boxes = sidesOf({ ...inclusion, duals: [] });
  const inner = sidesOf(shifted);
  // A coordinate at a bound is exactly there, however that bound was rounded.
  const back = (d: number, j: number): number =>
    d <= inner.lower[j] ? boxes.lower[j] : d >= inner.upper[j] ? boxes.upper[j] : clamp(d + origin[j], boxes, j);
  const restored = (point: Float64Array): Float64Array => point.map((entry, k) => (k < n ? back(entry, k) : entry));
  return {
    inclusion: {
      ...shifted,
      rounded: true,
      interaction: joint,
      objectiveOffset: objectiveOffset === undefined ? undefined : objectiveOffset + constant,
    },
    residuals: high,
    squares,
    enter: ({ point, partner }) => ({
      // A start that was left at zero is better taken at the new origin.
      point: point.map((entry, k) => (k < n && entry ? entry - origin[k] : entry)),
      partner: partner?.map((entry, k) => (k < n ? entry : entry - offsets[k])),
    }),
    leave: ({ point, partner }) => ({
      point: restored(point),
      partner: partner.map((entry, k) => (k < n ? entry : entry + offsets[k])),
    }),
    explain: ({ proof, point }) => ({ proof, point: point && restored(point) }),
  };
}
