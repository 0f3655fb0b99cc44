// Solutions of the basis to twice the working precision, and how far the rounding of the data could move them.
//
// The right-hand side is either the problem's, or a column that is about to enter the basis.
import { addProduct, productError, sumError } from '../base/compensated';
import { bytes, get, set } from '../base/simd';
import { clear, combine } from '../base/vector';
import { addRow } from '../linear/accurate';
import { solveBasis } from './basis';
import { addColumn, placeOf } from './lines';
import { Pivoting, Segment } from './record';
import { diagonalOf, gainOf, nearestEnd, rate } from './segments';
import { FAR_OFF, MOST_REFINEMENTS, NOISE_CEILING, NOISE_ENTRY, SETTLED, VALUE_ROUNDING } from './tuning';

/** Adds factor·(z column + w e_j) to the residual exactly, or if `sizes` is set the sizes of those terms to `terms`. */
function addTerms(work: Pivoting, at: usize, z: f64, w: f64, sizes: bool): void {
  const high = work.residual;
  const low = work.residualLow;
  const terms = work.terms;
  if (sizes) set(terms, at, get(terms, at) + abs(w));
  else if (w != 0) addProduct(high + at, low + at, w, 1);
  if (z == 0) return;
  const own = work.coordinate(at);
  for (let line = own.lines; line; line = line.next) {
    const whole = !sizes && !line.indices;
    work.spent += 6 + (whole ? 1.5 : 3) * line.count;
    if (whole) addRow(high + line.first, low + line.first, z, line.values, bytes(line.count));
    for (let k = 0, count = whole ? 0 : line.count; k < count; k++) {
      const to = placeOf(line, k);
      let entry = get(line.values, bytes(k));
      if (sizes) {
        entry = abs(entry);
        // What may be noise for a zero is uncertain by all of its size, and not by its rounding alone.
        if (entry < NOISE_CEILING && entry * own.scale * work.coordinate(to).scale < NOISE_ENTRY)
          entry *= 4 / VALUE_ROUNDING;
        set(terms, to, get(terms, to) + entry * abs(z));
      } else addProduct(high + to, low + to, entry, z);
    }
  }
}

/** The same for z = a·dz and w = a·dw, with the rounding of those products. */
function addMultiple(work: Pivoting, at: usize, a: f64, dz: f64, dw: f64, sizes: bool): void {
  if (a == 0) return;
  addTerms(work, at, a * dz, a * dw, sizes);
  if (sizes) return;
  const error = productError(a, dz, a * dz);
  if (error != 0) addColumn(work, work.residualLow, error, at);
  set(work.residualLow, at, get(work.residualLow, at) + productError(a, dw, a * dw));
}

/** Subtracts B·x. */
export function subtractBasis(work: Pivoting, x: usize, sizes: bool): void {
  for (let at: usize = 0; at < work.end; at += 8)
    addMultiple(work, at, -get(x, at), gainOf(work, at), diagonalOf(work, at), sizes);
  work.spent += work.end;
}

/** Adds a·du and a·dy to the value and the slope of a coordinate. */
function addPair(work: Pivoting, at: usize, a: f64, du: f64, dy: f64, sizes: bool): void {
  const primal = at < work.split;
  addMultiple(work, at, a, primal ? du : dy, primal ? dy : -du, sizes);
}

/** Sets the residual, or `terms`, to the right-hand side: the column of `entering` at `column`, or the problem's. */
export function loadRight(work: Pivoting, entering: Segment | null, column: usize, sizes: bool): void {
  const size = <i32>(work.end >> 3);
  clear(sizes ? work.terms : work.residual, size);
  clear(work.residualLow, size);
  if (entering) return addPair(work, column, 1, rate(entering, true), rate(entering, false), sizes);
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    const segment = own.segment;
    const kink = segment.isKink;
    addTerms(work, at, 0, -get(work.constant, at), sizes);
    addPair(work, at, -segment.level, f64(kink), f64(!kink), sizes);
    if (segment.curvature > 0) addPair(work, at, segment.centre, 0, segment.curvature, sizes);
    if (own.pinned) addPair(work, at, -own.pin, rate(segment, true), rate(segment, false), sizes);
  }
  work.spent += work.end;
}

/**
 * Sets `noise` to an estimate of |B⁻¹|·terms for the solution in `high`, from two solves with random signs (Kenney and
 * Laub's statistical condition estimate). No choice of units changes it.
 */
export function measureNoise(work: Pivoting, entering: Segment | null, column: usize): void {
  loadRight(work, entering, column, true);
  subtractBasis(work, work.high, true);
  const x = work.residual;
  clear(work.noise, <i32>(work.end >> 3));
  for (let sample = 0; sample < 2; sample++) {
    for (let at: usize = 0; at < work.end; at += 8) set(x, at, get(work.terms, at) * (4 * work.random() - 6));
    solveBasis(work, x);
    for (let at: usize = 0; at < work.end; at += 8) set(work.noise, at, get(work.noise, at) + abs(get(x, at)));
  }
  work.measured = 1;
}

/** Whether `high` violates a segment by far more than the error of a plain solve, which is then left in `rough`. */
function isFarOff(work: Pivoting, largest: f64): bool {
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    const p = get(work.high, at);
    const excess = own.pinned ? abs(p) : max(own.segment.lower - p, p - own.segment.upper);
    if (excess * own.unit > FAR_OFF * largest) work.rough = SETTLED * largest;
  }
  return work.rough > 0;
}

/** Solves for (high, low) by iterative refinement, or if `hasty` perhaps without. False if that does not converge. */
export function refine(work: Pivoting, entering: Segment | null, column: usize, hasty: bool): bool {
  const size = <i32>(work.end >> 3);
  const correction = work.correction;
  clear(work.high, size);
  clear(work.low, size);
  loadRight(work, entering, column, false);
  work.measured = 0;
  work.rough = 0;
  let previous: f64 = Infinity;
  let count = 0;
  while (true) {
    count++;
    combine(correction, work.residual, 1, work.residualLow, size);
    solveBasis(work, correction);
    let change: f64 = 0;
    let largest: f64 = 0;
    let settled = count > 1 && !entering;
    for (let at: usize = 0; at < work.end; at += 8) {
      const own = work.coordinate(at);
      const step = get(correction, at);
      const before = get(work.high, at);
      const sum = before + step;
      const rest = get(work.low, at) + sumError(before, step, sum);
      const p = sum + rest;
      set(work.high, at, p);
      set(work.low, at, rest - (p - sum));
      if (!(abs(step) * own.unit <= change)) change = abs(step) * own.unit;
      if (abs(p) * own.unit > largest) largest = abs(p) * own.unit;
      if (!settled) continue;
      // It must be clear of zero and of its ends, by more than its rounding too.
      const gap = abs(p - nearestEnd(own.segment, p));
      settled =
        abs(step) <= SETTLED * min(abs(p), gap) && (gap == 0 || gap > SETTLED * abs(p)) && !(own.pinned && p != 0);
    }
    work.spent += work.end;
    if (settled || (hasty && count == 1 && isFarOff(work, largest))) return true;
    if (
      change == 0 ||
      count == MOST_REFINEMENTS ||
      (count > 2 && !(change < previous / 4 && change > 1e-26 * largest))
    ) {
      measureNoise(work, entering, column);
      return change <= 1e-15 * largest;
    }
    previous = change;
    subtractBasis(work, correction, false);
  }
}
