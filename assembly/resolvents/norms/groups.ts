// Σ weight·‖u_group‖₂ over disjoint groups, or its conjugate: every ‖u_group‖₂ ≤ weight, and 0 outside the groups.
import { Each, Kernel } from '../../base/kernel';
import { add, bytes, div, get, get2, int, mul, set, set2, splat, sub, total } from '../../base/simd';
import { scale } from '../../base/vector';
import { average, euclidean, indicator } from '../common';
import { Task } from '../operator';
import { normValue } from './euclidean';

/** What the resolvent multiplies a group by. */
function groupFactor(ball: bool, weight: f64, step: f64, norm: f64): f64 {
  const limit = ball ? weight : weight * step;
  if (norm <= limit) return ball ? 1 : 0;
  return (ball ? limit : norm - limit) / norm;
}

/** Slots: weight (each group), whether it is the conjugate, starts, members, scratch for the largest group. */
export function groups(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const ball = op.number(1) != 0;
  const starts = op.pointer(2);
  const gathered = op.pointer(4);
  let result: f64 = 0;
  if (task == Task.Pool) u = out;
  else if (task == Task.Resolve) scale(out, ball ? 0 : 1, u, op.size);
  // Past the last group, `members` lists the coordinates that are in none.
  const count = op.length(2) - 1;
  for (let k = int(starts, count); task == Task.Value && ball && k < op.size; k++) {
    result += indicator(abs(get(u, bytes(int(op.pointer(3), k)))), 0);
  }
  for (let group = 0; group < count; group++) {
    const members = op.pointer(3) + ((<usize>int(starts, group)) << 2);
    const size = int(starts, group + 1) - int(starts, group);
    const weight = op.each(0).get(bytes(group));
    for (let k = 0; k < size; k++) set(gathered, bytes(k), get(u, bytes(int(members, k))));
    let factor: f64 = 1;
    if (task == Task.Pool) average(gathered, size);
    else {
      const norm = euclidean(gathered, size);
      if (task == Task.Value) {
        result += normValue(ball, weight, norm);
        continue;
      }
      factor = groupFactor(ball, weight, get(steps, bytes(int(members, 0))), norm);
    }
    for (let k = 0; k < size; k++) set(out, bytes(int(members, k)), factor * get(gathered, bytes(k)) + 0);
  }
  return result;
}

function pairNorm(x: f64, y: f64): f64 {
  const squares = x * x + y * y;
  if (squares > 1e-280 && squares < 1e280) return sqrt(squares);
  const unit = max(abs(x), abs(y));
  return unit == 0 ? 0 : unit * sqrt((x / unit) * (x / unit) + (y / unit) * (y / unit));
}

function isInRange(longest: v128): bool {
  return total(longest) > 1e-120 && total(longest) < Infinity;
}

/** Resolves pairs two at a time. Returns the offset reached, or 0 if the squares were out of range. */
function shrinkPairs(weight: Each, out: usize, u: usize, steps: usize, half: usize): usize {
  const zero = splat(0);
  let longest = zero;
  let at: usize = 0;
  for (; at + 8 < half; at += 16) {
    const x = get2(u, at);
    const y = get2(u + half, at);
    const norm = f64x2.sqrt(add(mul(x, x), mul(y, y)));
    // The quotient is NaN for 0/0, where this order of arguments gives 0.
    const factor = f64x2.pmax(zero, div(sub(norm, mul(weight.get2(at), get2(steps, at))), norm));
    longest = f64x2.pmax(longest, norm);
    set2(out, at, mul(factor, x));
    set2(out + half, at, mul(factor, y));
  }
  return isInRange(longest) ? at : 0;
}

/** The value of the norm, two pairs at a time; NaN if the squares were out of range. */
function sumPairs(weight: Each, u: usize, half: usize): f64 {
  let sum = splat(0);
  let longest = sum;
  let at: usize = 0;
  for (; at + 8 < half; at += 16) {
    const norm = f64x2.sqrt(add(mul(get2(u, at), get2(u, at)), mul(get2(u + half, at), get2(u + half, at))));
    longest = f64x2.pmax(longest, norm);
    sum = add(sum, mul(weight.get2(at), norm));
  }
  const last = at < half ? weight.get(at) * pairNorm(get(u, at), get(u + half, at)) : 0;
  return isInRange(longest) ? total(sum) + last : NaN;
}

/** The groups are the pairs j and j + size/2. Slots: weight (each pair), whether it is the conjugate. */
export function pairs(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const weight = op.each(0);
  const ball = op.number(1) != 0;
  const half = bytes(op.size >> 1);
  const quick = task == Task.Value && !ball ? sumPairs(weight, u, half) : NaN;
  if (quick == quick) return quick;
  let result: f64 = 0;
  let at = task == Task.Resolve && !ball ? shrinkPairs(weight, out, u, steps, half) : 0;
  for (; at < half; at += 8) {
    if (task == Task.Pool) {
      const mean = 0.5 * (get(out, at) + get(out + half, at));
      set(out, at, mean);
      set(out + half, at, mean);
      continue;
    }
    const x = get(u, at);
    const y = get(u + half, at);
    const norm = pairNorm(x, y);
    if (task == Task.Value) result += normValue(ball, weight.get(at), norm);
    else {
      const factor = groupFactor(ball, weight.get(at), get(steps, at), norm);
      set(out, at, factor * x);
      set(out + half, at, factor * y);
    }
  }
  return result;
}
