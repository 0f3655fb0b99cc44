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
import { bytes, get, int, set, setInt } from '../../base/simd';
import { clamp } from '../common';

export function setShare(op: Kernel, at: usize, top: f64, slope: f64): void {
  set(op.pointer(2), at, top);
  // The level at which the cap is reached, kept apart from the top.
  set(op.pointer(3), at, top - max(op.each(1).get(at) / slope, abs(top) * f64.EPSILON));
  set(op.pointer(4), at, slope);
}

function shareAt(op: Kernel, at: usize, level: f64): f64 {
  if (level <= get(op.pointer(3), at)) return op.each(1).get(at);
  const depth = get(op.pointer(2), at) - level;
  return clamp(depth * get(op.pointer(4), at), 0, op.each(1).get(at));
}

/** Returns τ and writes the shares to `out`, once `setShare` has been called for every coordinate. */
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
      if (top <= low) continue;
      if (top < high || (bottom > low && bottom < high)) setInt(open, kept++, <i32>at);
      else {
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
  let missing = goal;
  let room: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) {
    const share = shareAt(op, at, high);
    missing -= share;
    room += shareAt(op, at, low) - share;
    set(out, at, share);
  }
  const part = room == 0 ? 0 : clamp(missing / room, 0, 1);
  for (let at: usize = 0; at < end; at += 8) set(out, at, get(out, at) + part * (shareAt(op, at, low) - get(out, at)));
  return high - part * (high - low);
}
