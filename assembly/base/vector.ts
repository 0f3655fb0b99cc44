// Whole-vector arithmetic on arrays of `size` doubles.
import { add, bytes, div, get, get2, mul, set, set2, splat, sub, total } from './simd';

/** V8 calls its runtime to fill or copy memory, which takes longer than a loop over this many doubles. */
const SHORT = 48;

export function clear(out: usize, size: i32): void {
  if (size > SHORT) memory.fill(out, 0, bytes(size));
  else fill(out, 0, size);
}

/** The two may overlap. */
export function copy(out: usize, u: usize, size: i32): void {
  const end = bytes(size);
  if (size > SHORT || out - u < end) return memory.copy(out, u, end);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) set2(out, at, get2(u, at));
  if (at < end) set(out, at, get(u, at));
}

export function fill(out: usize, value: f64, size: i32): void {
  const end = bytes(size);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) set2(out, at, splat(value));
  if (at < end) set(out, at, value);
}

/** out ← factor·u */
export function scale(out: usize, factor: f64, u: usize, size: i32): void {
  const end = bytes(size);
  const factors = splat(factor);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) set2(out, at, mul(factors, get2(u, at)));
  if (at < end) set(out, at, factor * get(u, at));
}

/** out ← u + factor·w */
export function combine(out: usize, u: usize, factor: f64, w: usize, size: i32): void {
  const end = bytes(size);
  const factors = splat(factor);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) set2(out, at, add(get2(u, at), mul(factors, get2(w, at))));
  if (at < end) set(out, at, get(u, at) + factor * get(w, at));
}

/** out ← u∘w, coordinate by coordinate */
export function times(out: usize, u: usize, w: usize, size: i32): void {
  const end = bytes(size);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) set2(out, at, mul(get2(u, at), get2(w, at)));
  if (at < end) set(out, at, get(u, at) * get(w, at));
}

/** out ← (u − w)∘factors */
export function scaleDifference(out: usize, u: usize, w: usize, factors: usize, size: i32): void {
  const end = bytes(size);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) set2(out, at, mul(sub(get2(u, at), get2(w, at)), get2(factors, at)));
  if (at < end) set(out, at, (get(u, at) - get(w, at)) * get(factors, at));
}

/** out ← 1/u */
export function invert(out: usize, u: usize, size: i32): void {
  const end = bytes(size);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) set2(out, at, div(splat(1), get2(u, at)));
  if (at < end) set(out, at, 1 / get(u, at));
}

export function dot(u: usize, w: usize, size: i32): f64 {
  const end = bytes(size);
  let even = splat(0);
  let odd = splat(0);
  let at: usize = 0;
  for (; at + 24 < end; at += 32) {
    even = add(even, mul(get2(u, at), get2(w, at)));
    odd = add(odd, mul(get2(u + 16, at), get2(w + 16, at)));
  }
  let result = total(add(even, odd));
  for (; at < end; at += 8) result += get(u, at) * get(w, at);
  return result;
}

export function sum(u: usize, size: i32): f64 {
  let result: f64 = 0;
  for (let at: usize = 0, end = bytes(size); at < end; at += 8) result += get(u, at);
  return result;
}
