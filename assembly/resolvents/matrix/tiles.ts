// The inner kernel of dense products and factorisations, in 4 × 4 tiles that stay in registers.
import { add, mul, splat } from '../../base/simd';

/** Columns of S in one pass, so that the rows of a tile stay in the first-level cache. */
export const DEPTH = 48;

/** Four columns, `span` bytes apart in `out`, of S times the 4-column matrix in [packed, end). */
export function tiles(
  out: usize,
  span: usize,
  source: usize,
  stride: usize,
  shrink: usize,
  packed: usize,
  end: usize,
): void {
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
