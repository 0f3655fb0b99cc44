// Products in double-double, for residuals whose terms cancel.
import { addProduct, productError2, sumError, sumError2 } from '../base/compensated';
import { Kernel } from '../base/kernel';
import { add, bytes, get, get2, int, mul, set, set2, splat, total } from '../base/simd';
import { dense } from './dense';
import { Line } from './line';
import { flipped, isAdjoint, multiply, Product } from './map';
import { scalar } from './scalar';
import { sparse } from './sparse';
import { stack } from './stack';
import { transposed } from './transposed';

/** (high, low) += factor·row, over `end` bytes. */
export function addRow(high: usize, low: usize, factor: f64, row: usize, end: usize): void {
  const factors = splat(factor);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    const entry = get2(row, at);
    const product = mul(entry, factors);
    const before = get2(high, at);
    const sum = add(before, product);
    set2(high, at, sum);
    set2(low, at, add(get2(low, at), add(sumError2(before, product, sum), productError2(entry, factors, product))));
  }
  if (at < end) addProduct(high + at, low + at, factor, get(row, at));
}

/** The same for `count` entries at the places that `indices` lists, two at a time. No place may come twice. */
function addScattered(high: usize, low: usize, factor: f64, values: usize, indices: usize, count: i32): void {
  const factors = splat(factor);
  let k = 0;
  for (; k + 1 < count; k += 2) {
    const first = bytes(int(indices, k));
    const second = bytes(int(indices, k + 1));
    const entry = get2(values, bytes(k));
    const product = mul(entry, factors);
    const before = v128.load64_lane(high + second, v128.load64_zero(high + first), 1);
    const sum = add(before, product);
    const error = add(sumError2(before, product, sum), productError2(entry, factors, product));
    v128.store64_lane(high + first, sum, 0);
    v128.store64_lane(high + second, sum, 1);
    set(low, first, get(low, first) + f64x2.extract_lane(error, 0));
    set(low, second, get(low, second) + f64x2.extract_lane(error, 1));
  }
  if (k < count) addProduct(high + bytes(int(indices, k)), low + bytes(int(indices, k)), get(values, bytes(k)), factor);
}

/** Adds factor·line to the flat vectors `high` and `low`. */
export function addLineAccurately(high: usize, low: usize, factor: f64, line: Line): void {
  const first = line.first;
  if (line.indices) addScattered(high + first, low + first, factor, line.values, line.indices, line.count);
  else addRow(high + first, low + first, factor, line.values, bytes(line.count));
}

/** Adds ⟨u, w⟩ to the double-double at the addresses `high` and `low`. */
export function addDot(high: usize, low: usize, u: usize, w: usize, size: i32): void {
  const end = bytes(size);
  let sums = splat(0);
  let errors = sums;
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    const product = mul(get2(u, at), get2(w, at));
    const next = add(sums, product);
    errors = add(errors, add(sumError2(sums, product, next), productError2(get2(u, at), get2(w, at), product)));
    sums = next;
  }
  if (at < end) addProduct(high, low, get(u, at), get(w, at));
  const both = total(sums);
  const before = load<f64>(high);
  const lost = sumError(f64x2.extract_lane(sums, 0), f64x2.extract_lane(sums, 1), both);
  store<f64>(high, before + both);
  store<f64>(low, load<f64>(low) + (total(errors) + lost + sumError(before, both, before + both)));
}

function addSparse(adjoint: bool, map: Kernel, high: usize, low: usize, u: usize): void {
  const starts = map.pointer(0);
  const indices = map.pointer(1);
  const values = map.pointer(2);
  for (let i = 0; i < map.size; i++) {
    const first = int(starts, i);
    const end = int(starts, i + 1);
    if (!adjoint) {
      for (let k = first; k < end; k++)
        addProduct(high + bytes(i), low + bytes(i), get(values, bytes(k)), get(u, bytes(int(indices, k))));
    } else if (get(u, bytes(i)) != 0)
      addScattered(high, low, get(u, bytes(i)), values + bytes(first), indices + 4 * first, end - first);
  }
}

/**
 * (high, low) += M u, or Mᵀ u. Stored matrices, their transposes and stacks, and multiples of the identity are exact
 * to about 32 digits. Any other map has the rounding of its ordinary product, which goes to `low`.
 */
export function multiplyAccurately(product: Product, map: Kernel, high: usize, low: usize, u: usize): void {
  const adjoint = isAdjoint(product);
  const code = map.code;
  if (code == transposed.index) multiplyAccurately(flipped(product), map.child(0), high, low, u);
  else if (code == sparse.index) addSparse(adjoint, map, high, low, u);
  else if (code == scalar.index) addRow(high, low, map.number(0), u, bytes(map.size));
  else if (code == dense.index) {
    const stride = bytes(map.cols);
    for (let at: usize = 0, row = map.pointer(0); at < bytes(map.size); at += 8, row += stride) {
      if (!adjoint) addDot(high + at, low + at, row, u, map.cols);
      else if (get(u, at) != 0) addRow(high, low, get(u, at), row, stride);
    }
  } else if (code == stack.index) {
    for (let k = 0, at: usize = 0; k < map.count; at += bytes(map.child(k++).size)) {
      if (adjoint) multiplyAccurately(product, map.child(k), high, low, u + at);
      else multiplyAccurately(product, map.child(k), high + at, low + at, u);
    }
  } else multiply(product, map, low, u);
}
