// Forward differences. M∘M has +1 where M has −1, so one stencil with a sign serves all four products.
import { Kernel } from '../base/kernel';
import { add, bytes, get, get2, mul, set, set2, splat } from '../base/simd';
import { combine } from '../base/vector';
import { isAdjoint, isSquares, Product } from './map';

/** out += u + sign·w */
function addPair(out: usize, u: usize, sign: f64, w: usize, size: i32): void {
  const end = bytes(size);
  const signs = splat(sign);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) set2(out, at, add(get2(out, at), add(get2(u, at), mul(signs, get2(w, at)))));
  if (at < end) set(out, at, get(out, at) + (get(u, at) + sign * get(w, at)));
}

/** The `size` − 1 differences of a line, or their adjoint. */
function along(adjoint: bool, sign: f64, out: usize, u: usize, size: i32): void {
  if (size < 2) return;
  if (adjoint) {
    const last = bytes(size - 1);
    set(out, 0, get(out, 0) + sign * get(u, 0));
    addPair(out + 8, u, sign, u + 8, size - 2);
    set(out, last, get(out, last) + get(u, last - 8));
  } else addPair(out, u + 8, sign, u, size - 1);
}

/** (M u)ᵢ = uᵢ₊₁ − uᵢ, with one row fewer than columns. No slots. */
export function differences1d(product: Product, map: Kernel, out: usize, u: usize): void {
  along(isAdjoint(product), isSquares(product) ? 1 : -1, out, u, map.cols);
}

/** The adjoint on a line with others above and below, in one pass but for its two ends. */
function addDivergence(out: usize, above: usize, down: usize, right: usize, sign: f64, line: usize): void {
  const signs = splat(sign);
  const last = line - 8;
  set(out, 0, get(out, 0) + get(above, 0) + sign * (get(down, 0) + get(right, 0)));
  let at: usize = 8;
  for (; at + 8 < last; at += 16) {
    const inward = add(get2(above, at), get2(right - 8, at));
    set2(out, at, add(add(get2(out, at), inward), mul(signs, add(get2(down, at), get2(right, at)))));
  }
  for (; at < line; at += 8) {
    const outward = get(down, at) + (at < last ? get(right, at) : 0);
    set(out, at, get(out, at) + (get(above, at) + get(right - 8, at)) + sign * outward);
  }
}

/** All vertical differences of an image, then all horizontal ones; zero past the edge. Slots: width (number). */
export function differences2d(product: Product, map: Kernel, out: usize, u: usize): void {
  const width = <i32>map.number(0);
  const sign: f64 = isSquares(product) ? 1 : -1;
  const line = bytes(width);
  const image = bytes(map.cols);
  for (let at: usize = 0; at < image; at += line) {
    const target = out + at;
    const source = u + at;
    const below = at + line < image;
    if (isAdjoint(product) && at && below && width > 1) {
      addDivergence(target, source - line, source, source + image, sign, line);
    } else if (isAdjoint(product)) {
      if (at && below) addPair(target, source - line, sign, source, width);
      else if (at || below) combine(target, target, at ? 1 : sign, at ? source - line : source, width);
      along(true, sign, target, source + image, width);
    } else {
      if (below) addPair(target, source + line, sign, source, width);
      along(false, sign, target + image, source, width);
    }
  }
}
