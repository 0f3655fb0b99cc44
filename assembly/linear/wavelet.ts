// An orthogonal wavelet transform with periodic edges. A signal is an image of one row.
// Slots: filters (the low-pass taps, then as many high-pass ones), width (number), levels (number), two scratch images.
//
// One level splits each row, then each column, of the current corner into ⌊n/2⌋ averages followed by ⌊n/2⌋ details.
// An odd last sample stays where it is, so the map is orthogonal at any size and its adjoint is its inverse.
// Each row and column of M∘M then sums to 1, and the squares are estimated by the mean of u.
import { Kernel } from '../base/kernel';
import { add, bytes, get, get2, mul, set, set2, splat, total } from '../base/simd';
import { clear, combine, copy } from '../base/vector';
import { addEvenSquares, isAdjoint, isSquares, Product } from './map';

/** Taps come in pairs, and so do the samples under them, since the period is even. */
function splitRow(adjoint: bool, out: usize, u: usize, size: i32, filters: usize, taps: usize): void {
  const half = bytes(size >> 1);
  const period = half << 1;
  if (adjoint) clear(out, size);
  for (let k: usize = 0; k < half; k += 8) {
    let average = splat(adjoint ? get(u, k) : 0);
    let detail = splat(adjoint ? get(u + half, k) : 0);
    let at = k << 1;
    for (let t: usize = 0; t < taps; t += 16) {
      const low = get2(filters, t);
      const high = get2(filters + taps, t);
      if (adjoint) set2(out, at, add(get2(out, at), add(mul(low, average), mul(high, detail))));
      else {
        average = add(average, mul(low, get2(u, at)));
        detail = add(detail, mul(high, get2(u, at)));
      }
      at += 16;
      if (at == period) at = 0;
    }
    if (adjoint) continue;
    set(out, k, total(average));
    set(out + half, k, total(detail));
  }
  if (size & 1) set(out, period, get(u, period));
}

/** The same down `width` columns at once, on rows that are `stride` bytes apart. */
function splitColumns(
  adjoint: bool,
  out: usize,
  u: usize,
  height: i32,
  width: i32,
  stride: usize,
  filters: usize,
  taps: i32,
): void {
  const half = height >> 1;
  for (let i = 0; i < height; i++) {
    if (i < 2 * half) clear(out + stride * i, width);
    else copy(out + stride * i, u + stride * i, width);
  }
  for (let k = 0; k < half; k++) {
    for (let t = 0; t < 2 * taps; t++) {
      const coefficients = stride * (t < taps ? k : half + k);
      const samples = stride * ((2 * k + (t % taps)) % (2 * half));
      const target = out + (adjoint ? samples : coefficients);
      combine(target, target, get(filters, bytes(t)), u + (adjoint ? coefficients : samples), width);
    }
  }
}

export function wavelet(product: Product, map: Kernel, out: usize, u: usize): void {
  const size = map.size;
  if (isSquares(product)) return addEvenSquares(product, map, out, u);
  const adjoint = isAdjoint(product);
  const filters = map.pointer(0);
  const taps = map.length(0) >> 1;
  const columns = <i32>map.number(1);
  const stride = bytes(columns);
  const levels = <i32>map.number(2);
  const image = map.pointer(3);
  const between = map.pointer(4);
  copy(image, u, size);
  for (let step = 0; step < levels; step++) {
    const level = adjoint ? levels - 1 - step : step;
    const height = max(1, (size / columns) >> level);
    const width = max(1, columns >> level);
    // Splitting rows commutes with splitting columns, so the adjoint may take them in the same order.
    for (let i = 0; i < height; i++) {
      splitRow(adjoint, between + stride * i, image + stride * i, width, filters, bytes(taps));
    }
    splitColumns(adjoint, image, between, height, width, stride, filters, taps);
  }
  combine(out, out, 1, image, size);
}
