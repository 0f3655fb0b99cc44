// The discrete Fourier transform of one line, of any length n. A complex number is a pair of lanes, in 16 bytes.
// An axis of a map takes `AXIS_SLOTS` slots: n, the m-th roots of unity exp(−2πik/m), scratch for two lines of m, the
// chirp exp(−πik²/n), and scratch for its transform. Where n has small factors m = n, and there is no chirp.
import { Kernel } from '../base/kernel';
import { add, bytes, get, get2, mul, set, set2, splat, sub } from '../base/simd';
import { scale } from '../base/vector';

export const AXIS_SLOTS = 5;

function swapped(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

export function conjugated(a: v128): v128 {
  return v128.xor(a, f64x2(0, -0.0));
}

export function complexProduct(a: v128, b: v128): v128 {
  const real = mul(a, v128.shuffle<f64>(b, b, 0, 0));
  return add(real, swapped(conjugated(mul(a, v128.shuffle<f64>(b, b, 1, 1)))));
}

/**
 * One pass of Stockham's method on a line of `end` bytes, after passes whose radices multiply to `stride`/16:
 * y[q + stride·(radix·p + k)] = root[stride·p·k]·Σⱼ x[q + stride·p + j·part]·root[j·k·part], with part = end/radix.
 */
function anyPass(y: usize, x: usize, roots: usize, end: usize, stride: usize, radix: usize): void {
  const part = end / radix;
  for (let from: usize = 0; from < part; from += stride) {
    for (let k: usize = 0; k < radix; k++, y += stride) {
      for (let q: usize = 0; q < stride; q += 16) {
        let sum = get2(x + from, q);
        for (let j = part, turn: usize = 0; j < end; j += part) {
          turn += k * part;
          if (turn >= end) turn -= end;
          sum = add(sum, complexProduct(get2(x + from + j, q), get2(roots, turn)));
        }
        set2(y, q, complexProduct(sum, get2(roots, from * k)));
      }
    }
  }
}

/** The same for the radix 4, whose roots are ±1 and ±i. */
function fourPass(y: usize, x: usize, roots: usize, end: usize, stride: usize): void {
  const part = end >> 2;
  for (let from: usize = 0; from < part; from += stride, y += 3 * stride) {
    const first = get2(roots, from);
    const second = get2(roots, 2 * from);
    const third = get2(roots, 3 * from);
    for (let at = from; at < from + stride; at += 16) {
      const a = get2(x, at);
      const b = get2(x + part, at);
      const c = get2(x + 2 * part, at);
      const d = get2(x + 3 * part, at);
      const turned = conjugated(swapped(sub(b, d)));
      set2(y, at, add(add(a, c), add(b, d)));
      set2(y + stride, at, complexProduct(add(sub(a, c), turned), first));
      set2(y + 2 * stride, at, complexProduct(sub(add(a, c), add(b, d)), second));
      set2(y + 3 * stride, at, complexProduct(sub(sub(a, c), turned), third));
    }
  }
}

/** Passes back and forth between x and y, and returns the one that holds the transform of x. */
function stockham(x: usize, y: usize, roots: usize, end: usize): usize {
  for (let stride: usize = 16; stride < end;) {
    const rest = end / stride;
    let radix: usize = rest & 3 ? 2 : 4;
    while (rest % radix) radix++;
    if (radix == 4) fourPass(y, x, roots, end, stride);
    else anyPass(y, x, roots, end, stride, radix);
    stride *= radix;
    const done = y;
    y = x;
    x = done;
  }
  return x;
}

/** Where the caller puts the line for `fft`. */
export function lineOf(map: Kernel, axis: i32): usize {
  return map.pointer(axis + 2);
}

/** The offset of entry −k, given that of entry k in a line of `end` bytes. */
export function mirrored(at: usize, end: usize): usize {
  return at ? end - at : 0;
}

/**
 * Returns the address of Σⱼ line[j]·exp(−2πijk/n), for the axis whose slots start at `axis`. With a chirp, Bluestein's
 * identity 2jk = j² + k² − (k − j)² makes that a convolution, of a length m ≥ 2n − 1.
 */
export function fft(map: Kernel, axis: i32): usize {
  const length = bytes(2 * <i32>map.number(axis));
  const roots = map.pointer(axis + 1);
  const end = bytes(map.length(axis + 1));
  const line = lineOf(map, axis);
  if (end == length) return stockham(line, line + end, roots, end);
  const chirp = map.pointer(axis + 3);
  const spectrum = map.pointer(axis + 4);
  // The chirp's transform is taken on first use, after which the flag that follows it is set.
  if (get(spectrum, end) == 0) {
    for (let at: usize = 0; at < length; at += 16) {
      set2(spectrum, at, conjugated(get2(chirp, at)));
      set2(spectrum, mirrored(at, end), get2(spectrum, at));
    }
    scale(spectrum, 16 / <f64>end, stockham(spectrum, line + end, roots, end), <i32>(end >> 3));
    set(spectrum, end, 1);
  }
  for (let at: usize = 0; at < end; at += 16)
    set2(line, at, at < length ? complexProduct(get2(line, at), get2(chirp, at)) : splat(0));
  const x = stockham(line, line + end, roots, end);
  // Conjugating before and after gives the inverse transform.
  for (let at: usize = 0; at < end; at += 16) set2(x, at, conjugated(complexProduct(get2(x, at), get2(spectrum, at))));
  const y = stockham(x, x == line ? line + end : line, roots, end);
  for (let at: usize = 0; at < length; at += 16) set2(y, at, complexProduct(conjugated(get2(y, at)), get2(chirp, at)));
  return y;
}
