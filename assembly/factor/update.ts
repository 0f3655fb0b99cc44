// The dense kernel of every symmetric factorisation: C ← C − S diag(w) Sᵀ on a lower trapezoid, in 4 × 4 tiles.
import { add, bytes, get, get2, int, mul, set, set2, splat } from '../base/simd';
import { combine } from '../base/vector';
import { Elimination } from './panel';

/** Columns of S in one pass, so that the rows of a tile stay in the first-level cache. */
export const DEPTH = 48;

/** Four columns, `span` bytes apart in `out`, of S times the 4-column matrix in [packed, end). */
function tiles(out: usize, span: usize, source: usize, stride: usize, shrink: usize, packed: usize, end: usize): void {
  for (let row: usize = 0; row < span; row += 32) {
    let upper0 = splat(0);
    let upper1 = upper0;
    let upper2 = upper0;
    let upper3 = upper0;
    let lower0 = upper0;
    let lower1 = upper0;
    let lower2 = upper0;
    let lower3 = upper0;
    let from = source + row;
    let step = stride;
    let at = packed;
    do {
      const upper = v128.load(from);
      const lower = v128.load(from, 16);
      let factor = v128.load64_splat(at);
      upper0 = add(upper0, mul(upper, factor));
      lower0 = add(lower0, mul(lower, factor));
      factor = v128.load64_splat(at, 8);
      upper1 = add(upper1, mul(upper, factor));
      lower1 = add(lower1, mul(lower, factor));
      factor = v128.load64_splat(at, 16);
      upper2 = add(upper2, mul(upper, factor));
      lower2 = add(lower2, mul(lower, factor));
      factor = v128.load64_splat(at, 24);
      upper3 = add(upper3, mul(upper, factor));
      lower3 = add(lower3, mul(lower, factor));
      from += step;
      step -= shrink;
      at += 32;
    } while (at < end);
    storeColumn(out + row, upper0, lower0);
    storeColumn(out + row + span, upper1, lower1);
    storeColumn(out + row + 2 * span, upper2, lower2);
    storeColumn(out + row + 3 * span, upper3, lower3);
  }
}

function storeColumn(at: usize, upper: v128, lower: v128): void {
  v128.store(at, upper);
  v128.store(at, lower, 16);
}

/** Subtracts factor·u from the column at `origin` of the panel being formed, in the `count` rows listed. */
export function subtractScattered(
  work: Elimination,
  origin: usize,
  rows: usize,
  count: i32,
  factor: f64,
  u: usize,
): void {
  const places = work.places;
  if (count > 7) {
    const first = work.position(int(rows, 0));
    if (work.position(int(rows, count - 1)) - first == bytes(count - 1)) {
      return combine(origin + first, origin + first, -factor, u, count);
    }
  }
  for (const end = u + bytes(count); u < end; u += 8, rows += 4) {
    const at = load<usize>(places + load<usize>(rows));
    set(origin, at, get(origin, at) - factor * load<f64>(u));
  }
}

/**
 * Subtracts the first `width` columns of S diag(weights) Sᵀ from the panel being formed. S has `depth` columns and
 * `height` rows, whose labels are in `rows`. Its first two columns are `stride` bytes apart, and each later gap is
 * `shrink` less. Up to three doubles past the end of S are read and ignored.
 */
export function subtractProduct(
  work: Elimination,
  rows: usize,
  height: i32,
  width: i32,
  source: usize,
  stride: usize,
  shrink: usize,
  weights: usize,
  depth: i32,
): void {
  const packed = work.scratch;
  const out = packed + bytes(4 * DEPTH);
  for (; depth > 0; depth -= DEPTH, weights += bytes(DEPTH)) {
    const end = packed + bytes(4 * min(depth, DEPTH));
    for (let j = 0; j < width; j += 4) {
      let from = source + bytes(j);
      for (let at = packed, step = stride; at < end; at += 32, from += step, step -= shrink) {
        const weight = v128.load64_splat(weights + ((at - packed) >> 2));
        set2(at, 0, mul(weight, get2(from, 0)));
        set2(at, 16, mul(weight, get2(from, 16)));
      }
      const span = bytes((height - j + 3) & ~3);
      tiles(out, span, source + bytes(j), stride, shrink, packed, end);
      for (let k = j, column = out; k < min(j + 4, width); k++, column += span + 8) {
        subtractScattered(work, work.origin(int(rows, k)), rows + 4 * k, height - k, 1, column);
      }
    }
    source += stride * DEPTH - shrink * ((DEPTH * (DEPTH - 1)) / 2);
    stride -= shrink * DEPTH;
  }
}
