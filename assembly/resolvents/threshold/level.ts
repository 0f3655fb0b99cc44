// The level τ at which the shares clamp(slope·(top − τ), 0, cap) add up to a total: the one multiplier behind
// simplices, the L1 ball, the maximum and the L∞ norm.
//
// The sum is piecewise linear in τ and falls as τ rises. As in quickselect, a pseudo-random breakpoint narrows a
// bracket, and a coordinate with no breakpoint left inside is folded into a line, so the expected time is linear.
// The shares are then interpolated between the ends of the bracket. They add up to the total even when the tops
// are so large that τ cannot be told from them.
//
// Slots: total, cap (each, finite), scratch for tops, bottoms, slopes and the list of open coordinates.
import { Kernel } from '../../base/kernel';
import { add, bytes, div, get, int, mul, setInt, splat, sub, total } from '../../base/simd';
import { combine } from '../../base/vector';
import { clamp } from '../common';
import { give, take, takeEach } from '../lanes';

/** Sets two coordinates, or the last one. */
export function setShares(op: Kernel, at: usize, left: usize, top: v128, slope: v128): void {
  // The level at which the cap is reached is kept apart from the top.
  const depth = f64x2.pmax(div(takeEach(op.each(1), at, left), slope), mul(f64x2.abs(top), splat(f64.EPSILON)));
  give(op.pointer(2), at, left, top);
  give(op.pointer(3), at, left, sub(top, depth));
  give(op.pointer(4), at, left, slope);
}

/** The shares of the coordinate at `at` and, if `left` allows, of the next. It has no branch on the data. */
function sharesAt(op: Kernel, at: usize, left: usize, level: f64): v128 {
  const cap = takeEach(op.each(1), at, left);
  const share = mul(sub(take(op.pointer(2), at, left), splat(level)), take(op.pointer(4), at, left));
  const full = f64x2.le(splat(level), take(op.pointer(3), at, left));
  return v128.bitselect(cap, f64x2.pmin(cap, f64x2.pmax(splat(0), share)), full);
}

function shareAt(op: Kernel, at: usize, level: f64): f64 {
  return f64x2.extract_lane(sharesAt(op, at, 8, level), 0);
}

/** Returns τ and writes the shares to `out`, once `setShares` has been called for every coordinate. */
export function findLevel(op: Kernel, out: usize): f64 {
  const goal = op.number(0);
  const cap = op.each(1);
  const tops = op.pointer(2);
  const bottoms = op.pointer(3);
  const open = op.pointer(5);
  const end = bytes(op.size);
  let high: f64 = -Infinity;
  let lowest: f64 = Infinity;
  let low: f64 = -Infinity;
  for (let at: usize = 0; at < end; at += 8) {
    high = max(high, get(tops, at));
    lowest = min(lowest, get(bottoms, at));
    if (cap.get(at) >= goal) low = max(low, get(bottoms, at));
    setInt(open, <i32>(at >> 3), <i32>at);
  }
  low = max(low, lowest);
  // The folded coordinates add up to base + slope·(high − τ).
  let base: f64 = 0;
  let slope: f64 = 0;
  for (let count = op.size, seed: u32 = 1; ;) {
    let kept = 0;
    for (let k = 0; k < count; k++) {
      const at = <usize>int(open, k);
      const top = get(tops, at);
      const bottom = get(bottoms, at);
      // Whether a coordinate stays open is a coin toss, so it is counted and not branched on.
      const alive = <i32>(top > low);
      const inside = (<i32>(top < high)) | ((<i32>(bottom > low)) & (<i32>(bottom < high)));
      setInt(open, kept, <i32>at);
      kept += alive & inside;
      if (alive > inside) {
        base += shareAt(op, at, high);
        if (bottom < high) slope += get(op.pointer(4), at);
      }
    }
    if ((count = kept) == 0 || !(low < high)) break;
    seed = seed * 1664525 + 1013904223;
    const pick = <usize>int(open, <i32>((<u64>seed * count) >> 32));
    const pivot = get(get(tops, pick) < high ? tops : bottoms, pick);
    const folded = base + slope * (high - pivot);
    let reached = folded;
    for (let k = 0; k < count; k++) reached += shareAt(op, <usize>int(open, k), pivot);
    if (reached >= goal) low = pivot;
    else {
      high = pivot;
      base = folded;
    }
  }
  let reached = splat(0);
  let room = reached;
  // Each slope, once read, makes way for what its share gains between the ends of the bracket.
  for (let at: usize = 0; at < end; at += 16) {
    const shares = sharesAt(op, at, end - at, high);
    const gains = sub(sharesAt(op, at, end - at, low), shares);
    reached = add(reached, shares);
    room = add(room, gains);
    give(out, at, end - at, shares);
    give(op.pointer(4), at, end - at, gains);
  }
  const part = total(room) == 0 ? 0 : clamp((goal - total(reached)) / total(room), 0, 1);
  combine(out, out, part, op.pointer(4), op.size);
  return high - part * (high - low);
}
