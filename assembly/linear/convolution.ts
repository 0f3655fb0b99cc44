// (M u)[i, j] = Σ taps[a, b]·u[i + ⌊A/2⌋ − a, j + ⌊B/2⌋ − b] for A × B taps, with u extended past its edges.
// Slots: taps (row-major), B (number), width of the image (number), Extension (number). A signal is an image of one
// row. The squares use squared taps, which is M∘M except where an extension lays two taps on one pixel.
import { Kernel } from '../base/kernel';
import { bytes, get, set } from '../base/simd';
import { combine } from '../base/vector';
import { addFour } from './dense';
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

function tap(product: Product, taps: usize, index: i32, count: i32): f64 {
  const value = index < count ? get(taps, bytes(index)) : 0;
  return isSquares(product) ? value * value : value;
}

/** One row of taps between one row of `u` and one of `out`: four taps to a pass, then the edges that it missed. */
function line(product: Product, out: usize, u: usize, width: i32, taps: usize, count: i32, extension: Extension): void {
  const adjoint = isAdjoint(product);
  const way = adjoint ? -1 : 1;
  for (let b = 0; b < count; b += 4) {
    const last = min(3, count - 1 - b);
    const shift = (count >> 1) - b;
    // Tap b + t adds u[j + way·(shift − t)] to out[j]. From `low` up to `high` that is inside for all of them.
    const near = way * shift;
    const far = way * (shift - last);
    const low = max(0, -min(near, far));
    const high = min(width, width - max(near, far));
    if (low < high) {
      const target = out + bytes(low);
      const source = u + bytes(low + near);
      const first = tap(product, taps, b, count);
      const end = u + bytes(low + far);
      if (last == 0) combine(target, target, first, source, high - low);
      else {
        const second = source - bytes(way);
        const third = last > 1 ? second - bytes(way) : second;
        const wb = tap(product, taps, b + 1, count);
        const wc = tap(product, taps, b + 2, count);
        const wd = tap(product, taps, b + 3, count);
        addFour(target, bytes(high - low), false, source, second, third, end, first, wb, wc, wd);
      }
    }
    for (let t = 0; t <= last; t++) {
      const weight = tap(product, taps, b + t, count);
      const done = low >= high ? -1 : adjoint ? low - shift + t : low;
      for (let j = 0; j < width; j++) {
        if (j == done) {
          j += high - low - 1;
          continue;
        }
        const column = extend(j + shift - t, width, extension);
        if (column < 0) continue;
        const at = bytes(adjoint ? column : j);
        set(out, at, get(out, at) + weight * get(u, bytes(adjoint ? j : column)));
      }
    }
  }
}

/** Adds to row i what a single column of taps brings from rows within the image, four rows to a pass. */
function gatherRows(product: Product, map: Kernel, out: usize, u: usize, i: i32): void {
  const count = map.length(0);
  const width = <i32>map.number(2);
  const height = map.size / width;
  const adjoint = isAdjoint(product);
  const taps = map.pointer(0);
  // Tap a reads row i + way·(⌊count/2⌋ − a), which lies within the image from `first` up to `end`.
  const way = adjoint ? -1 : 1;
  const first = max(0, (count >> 1) - (adjoint ? i : height - 1 - i));
  const end = min(count, (count >> 1) + (adjoint ? height - i : i + 1));
  const row = bytes(way * width);
  for (let a = first; a < end; a += 4) {
    const source = u + bytes((i + way * ((count >> 1) - a)) * width);
    const second = a + 1 < end ? source - row : source;
    const third = a + 2 < end ? second - row : second;
    const fourth = a + 3 < end ? third - row : third;
    const wa = tap(product, taps, a, end);
    const wb = tap(product, taps, a + 1, end);
    const wc = tap(product, taps, a + 2, end);
    const wd = tap(product, taps, a + 3, end);
    addFour(out + bytes(i * width), bytes(width), false, source, second, third, fourth, wa, wb, wc, wd);
  }
}

export function convolution(product: Product, map: Kernel, out: usize, u: usize): void {
  const across = <i32>map.number(1);
  const down = map.length(0) / across;
  const width = <i32>map.number(2);
  const height = map.size / width;
  const extension = <Extension>map.number(3);
  const adjoint = isAdjoint(product);
  for (let i = 0; i < height; i++) {
    if (across == 1) gatherRows(product, map, out, u, i);
    for (let a = 0; a < down; a++) {
      if (across == 1 && <u32>(i + (down >> 1) - a) < <u32>height) continue;
      const row = extend(i + (down >> 1) - a, height, extension);
      if (row < 0) continue;
      const target = out + bytes((adjoint ? row : i) * width);
      const source = u + bytes((adjoint ? i : row) * width);
      line(product, target, source, width, map.pointer(0) + bytes(a * across), across, extension);
    }
  }
}
