// The columns of the matrix, and the elimination steps.
import { bytes, get, int, set, setInt } from '../base/simd';
import { addLine, Line } from '../linear/line';
import { Eta, Pivoting } from './record';

/** out += factor·line, at a cost to the work. */
export function applyLine(work: Pivoting, out: usize, factor: f64, line: Line): void {
  work.spent += 6 + (line.indices ? 1.2 : 0.35) * line.count;
  addLine(out, factor, line);
}

/** out += factor·(column j of the matrix) */
export function addColumn(work: Pivoting, out: usize, factor: f64, at: usize): void {
  for (let line = work.coordinate(at).lines; line; line = line.next) applyLine(work, out, factor, line);
}

/** Takes the elimination steps from `from` up to `to`. */
export function applyEtas(work: Pivoting, from: usize, to: usize, x: usize): void {
  work.spent += (to - from) >> 4;
  for (; from < to; from += offsetof<Eta>()) {
    const eta = changetype<Eta>(from);
    const own = get(x, eta.pivot);
    if (own == 0 && get(x, eta.other) == 0) continue;
    const t = own * eta.inverse;
    if (t != 0) applyLine(work, x, -t, eta.line);
    set(x, eta.pivot, get(x, eta.other));
    set(x, eta.other, t);
  }
}

/** Adds an entry to the vector that `pack` will store. */
export function collect(work: Pivoting, at: usize, value: f64): void {
  setInt(work.packedIndices, work.packed, <i32>(at >> 3));
  set(work.packedValues, bytes(work.packed++), value);
}

/** The bytes that two lines may take, if together they have `count` entries. */
export function roomFor(count: i32): usize {
  return 3 * bytes(count) + 128;
}

/** Stores the collected entries as the step at `to`. The pool is zeroed. */
export function pack(work: Pivoting, to: usize, pivot: usize, inverse: f64): void {
  const indices = work.packedIndices;
  const count = work.packed;
  let first = i32.MAX_VALUE;
  let last = 0;
  for (let k = 0; k < count; k++) {
    first = min(first, int(indices, k));
    last = max(last, int(indices, k));
  }
  const line = changetype<Line>(work.take(offsetof<Line>()));
  const dense = count > 3 && last - first < 3 * count;
  line.count = dense ? last - first + 1 : count;
  line.values = work.take(bytes(line.count));
  const eta = changetype<Eta>(to);
  eta.line = line;
  eta.pivot = eta.other = pivot;
  eta.inverse = inverse;
  if (dense) line.first = bytes(first);
  else line.indices = work.take(4 * count);
  for (let k = 0; k < count; k++) {
    set(line.values, bytes(dense ? int(indices, k) - first : k), get(work.packedValues, bytes(k)));
    if (!dense) setInt(line.indices, k, int(indices, k));
  }
  work.packed = 0;
  work.spent += 20 + 4 * count;
}
