// Loops that take two coordinates at a time, and end an odd length with one lane. `left` is the bytes that remain.
import { Each } from '../base/kernel';

/** A lane past the end is zero. */
export function take(array: usize, at: usize, left: usize): v128 {
  return left > 8 ? v128.load(array + at) : v128.load64_zero(array + at);
}

export function takeEach(each: Each, at: usize, left: usize): v128 {
  return take(each.values, at & each.mask, left);
}

export function give(array: usize, at: usize, left: usize, value: v128): void {
  if (left > 8) v128.store(array + at, value);
  else v128.store64_lane(array + at, value, 0);
}
