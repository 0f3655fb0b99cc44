// The dense kernel of every symmetric factorisation: C ← C − S diag(w) Sᵀ on a lower trapezoid, in 4 × 4 tiles.
import { bytes, get, get2, int, mul, set, set2 } from '../base/simd';
import { combine } from '../base/vector';
import { DEPTH, tiles } from '../resolvents/matrix/tiles';
import { Elimination } from './panel';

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
