// Compressed rows, with columns ascending in each. Slots: starts (i32), indices (i32), values.
// The product gathers along rows. The adjoint scatters them, and skips those where u is zero.
import { Kernel } from '../base/kernel';
import { bytes, get, int, set } from '../base/simd';
import { combine, dot } from '../base/vector';
import { isAdjoint, isSquares, offerProduct, outputSize, Product } from './map';

/** Rows to a call, so that V8 can swap in optimised code during one long product. */
const BATCH = 4096;
/** Every slice of the adjoint searches every row, which pays only for rows of about this length. */
const LONG_ROW = 32;

/** Whether the entries from `first` to `end` are in consecutive columns, and enough to pay for a vector loop. */
function isRun(indices: usize, first: i32, end: i32): bool {
  return end - first >= 8 && int(indices, end - 1) - int(indices, first) == end - first - 1;
}

function gather(map: Kernel, out: usize, u: usize, from: i32, to: i32, squared: bool): void {
  const starts = map.pointer(0);
  const indices = map.pointer(1);
  const values = map.pointer(2);
  let k = int(starts, from);
  for (let i = from; i < to; i++) {
    const end = int(starts, i + 1);
    let even: f64 = 0;
    let odd: f64 = 0;
    if (!squared && isRun(indices, k, end)) {
      even = dot(values + bytes(k), u + bytes(int(indices, k)), end - k);
      k = end;
    } else if (!squared) {
      for (; k + 1 < end; k += 2) {
        const index = indices + ((<usize>k) << 2);
        const value = values + bytes(k);
        even += load<f64>(value) * get(u, bytes(load<i32>(index)));
        odd += load<f64>(value, 8) * get(u, bytes(load<i32>(index, 4)));
      }
    }
    for (; k < end; k++) {
      let value = get(values, bytes(k));
      if (squared) value *= value;
      even += value * get(u, bytes(int(indices, k)));
    }
    set(out, bytes(i), get(out, bytes(i)) + (even + odd));
  }
}

/** The first position in [low, high) whose index is at least `index`, or `high`. */
function search(indices: usize, low: i32, high: i32, index: i32): i32 {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (int(indices, middle) < index) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Adds columns `from` up to `to` of rows `first` up to `last`, each row times its coordinate of u. */
function scatter(map: Kernel, out: usize, u: usize, first: i32, last: i32, from: i32, to: i32, squared: bool): void {
  const starts = map.pointer(0);
  const indices = map.pointer(1);
  const values = map.pointer(2);
  const cols = map.cols;
  for (let i = first; i < last; i++) {
    const weight = get(u, bytes(i));
    if (weight == 0) continue;
    let k = int(starts, i);
    let end = int(starts, i + 1);
    if (from > 0) k = search(indices, k, end, from);
    if (to < cols) end = search(indices, k, end, to);
    // A slice of a run gets the same bits either way.
    if (!squared && isRun(indices, k, end)) {
      const run = out + bytes(int(indices, k));
      combine(run, run, weight, values + bytes(k), end - k);
      continue;
    }
    for (; !squared && k + 1 < end; k += 2) {
      const index = indices + ((<usize>k) << 2);
      const value = values + bytes(k);
      const one = out + bytes(load<i32>(index));
      const other = out + bytes(load<i32>(index, 4));
      store<f64>(one, load<f64>(one) + weight * load<f64>(value));
      store<f64>(other, load<f64>(other) + weight * load<f64>(value, 8));
    }
    for (; k < end; k++) {
      const at = bytes(int(indices, k));
      let value = get(values, bytes(k));
      if (squared) value *= value;
      set(out, at, get(out, at) + weight * value);
    }
  }
}

/** Coordinates `from` up to `to` of the product. */
export function sparseSlice(product: Product, map: Kernel, out: usize, u: usize, from: i32, to: i32): void {
  const squared = isSquares(product);
  if (isAdjoint(product)) {
    for (let i = 0; i < map.size; i += BATCH) scatter(map, out, u, i, min(i + BATCH, map.size), from, to, squared);
  } else {
    for (let i = from; i < to; i += BATCH) gather(map, out, u, i, min(i + BATCH, to), squared);
  }
}

export function sparse(product: Product, map: Kernel, out: usize, u: usize): void {
  const entries = int(map.pointer(0), map.size);
  const splits = !isAdjoint(product) || entries / LONG_ROW >= map.size;
  if (splits && offerProduct(product, map, out, u, entries)) return;
  sparseSlice(product, map, out, u, 0, outputSize(product, map));
}
