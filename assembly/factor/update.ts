// The dense kernel of every symmetric factorisation: C ← C − S diag(w) Sᵀ on a lower trapezoid, in 4 × 4 tiles.
import { Offer, spread } from '../base/offer';
import { bytes, get, get2, int, mul, set, set2 } from '../base/simd';
import { combine } from '../base/vector';
import { DEPTH, tiles } from '../resolvents/matrix/tiles';
import { Elimination } from './panel';
import { BAND, LEAST_SHARED_WORK, SCALAR_WORK, SLICE } from './tuning';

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
 * Share `part` of `parts` of the update that `work` describes, whose depth is at most DEPTH. Shares take the strips of
 * four columns in turn.
 */
export function updateStrips(work: Elimination, part: i32, parts: i32): void {
  const rows = work.rows;
  const height = work.height;
  const width = work.width;
  const stride = work.stride;
  const shrink = work.shrink;
  const packed = work.scratch + bytes(part * (4 * height + 256));
  const out = packed + bytes(4 * DEPTH);
  const end = packed + bytes(4 * work.depth);
  for (let top = 0; top < height; top += BAND) {
    const bottom = min(top + BAND, height);
    for (let j = 4 * part; j < min(width, bottom); j += 4 * parts) {
      let from = work.source + bytes(j);
      for (let at = packed, step = stride, weights = work.weights; at < end; at += 32, weights += 8) {
        const weight = v128.load64_splat(weights);
        set2(at, 0, mul(weight, get2(from, 0)));
        set2(at, 16, mul(weight, get2(from, 16)));
        from += step;
        step -= shrink;
      }
      const first = max(j, top);
      const span = bytes((bottom - first + 3) & ~3);
      tiles(out, span, work.source + bytes(first), stride, shrink, packed, end);
      for (let k = j, column = out; k < min(j + 4, width); k++, column += span) {
        const row = max(k, top);
        subtractScattered(
          work,
          work.origin(int(rows, k)),
          rows + 4 * row,
          bottom - row,
          1,
          column + bytes(row - first),
        );
      }
    }
  }
}

/** Returns whether threads have done the update. They are told which memory it writes. */
function offerUpdate(work: Elimination): bool {
  const first = work.diagonal(int(work.rows, 0));
  const end = work.origin(int(work.rows, work.width - 1)) + work.position(int(work.rows, work.height - 1)) + 8;
  return spread(Offer.Update, changetype<usize>(work), 0, <i32>((end - first) >> 3), 0, first, 0, 0) > 0;
}

/**
 * Subtracts the first `width` columns of S diag(weights) Sᵀ from the panel being formed. S has `depth` columns and
 * `height` rows, whose labels are in `rows`. Its first two columns are `stride` bytes apart, and each later gap is
 * `shrink` less. Up to three doubles past the end of S are read and ignored.
 * Returns false if the budget ran out. The same call then goes on from there.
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
): bool {
  for (; work.depthDone < depth; work.depthDone += DEPTH) {
    const k = <usize>work.depthDone;
    work.depth = min(depth - work.depthDone, DEPTH);
    work.stride = stride - shrink * k;
    work.shrink = shrink;
    work.weights = weights + 8 * k;
    for (let j = work.widthDone; j < width; j = work.widthDone += work.width) {
      if (work.budget < 0) return false;
      const columnWork = <f64>(height - j) * (work.depth + SCALAR_WORK);
      work.width = <i32>min<f64>(width - j, 4 * ceil(SLICE / 4 / columnWork));
      work.rows = rows + 4 * j;
      work.height = height - j;
      work.source = source + bytes(j) + k * (stride - (shrink >> 1) * (k - 1));
      const cost = columnWork * work.width;
      work.budget -= cost;
      if (cost < LEAST_SHARED_WORK || work.width <= 4 || !offerUpdate(work)) updateStrips(work, 0, 1);
    }
    work.widthDone = 0;
  }
  work.depthDone = 0;
  return true;
}
