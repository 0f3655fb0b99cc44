// The way in from the records of the exact finish, and the way back to them with a basis.
import { bytes, get, set } from '../base/simd';
import { Pivoting } from '../finish/record';
import { gainOf, nearestEnd, place } from '../finish/segments';
import { MARKER } from '../finish/tuning';
import { placeOf } from '../linear/line';
import { Segment } from '../problem/segment';
import { ENTRY, placeAt, valueAt } from './lists';
import { isBasic, makeBasic, makeNonbasic, writeRows } from './matrix';
import { Simplex } from './record';
import { PERTURBATION } from './tuning';

/** The one piece of a coordinate's graph, or its one kink if it is fixed. */
function pieceOf(finish: Pivoting, at: usize): Segment {
  let segment = finish.coordinate(at).segment;
  if (segment.isKink && segment.lower > -Infinity) segment = segment.neighbour(-1);
  else if (segment.isKink && segment.upper < Infinity) segment = segment.neighbour(1);
  return segment;
}

/** The entries of the matrix, with those of −I. */
export function countEntries(finish: Pivoting): i32 {
  let count = <i32>((finish.end - finish.split) >> 3);
  for (let at: usize = 0; at < finish.split; at += 8)
    for (let line = finish.coordinate(at).lines; line; line = line.next) count += line.count;
  return count;
}

/** The geometric mean of the entries of two vectors that are neither 0 nor infinite. */
function typicalOf(work: Simplex, first: usize, second: usize): f64 {
  let logs: f64 = 0;
  let count = 0;
  for (let at: usize = 0; at < 2 * work.end; at += 8) {
    const size = abs(at < work.end ? get(first, at) : get(second, at - work.end));
    if (!(size > 0 && size < Infinity)) continue;
    // The bits of a double are close to its logarithm.
    logs += <f64>(reinterpret<i64>(size) >> 32);
    count++;
  }
  return count ? reinterpret<f64>((<i64>(logs / count)) << 32) : 1;
}

function loadVectors(work: Simplex, finish: Pivoting): void {
  for (let at: usize = 0; at < work.end; at += 8) {
    const piece = pieceOf(finish, at);
    const primal = at < work.split;
    const constant = get(finish.constant, at);
    const scale = get(work.scales, at);
    const lower = piece.isKink ? piece.level : piece.lower;
    const upper = piece.isKink ? piece.level : piece.upper;
    const shift = primal ? 0 : constant;
    set(work.givenLower, at, lower <= -MARKER && lower < upper ? -Infinity : (lower - shift) / scale);
    set(work.givenUpper, at, upper >= MARKER && lower < upper ? Infinity : (upper - shift) / scale);
    set(work.costs, at, piece.isKink ? 0 : (piece.level + constant - shift) * scale);
  }
  const valueUnit = typicalOf(work, work.givenLower, work.givenUpper);
  const costUnit = typicalOf(work, work.costs, work.costs);
  for (let at: usize = 0; at < work.end; at += 8) {
    const lower = get(work.givenLower, at) / valueUnit;
    const upper = get(work.givenUpper, at) / valueUnit;
    const cost = get(work.costs, at) / costUnit;
    set(work.scales, at, get(work.scales, at) * valueUnit);
    set(work.givenLower, at, lower);
    set(work.givenUpper, at, upper);
    set(work.lower, at, lower);
    set(work.upper, at, upper);
    // Toward a finite bound, so that no dual feasible basis is lost.
    const way =
      f64(lower > -Infinity && (upper == Infinity || cost >= 0)) -
      f64(upper < Infinity && (lower == -Infinity || cost < 0));
    set(work.costs, at, cost + (lower < upper ? way * PERTURBATION * (1 + abs(cost)) * finish.random() : 0));
  }
}

function loadMatrix(work: Simplex, finish: Pivoting): void {
  const split = work.split;
  for (let at: usize = 0; at < work.end; at += 8) {
    const scale = finish.coordinate(at).scale;
    set(work.scales, at, at < split ? scale : 1 / scale);
  }
  let top = work.entries;
  for (let at: usize = 0; at < work.end; at += 8) {
    const column = work.column(at);
    const own = finish.coordinate(at);
    column.start = column.end = top;
    if (at >= split) column.push(at - split, -1);
    for (let line = own.lines; line && at < split; line = line.next) {
      for (let k = 0; k < line.count; k++) {
        const value = get(line.values, bytes(k));
        if (value != 0)
          column.push(placeOf(line, k) - split, value * own.scale * finish.coordinate(placeOf(line, k)).scale);
      }
    }
    for (; top < column.end; top += ENTRY) work.row(placeAt(top)).limit += ENTRY;
  }
  writeRows(work, top);
  work.spent += top - work.entries;
}

/** Starts from the rows' own variables. In an equation a slack, which is in that row alone and costs nothing, is better. */
function crash(work: Simplex, finish: Pivoting): void {
  for (let at = work.split; at < work.end; at += 8) makeBasic(work, at);
  for (let at: usize = 0; at < work.split; at += 8) {
    const entry = work.column(at).start;
    const own = work.split + placeAt(entry);
    const isSlack =
      work.column(at).length == ENTRY &&
      get(finish.constant, at) + pieceOf(finish, at).level == 0 &&
      get(work.lower, at) < get(work.upper, at);
    if (!isSlack || !isBasic(work, own) || get(work.lower, own) < get(work.upper, own)) continue;
    makeNonbasic(work, own, false);
    makeBasic(work, at);
    set(work.weights, at, 1 / (valueAt(entry) * valueAt(entry)));
  }
}

/** The multipliers that the finish solves for are those of the nonbasic rows. */
function isBasicIn(finish: Pivoting, at: usize): bool {
  return (gainOf(finish, at) != 0) == at < finish.split;
}

/** Starts from the finish's basis. False if rounding has let that come to have too many or too few columns. */
function takeBasis(work: Simplex, finish: Pivoting): bool {
  let height: usize = 0;
  for (let at: usize = 0; at < work.end; at += 8) height += 8 * usize(isBasicIn(finish, at));
  if (height != work.height) return false;
  for (let at: usize = 0; at < work.end; at += 8) if (isBasicIn(finish, at)) makeBasic(work, at);
  return true;
}

/** Takes the program of a finish in which every graph has one linear piece at most, and its basis if it is `warm`. */
export function loadProgram(work: Simplex, finish: Pivoting, warm: bool): void {
  loadMatrix(work, finish);
  loadVectors(work, finish);
  if (!warm || !takeBasis(work, finish)) crash(work, finish);
  work.spent += 5 * work.end;
}

/** Gives the finish the basis. A basic variable that is fixed, or a nonbasic one that is free, is pinned there. */
export function writeBasis(work: Simplex, finish: Pivoting, infeasible: bool): void {
  finish.blocked = work.blocked;
  finish.expected = i32(infeasible);
  for (let slot: usize = 0; slot < work.slotsEnd; slot += 8)
    if (get(work.inverses, slot) != 0) set(work.values, work.variableIn(slot), work.basic(slot).value);
  for (let at: usize = 0; at < work.end; at += 8) {
    const own = finish.coordinate(at);
    const piece = pieceOf(finish, at);
    const basic = isBasic(work, at);
    const move = get(work.moves, at);
    const value = get(work.values, at) * get(work.scales, at) + (at < work.split ? 0 : get(finish.constant, at));
    const atEnd = !basic && !piece.isKink && !isNaN(move) && isFinite(move < 0 ? piece.upper : piece.lower);
    own.segment = atEnd ? piece.neighbour(move < 0 ? 1 : -1) : piece;
    own.pinned = i32(basic == piece.isKink && !atEnd);
    own.pin = 0;
    own.waived = 0;
    const origin = own.pinned ? 0 : nearestEnd(own.segment, value);
    place(finish, at, origin, own.segment.isKink ? 0 : value - origin);
  }
  finish.spent += 2 * work.end;
}
