// The residual of the basis in double-double, and the sizes of its terms.
//
// The right-hand side is either the problem's, or a column that is about to enter the basis.
import { addProduct, productError, sumError } from '../base/compensated';
import { add, bytes, get, get2, mul, set, set2, splat } from '../base/simd';
import { clear } from '../base/vector';
import { addLineAccurately } from '../linear/accurate';
import { Line, placeOf } from '../linear/line';
import { Segment } from '../problem/segment';
import { addColumn } from './lines';
import { Pivoting } from './record';
import { diagonalOf, gainOf, rate } from './segments';
import { NOISE_CEILING, NOISE_ENTRY, VALUE_ROUNDING } from './tuning';

/** What becomes of terms. */
export const enum Sum {
  /** They go to the residual in double-double. */
  Exact,
  /** They are so small that plain arithmetic on its lower part is as good. */
  Plain,
  /** Their sizes go to `terms`. */
  Sizes,
}

/** Adds size·|line| to `terms`. What may be noise for a zero is uncertain by all of its size, not by its rounding alone. */
function addSizes(work: Pivoting, line: Line, size: f64, scale: f64): void {
  const terms = work.terms;
  let k = 0;
  for (const count = line.indices ? 0 : line.count - 1; k < count; k += 2) {
    const entries = f64x2.abs(get2(line.values, bytes(k)));
    if (v128.any_true(v128.and(f64x2.lt(entries, splat(NOISE_CEILING)), f64x2.gt(entries, splat(0))))) break;
    set2(terms + line.first, bytes(k), add(get2(terms + line.first, bytes(k)), mul(entries, splat(size))));
  }
  work.spent += 6 + 0.5 * k + 2 * (line.count - k);
  for (; k < line.count; k++) {
    const to = placeOf(line, k);
    let entry = abs(get(line.values, bytes(k)));
    if (entry < NOISE_CEILING && entry * scale * work.coordinate(to).scale < NOISE_ENTRY) entry *= 4 / VALUE_ROUNDING;
    set(terms, to, get(terms, to) + entry * size);
  }
}

/** Adds a term to one row. */
function addOwn(work: Pivoting, at: usize, term: f64, sum: Sum): void {
  if (sum == Sum.Sizes) return set(work.terms, at, get(work.terms, at) + abs(term));
  const before = get(work.residual, at);
  set(work.residual, at, before + term);
  set(work.residualLow, at, get(work.residualLow, at) + sumError(before, term, before + term));
}

/** Adds a·(dz·column + dw·e_j). */
function addMultiple(work: Pivoting, at: usize, a: f64, dz: f64, dw: f64, sum: Sum): void {
  const high = work.residual;
  const low = work.residualLow;
  if (sum == Sum.Sizes) addOwn(work, at, a * dw, sum);
  else if (dw != 0) addProduct(high + at, low + at, a, dw);
  const z = a * dz;
  if (z == 0) return;
  if (sum == Sum.Plain) return addColumn(work, low, z, at);
  const own = work.coordinate(at);
  for (let line = own.lines; line; line = line.next) {
    if (sum == Sum.Sizes) addSizes(work, line, abs(z), own.scale);
    else {
      work.spent += 6 + (line.indices ? 2 : 1.2) * line.count;
      addLineAccurately(high, low, z, line);
    }
  }
  const error = sum == Sum.Exact && dz != 1 ? productError(a, dz, z) : 0;
  if (error != 0) addColumn(work, low, error, at);
}

/** Subtracts B·x. */
export function subtractBasis(work: Pivoting, x: usize, sum: Sum): void {
  for (let at: usize = 0, end = work.end; at < end; at += 8) {
    const a = get(x, at);
    if (a == 0) continue;
    const gain = gainOf(work, at);
    if (gain != 0) addMultiple(work, at, -a, gain, diagonalOf(work, at), sum);
    else addOwn(work, at, at < work.split ? -a : a, sum);
  }
  work.spent += work.end >> 1;
}

/** Adds a·du and a·dy to the value and the slope of a coordinate. */
function addPair(work: Pivoting, at: usize, a: f64, du: f64, dy: f64, sum: Sum): void {
  const primal = at < work.split;
  addMultiple(work, at, a, primal ? du : dy, primal ? dy : -du, sum);
}

/** Sets the residual, or `terms`, to the right-hand side: the column of `entering` at `column`, or the problem's. */
export function loadRight(work: Pivoting, entering: Segment | null, column: usize, sum: Sum): void {
  const size = <i32>(work.end >> 3);
  clear(sum == Sum.Sizes ? work.terms : work.residual, size);
  clear(work.residualLow, size);
  if (entering) return addPair(work, column, 1, rate(entering, true), rate(entering, false), sum);
  for (let at: usize = 0, end = work.end; at < end; at += 8) {
    const own = work.coordinate(at);
    const segment = own.segment;
    const kink = segment.isKink;
    if (get(work.constant, at) != 0) addOwn(work, at, -get(work.constant, at), sum);
    if (segment.level != 0) addPair(work, at, -segment.level, f64(kink), f64(!kink), sum);
    if (segment.curvature > 0 && segment.centre != 0) addPair(work, at, segment.centre, 0, segment.curvature, sum);
    if (own.pinned) addPair(work, at, -own.pin, rate(segment, true), rate(segment, false), sum);
  }
  work.spent += work.end >> 1;
}
