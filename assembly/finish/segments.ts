// A coordinate's place on its graph, and the column of the basis that goes with it.
import { add, bytes, get, get2, mul, set, splat, total } from '../base/simd';
import { placeOf } from '../linear/line';
import { Segment } from '../problem/segment';
import { Pivoting } from './record';
import { NOISE_ENTRY } from './tuning';

/** dz/dp and dw/dp along a segment. For a primal coordinate (z, w) = (u, y), and for a dual one (y, u). */
export function rate(segment: Segment, ofValue: bool): f64 {
  return ofValue ? f64(!segment.isKink) : segment.isKink ? 1 : segment.curvature;
}

/** The value u or the slope y at a parameter. */
export function along(segment: Segment, ofValue: bool, p: f64): f64 {
  if (ofValue == segment.isKink)
    return ofValue ? segment.level : segment.level + segment.curvature * (p - segment.centre);
  return p;
}

/** dz/dp in the present basis. */
export function gainOf(work: Pivoting, at: usize): f64 {
  const own = work.coordinate(at);
  return own.pinned ? 0 : rate(own.segment, at < work.split);
}

/** The coefficient of the parameter in the coordinate's own row, beside the matrix. */
export function diagonalOf(work: Pivoting, at: usize): f64 {
  const own = work.coordinate(at);
  const dw = own.pinned ? 1 : rate(own.segment, at >= work.split);
  return at < work.split ? dw : -dw;
}

/** Takes the parameter of a slope or of a value to equilibrated units. */
export function unitOf(work: Pivoting, at: usize, slope: bool): f64 {
  const scale = work.coordinate(at).scale;
  return slope == at < work.split ? scale : 1 / scale;
}

/** Puts the path's point at the parameter p of the coordinate's segment, measured from `origin`. */
export function place(work: Pivoting, at: usize, origin: f64, offset: f64): void {
  const own = work.coordinate(at);
  const lower = own.pinned ? 0 : own.segment.lower - origin;
  const upper = own.pinned ? 0 : own.segment.upper - origin;
  own.origin = origin;
  own.side = i32(own.pinned ? at < work.split : own.segment.isKink);
  own.unit = unitOf(work, at, own.side != 0);
  set(work.lower, at, lower);
  set(work.upper, at, upper);
  set(work.here, at, offset < lower ? lower : offset > upper ? upper : offset);
}

/** The finite end of the segment that is nearest p, or 0. */
export function nearestEnd(segment: Segment, p: f64): f64 {
  const end = p - segment.lower < segment.upper - p ? segment.lower : segment.upper;
  return isFinite(end) ? end : 0;
}

export function pinDown(work: Pivoting, at: usize): void {
  const own = work.coordinate(at);
  own.pin = own.origin + get(work.here, at);
  own.pinned = 1;
  place(work, at, 0, 0);
}

/** The geometric mean of the nonzero equilibrated entries of a vector of parameters, on one side. */
export function typicalOf(work: Pivoting, vector: usize, side: i32, otherwise: f64): f64 {
  let logs: f64 = 0;
  let count = 0;
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    if (own.side != side || get(vector, at) == 0) continue;
    // The bits of a double are close to its logarithm.
    logs += <f64>(reinterpret<i64>(abs(get(vector, at)) * own.unit) >> 32);
    count++;
  }
  return count ? reinterpret<f64>((<i64>(logs / count)) << 32) : otherwise;
}

/**
 * Projects (point, partner) on each graph, from any of its segments. `balance` is what a unit of slope weighs against
 * a unit of value, which matters only to points off the graph. Returns a better one.
 */
export function guessSegments(work: Pivoting, balance: f64): f64 {
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    const primal = at < work.split;
    const u = get(primal ? work.point : work.partner, at);
    const y = get(primal ? work.partner : work.point, at);
    const weight = (balance * unitOf(work, at, true)) / unitOf(work, at, false);
    let segment = own.segment;
    while (segment.lower > -Infinity) segment = segment.neighbour(-1);
    for (; segment.upper < Infinity; segment = segment.neighbour(1)) {
      const beyond = u - along(segment, true, segment.upper) + weight * (y - along(segment, false, segment.upper));
      // At a corner, prefer the segment on which z is known.
      if (beyond < 0 || (beyond == 0 && rate(segment, primal) == 0)) break;
    }
    own.segment = segment;
    own.pinned = own.waived = 0;
    const p = segment.isKink ? y : u;
    const origin = nearestEnd(segment, p);
    place(work, at, origin, p - origin);
  }
  work.spent += 4 * work.end;
  return typicalOf(work, work.here, 0, 1) / typicalOf(work, work.here, 1, 1);
}

/** Sets the scales of the coordinates from `from` up to `to` so that their columns have length 1. */
export function scaleColumns(work: Pivoting, from: usize, to: usize, first: bool): void {
  // The scales are read from a plain vector, which is quicker.
  const scales = work.noise;
  for (let at = from; at < to; at += 8) {
    const own = work.coordinate(at);
    let squares = get(work.terms, at);
    for (let line = own.lines; line; line = line.next) {
      let k = 0;
      let pairs = splat(0);
      for (const count = line.indices ? 0 : line.count - 1; k < count; k += 2) {
        const entries = mul(get2(line.values, bytes(k)), get2(scales + line.first, bytes(k)));
        pairs = add(pairs, mul(entries, entries));
      }
      squares += total(pairs);
      work.spent += 0.5 * k + 1.5 * (line.count - k);
      for (; k < line.count; k++) {
        const entry = get(line.values, bytes(k)) * get(scales, placeOf(line, k));
        squares += entry * entry;
      }
    }
    const length = sqrt(squares);
    // A column of nothing but noise is not blown up.
    if (length * get(scales, at) > (first ? 0 : NOISE_ENTRY) && length < Infinity) set(scales, at, 1 / length);
    own.scale = get(scales, at);
  }
}

/** Starts the scales from the diagonal, which goes to `terms`. Returns how many coordinates in the range have one. */
export function startScales(work: Pivoting, from: usize, to: usize): i32 {
  let curved = 0;
  for (let at = from; at < to; at += 8) {
    const own = work.coordinate(at);
    let diagonal: f64 = 0;
    for (let segment = own.segment; ; segment = segment.neighbour(1)) {
      if (segment.curvature > 0) diagonal = at < work.split ? segment.curvature : 1 / segment.curvature;
      if (segment.upper == Infinity) break;
    }
    set(work.terms, at, diagonal);
    for (let line = own.lines; line && at < work.split; line = line.next) {
      for (let k = 0; k < line.count && placeOf(line, k) <= at; k++)
        if (placeOf(line, k) == at) diagonal += abs(get(line.values, bytes(k)));
    }
    set(work.noise, at, diagonal > 0 ? 1 / sqrt(diagonal) : 1);
    curved += i32(diagonal > 0);
  }
  return curved;
}

/** The nonzero entries in the variables' columns that are below `size` once equilibrated. */
export function countSmallEntries(work: Pivoting, size: f64): i32 {
  let count = 0;
  for (let at: usize = 0; at < work.split; at += 8) {
    const own = work.coordinate(at);
    for (let line = own.lines; line; line = line.next) {
      for (let k = 0; k < line.count; k++) {
        const entry = abs(get(line.values, bytes(k))) * own.scale * work.coordinate(placeOf(line, k)).scale;
        count += i32(entry > 0 && entry < size);
      }
    }
  }
  return count;
}
