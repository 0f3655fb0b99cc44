// (M u)[i, j] = Σ taps[a, b]·u[i + ⌊A/2⌋ − a, j + ⌊B/2⌋ − b] for A × B taps, with u extended past its edges.
// Slots: taps (row-major) followed by their squares, B (number), width of the image (number), Extension (number), and
// scratch for a line with B zeros on either side. A signal is an image of one row. The squares use squared taps, which
// is M∘M except where an extension lays two taps on one pixel.
import { Kernel } from '../base/kernel';
import { add, bytes, get, mul, set } from '../base/simd';
import { clear, combine, copy, dot } from '../base/vector';
import { isAdjoint, isSquares, Product } from './map';

export const enum Extension {
  Zero,
  Periodic,
  Reflect,
  Nearest,
}

/** The position that stands for `at` in a line of `size`, or −1 for a zero. */
function extend(at: i32, size: i32, extension: Extension): i32 {
  if (<u32>at < <u32>size) return at;
  if (extension == Extension.Zero) return -1;
  if (extension == Extension.Nearest) return at < 0 ? 0 : size - 1;
  const period = extension == Extension.Periodic ? size : 2 * size;
  at += at < 0 ? period : at < period ? 0 : -period;
  if (<u32>at >= <u32>period) at = ((at % period) + period) % period;
  return at < size ? at : period - 1 - at;
}

/** out[j] += Σ taps[t]·u[j], where u moves on by `step` bytes with each tap. Eight sums stay in registers. */
function filter(out: usize, size: i32, u: usize, step: usize, taps: usize, count: i32): void {
  let last = taps + bytes(count);
  // A disc or a streak has zeros at the ends of its rows.
  for (; taps < last && get(taps, 0) == 0; taps += 8) u += step;
  while (taps < last && get(last - 8, 0) == 0) last -= 8;
  const end = out + bytes(size);
  for (; out + 56 < end; out += 64, u += 64) {
    let a = v128.load(out);
    let b = v128.load(out, 16);
    let c = v128.load(out, 32);
    let d = v128.load(out, 48);
    for (let tap = taps, from = u; tap < last; tap += 8, from += step) {
      const weight = v128.load64_splat(tap);
      a = add(a, mul(weight, v128.load(from)));
      b = add(b, mul(weight, v128.load(from, 16)));
      c = add(c, mul(weight, v128.load(from, 32)));
      d = add(d, mul(weight, v128.load(from, 48)));
    }
    v128.store(out, a);
    v128.store(out, b, 16);
    v128.store(out, c, 32);
    v128.store(out, d, 48);
  }
  for (; out < end; out += 8, u += 8) {
    let sum = get(out, 0);
    for (let tap = taps, from = u; tap < last; tap += 8, from += step) sum += get(tap, 0) * get(from, 0);
    set(out, 0, sum);
  }
}

function tapsOf(product: Product, map: Kernel, slot: i32): usize {
  return map.pointer(slot) + (isSquares(product) ? bytes(map.length(slot) >> 1) : 0);
}

/** Where the caller puts the line for `filterLine`. */
function lineOf(map: Kernel): usize {
  return map.pointer(4) + bytes(<i32>map.number(1));
}

/** Adds to `out` the line in the scratch space, filtered by one row of taps. */
function filterLine(adjoint: bool, map: Kernel, out: usize, taps: usize): void {
  const count = <i32>map.number(1);
  const width = <i32>map.number(2);
  const line = lineOf(map);
  const centre = count >> 1;
  if (adjoint) {
    clear(line - bytes(count), count);
    clear(line + bytes(width), count);
    filter(out, width, line - bytes(centre), 8, taps, count);
  }
  // Each position past an edge takes the value of the pixel that it stands for or, in the adjoint, adds to it.
  for (let k = centre + 1 - count; k < centre; k++) {
    const j = k < 0 ? k : width + k;
    const pixel = extend(j, width, <Extension>map.number(3));
    const at = bytes(pixel);
    if (!adjoint) set(line, bytes(j), pixel < 0 ? 0 : get(line, at));
    else if (pixel >= 0) set(out, at, get(out, at) + dot(taps, line + bytes(j - centre), count));
  }
  if (!adjoint) filter(out, width, line + bytes(centre), -8, taps, count);
}

export function convolution(product: Product, map: Kernel, out: usize, u: usize): void {
  const across = <i32>map.number(1);
  const down = (map.length(0) >> 1) / across;
  const width = <i32>map.number(2);
  const height = map.size / width;
  const adjoint = isAdjoint(product);
  for (let i = 0; i < height; i++) {
    for (let a = 0; a < down; a++) {
      const row = extend(i + (down >> 1) - a, height, <Extension>map.number(3));
      if (row < 0) continue;
      copy(lineOf(map), u + bytes((adjoint ? i : row) * width), width);
      filterLine(adjoint, map, out + bytes((adjoint ? row : i) * width), tapsOf(product, map, 0) + bytes(a * across));
    }
  }
}

/** The taps are a column times a row. Slot 0 has the row, and a further slot the column, followed by its squares. */
export function separable(product: Product, map: Kernel, out: usize, u: usize): void {
  const down = map.length(5) >> 1;
  const centre = down >> 1;
  const width = <i32>map.number(2);
  const height = map.size / width;
  const extension = <Extension>map.number(3);
  const adjoint = isAdjoint(product);
  const taps = tapsOf(product, map, 5);
  const line = lineOf(map);
  const way = adjoint ? 1 : -1;
  // The adjoint also has rows past the edges, which add to those that they stand for.
  for (let i = adjoint ? centre + 1 - down : 0; i < height + (adjoint ? centre : 0); i++) {
    const target = extend(i, height, extension);
    if (target < 0) continue;
    // Tap a reads row i + way·(a − centre), which lies within the image from `first` up to `end`.
    const first = max(0, centre - (adjoint ? i : height - 1 - i));
    const end = min(down, centre + (adjoint ? height - i : i + 1));
    const source = u + bytes((i + way * (first - centre)) * width);
    clear(line, width);
    filter(line, width, source, bytes(way * width), taps + bytes(first), end - first);
    for (let a = 0; !adjoint && a < down; a++) {
      const row = a < first || a >= end ? extend(i + centre - a, height, extension) : -1;
      if (row >= 0) combine(line, line, get(taps, bytes(a)), u + bytes(row * width), width);
    }
    filterLine(adjoint, map, out + bytes(target * width), tapsOf(product, map, 0));
  }
}
