// The cone u₁ ≤ u₂ ≤ …, or the reverse. Slots: direction (1 or −1), scratch for masses and for block starts.
import { Kernel } from '../../base/kernel';
import { bytes, get, int, set, setInt } from '../../base/simd';
import { fill, scale } from '../../base/vector';
import { indicator } from '../common';
import { Task } from '../operator';

/** Replaces `values` by their nondecreasing fit with weights `masses`, by pooling adjacent violators. */
export function fitRising(values: usize, masses: usize, starts: usize, size: i32): void {
  // The blocks so far are kept as a stack at the front of the same arrays.
  let blocks = 0;
  for (let j = 0; j < size;) {
    let start = j;
    let mean = get(values, bytes(j));
    let mass = get(masses, bytes(j++));
    // Comparing moments keeps divisions out of the pooling. The block also takes in what follows it, while it can.
    let moment = mean * mass;
    for (let pooling = true; pooling;) {
      for (; j < size && get(values, bytes(j)) * mass < moment; j++) {
        moment += get(values, bytes(j)) * get(masses, bytes(j));
        mass += get(masses, bytes(j));
      }
      pooling = false;
      for (; blocks > 0 && get(values, bytes(blocks - 1)) * mass > moment; pooling = true) {
        const earlier = get(masses, bytes(--blocks));
        moment += get(values, bytes(blocks)) * earlier;
        mass += earlier;
        start = int(starts, blocks);
      }
    }
    if (j > start + 1) mean = moment / mass;
    // Rounding must not leave the means out of order.
    set(values, bytes(blocks), blocks > 0 ? max(mean, get(values, bytes(blocks - 1))) : mean);
    set(masses, bytes(blocks), mass);
    setInt(starts, blocks++, start);
  }
  for (let end = size; blocks-- > 0; end = int(starts, blocks))
    fill(values + bytes(int(starts, blocks)), get(values, bytes(blocks)), end - int(starts, blocks));
}

export function isotonic(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const direction = op.number(0);
  const size = op.size;
  const end = bytes(size);
  let result: f64 = 0;
  if (task == Task.Resolve) {
    for (let at: usize = 0; at < end; at += 8) set(op.pointer(1), at, get(steps, 0) / get(steps, at));
    scale(out, direction, u, size);
    fitRising(out, op.pointer(1), op.pointer(2), size);
    scale(out, direction, out, size);
  } else if (task == Task.Value) {
    for (let at: usize = 8; at < end; at += 8)
      result += indicator(direction * (get(u, at - 8) - get(u, at)), abs(get(u, at)));
  }
  return result;
}
