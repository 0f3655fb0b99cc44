/**
 * Moves the origin to where the data are, when they sit at a large offset: x = x₀ + d. The residuals at x₀ are taken in
 * double-double, so the inclusion in d has lost nothing. x₀ is whole, so whole numbers stay whole.
 */
import { Product } from '../../../build/bindings.js';
import {
  type Block,
  blocksOf,
  callsUser,
  type Forward,
  forwardsOf,
  type Inclusion,
} from '../../inclusion/inclusion.js';
import { type Each, largestOf, negateEach, smallestOf, toVector } from '../../ir/each.js';
import { type Argument, isKernel } from '../../ir/kernel.js';
import type { BoundMap } from '../../ir/map.js';
import type { Primitive } from '../../ir/operator.js';
import { clamp, type Sides } from '../../ir/sides.js';
import { dot } from '../../ir/vectors.js';
import { scalarMap } from '../../linear/build.js';
import { affineOf, translated } from '../../operators/internal.js';
import { applyResolvent, applyValue } from '../../wasm/apply.js';
import { withArena } from '../../wasm/arena.js';
import { install } from '../../wasm/install.js';
import { partOf, rebuild, type Reduction } from './reduction.js';
import { isReadable, rowsOf, sidesOf } from './table.js';
import { LEAST_OFFSET, MOST_LEFT, MOST_OFFSET, MOST_OUTLIERS, MOST_PASSES } from './tuning.js';

const isLarge = (value: number): boolean => Math.abs(value) >= LEAST_OFFSET && Math.abs(value) < MOST_OFFSET;

/** Whether a kernel's argument holds a large number. */
function holdsLarge(argument?: Argument): boolean {
  if (typeof argument !== 'object') return isLarge(argument ?? 0);
  if (!(argument instanceof Float64Array))
    return isKernel(argument) ? argument.args.some(holdsLarge) : 'each' in argument && holdsLarge(argument.each);
  for (let k = 0; k < argument.length; k++) if (isLarge(argument[k])) return true;
  return false;
}

/** Where each coordinate of (x, Lx) would rest if left to itself: within its box, or at its operator's zero. */
function restsOf(inclusion: Inclusion): Sides {
  const sides = sidesOf(inclusion);
  for (const { resolvent: op, constant, offset, size, part } of blocksOf(inclusion)) {
    if (op ? op.bounds : part !== 'v') continue;
    const zeros = new Float64Array(size);
    // Long steps reach the zero nearest the origin. Where a longer one goes farther there is none.
    const [near, far] = [1e20, 1e30].map((step) => (op && holdsLarge(op) ? applyResolvent(op, zeros, step) : zeros));
    for (let k = 0; k < size; k++) {
      const zero = Math.abs(far[k]) > 1.1 * Math.abs(near[k]) ? 0 : near[k];
      sides.lower[offset + k] = sides.upper[offset + k] = zero + (constant && part === 'v' ? constant[k] : 0);
    }
  }
  return sides;
}

/** A variable goes where its own operator rests, or else where a row wants it whose other variables have a place. */
function guessOrigin(inclusion: Inclusion, rests: Sides): Float64Array {
  const { n, m, primals, duals } = inclusion;
  const origin = new Float64Array(n);
  const unplaced = new Uint8Array(n);
  for (const block of primals) {
    const { resolvent, offset } = block;
    if (resolvent && !resolvent.separable && !resolvent.shifted) continue;
    const own = partOf(origin, block);
    for (let k = 0, j = offset; k < own.length; k++, j++) {
      if (isLarge(clamp(0, rests, j))) own[k] = Math.round(clamp(0, rests, j));
      else unplaced[j] = +(rests.upper[j] - rests.lower[j] >= LEAST_OFFSET);
    }
    // One level for a whole signal leaves its differences as they are.
    if (!resolvent?.bounds && largestOf(own) - smallestOf(own) < 10 * MOST_LEFT * Math.abs(own[0])) own.fill(own[0]);
  }
  if (!m || !unplaced.includes(1)) return origin;
  const { starts, indices, values } = rowsOf(inclusion, duals.filter(isReadable));
  for (let pass = 0, moved = true; pass < MOST_PASSES && moved; pass++) {
    moved = false;
    for (let i = 0; i < m; i++) {
      let [sum, count, last] = [0, 0, 0];
      for (let k = starts[i]; k < starts[i + 1] && count < 2; k++) {
        sum += values[k] * origin[indices[k]];
        if (unplaced[indices[k]]) [count, last] = [count + 1, k];
      }
      if (count !== 1) continue;
      const wanted = clamp((clamp(sum, rests, n + i) - sum) / values[last], rests, indices[last]);
      if (!isLarge(wanted)) continue;
      origin[indices[last]] = Math.round(wanted);
      unplaced[indices[last]] = 0;
      moved = true;
    }
  }
  return origin;
}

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
}

const moved = (op: Primitive | undefined, by: Each): Primitive | undefined =>
  op && (largestOf(by) || smallestOf(by)) ? translated(op, negateEach(by)) : op;

/** Undefined when the data are not at an offset. */
export function moveOrigin(inclusion: Inclusion): Reduction | undefined {
  const { n, m, primals, duals, interaction } = inclusion;
  const isFar = ({ resolvent, constant, part }: Block): boolean =>
    holdsLarge(resolvent) || (part === 'v' && holdsLarge(constant));
  if ((!primals.some(isFar) && !duals.some(isFar)) || callsUser(inclusion)) return undefined;
  const forwards = forwardsOf(inclusion);
  if (!forwards.every(({ forward }) => forward.op.affine?.matrix)) return undefined;
  const rests = restsOf(inclusion);
  const origin = guessOrigin(inclusion, rests);
  if (!origin.some(Boolean)) return undefined;

  // Flat: F x₀ − s and L x₀ − r.
  const sums = [0, 1, 2].map(() => new Float64Array(n + m));
  const [high, low, squares] = sums;
  for (const block of blocksOf(inclusion)) {
    if (block.constant) high.set(negateEach(block.constant) as Float64Array, block.offset);
    const own = sums.map((sum) => partOf(sum, block));
    for (const { primal, map } of block.links) addImage(map, partOf(origin, primal), own);
  }
  let balance = 0;
  for (const { constant, offset, size } of duals) {
    for (let k = offset; k < offset + size; k++) {
      const value = high[k] + low[k] + (constant?.[k - offset] ?? 0);
      if (squares[k])
        balance += MOST_OUTLIERS - +(Math.abs(value - clamp(value, rests, k)) > MOST_LEFT * Math.sqrt(squares[k]));
    }
  }
  if (balance < 0) return undefined;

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
    return { resolvent: op, forwards: linear, constant: rest.some(Boolean) ? rest : undefined };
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
      interaction: joint,
      objectiveOffset: objectiveOffset === undefined ? undefined : objectiveOffset + constant,
    },
    rounds: true,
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
