/** Finds where a problem sits when that is far from the origin: from its data before a run, or from a run's point. */
import type { GraphPoint } from '../../engine/engine.js';
import { type Block, blocksOf, callsUser, forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { largestOf, smallestOf } from '../../ir/each.js';
import { type Argument, isKernel } from '../../ir/kernel.js';
import { clamp, type Sides } from '../../ir/sides.js';
import { isZero } from '../../ir/vectors.js';
import { applyResolvent } from '../../wasm/apply.js';
import { moveOrigin } from './origin.js';
import { partOf, type Reduction } from './reduction.js';
import { isReadable, rowsOf, sidesOf } from './table.js';
import { APEX, LEAST_CLOSE, LEAST_OFFSET, MOST_LEFT, MOST_OFFSET, MOST_OUTLIERS, MOST_PASSES } from './tuning.js';

const isLarge = (value: number): boolean => Math.abs(value) >= LEAST_OFFSET && Math.abs(value) < MOST_OFFSET;

/** Whether a kernel's argument holds a large number. */
function holdsLarge(argument?: Argument): boolean {
  if (typeof argument !== 'object') return isLarge(argument ?? 0);
  if (!(argument instanceof Float64Array))
    return isKernel(argument) ? argument.args.some(holdsLarge) : 'each' in argument && holdsLarge(argument.each);
  for (let k = 0; k < argument.length; k++) if (isLarge(argument[k])) return true;
  return false;
}

/** Only affine forward operators can be moved exactly, and a user's function should see the user's own numbers. */
const canMove = (inclusion: Inclusion): boolean =>
  !callsUser(inclusion) && forwardsOf(inclusion).every(({ forward }) => forward.op.affine?.matrix);

/** Any other operator would only add the offset back. */
const isMovable = ({ resolvent: op }: Block): boolean => !op || !!op.separable || !!op.shifted;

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
    if (!isMovable(block)) continue;
    const own = partOf(origin, block);
    for (let k = 0, j = offset; k < own.length; k++, j++) {
      if (isLarge(clamp(0, rests, j))) own[k] = Math.round(clamp(0, rests, j));
      else unplaced[j] = +(rests.lower[j] < rests.upper[j]);
    }
    // One level for a whole signal leaves its differences as they are.
    if (!resolvent?.bounds && largestOf(own) - smallestOf(own) < 10 * MOST_LEFT * Math.abs(own[0])) own.fill(own[0]);
  }
  if (!m || !unplaced.includes(1)) return origin;
  const { starts, indices, values } = rowsOf(inclusion, duals.filter(isReadable));
  for (let pass = 0, moved = true; pass < MOST_PASSES && moved; pass++) {
    moved = false;
    for (let i = 0; i < m; i++) {
      let sum = 0;
      let count = 0;
      let last = 0;
      let largest = 0;
      for (let k = starts[i]; k < starts[i + 1] && count < 2; k++) {
        sum += values[k] * origin[indices[k]];
        largest = Math.max(largest, Math.abs(values[k]));
        if (!unplaced[indices[k]]) continue;
        count++;
        last = k;
      }
      // A small entry would send its variable far off, where the others need only move a little.
      if (count !== 1 || Math.abs(values[last]) < MOST_LEFT * largest) continue;
      const wanted = clamp((clamp(sum, rests, n + i) - sum) / values[last], rests, indices[last]);
      if (!isLarge(wanted)) continue;
      origin[indices[last]] = Math.round(wanted);
      unplaced[indices[last]] = 0;
      moved = true;
    }
  }
  return origin;
}

/** A move to where the data are, if they are large and most rows nearly hold there. */
export function moveToData(inclusion: Inclusion): Reduction | undefined {
  const isFar = ({ resolvent, constant, part }: Block): boolean =>
    holdsLarge(resolvent) || (part === 'v' && holdsLarge(constant));
  if (!blocksOf(inclusion).some(isFar) || !canMove(inclusion)) return undefined;
  const rests = restsOf(inclusion);
  const origin = guessOrigin(inclusion, rests);
  if (isZero(origin)) return undefined;
  const move = moveOrigin(inclusion, origin);
  let balance = 0;
  for (const { constant, offset, size } of inclusion.duals) {
    for (let k = offset; k < offset + size; k++) {
      const value = move.residuals[k] + (constant?.[k - offset] ?? 0);
      const left = value - clamp(value, rests, k);
      if (move.squares[k]) balance += MOST_OUTLIERS - +(left * left > MOST_LEFT * MOST_LEFT * move.squares[k]);
    }
  }
  return balance < 0 ? undefined : move;
}

/**
 * A move to a run's point, if the gaps between it and the bounds and centres are within the share `close` of its size,
 * or if it is large and nothing says otherwise. A residual that is small beside that size may then exceed the gaps.
 */
export function moveToPoint(
  inclusion: Inclusion,
  { point, partner }: Required<GraphPoint>,
  close: number,
): Reduction | undefined {
  // Where everything rests at zero no gap is small, and only a large point could be moved to.
  const restsAtZero = ({ resolvent, constant, part }: Block): boolean =>
    !resolvent?.bounds && !(constant && part === 'v') && !holdsLarge(resolvent);
  if (!canMove(inclusion)) return undefined;
  if (blocksOf(inclusion).every(restsAtZero) && !holdsLarge(point.subarray(0, inclusion.n))) return undefined;
  const { lower, upper } = restsOf(inclusion);
  let [balance, large, spread] = [0, false, false];
  for (const { constant, offset, size, part, resolvent } of blocksOf(inclusion)) {
    for (let k = offset; k < offset + size; k++) {
      const value = part === 'v' ? partner[k] + (constant ? constant[k - offset] : 0) : point[k];
      const gap = Math.min(Math.abs(value - lower[k]) || Infinity, Math.abs(upper[k] - value) || Infinity);
      // An interior point comes this near a cone's apex, and never touches it.
      if (resolvent && !resolvent.separable && !isLarge(value) && gap < APEX * Math.abs(value)) continue;
      // A bound much farther off than the origin tells nothing.
      const far = gap > close * Math.abs(value);
      if (gap * close < Math.abs(value)) balance += far ? -LEAST_CLOSE : 1 - LEAST_CLOSE;
      if (!isLarge(value)) continue;
      large ||= part !== 'v';
      spread ||= far && gap * close < Math.abs(value);
    }
  }
  if (balance <= 0 && (spread || !large)) return undefined;
  const origin = new Float64Array(inclusion.n);
  // With few bits, its sums with whole numbers are exact.
  for (const block of inclusion.primals.filter(isMovable))
    origin.set(partOf(point, block).map(Math.fround), block.offset);
  return !isZero(origin) && origin.every(isFinite) ? moveOrigin(inclusion, origin) : undefined;
}
