// The way in from the records of the exact finish, and the way back to them with a basis.
import { bytes, get } from '../../base/simd';
import { Pivoting } from '../../finish/record';
import { gainOf, place } from '../../finish/segments';
import { MARKER } from '../../finish/tuning';
import { placeOf } from '../../linear/line';
import { Segment } from '../../problem/segment';
import { insert } from './elements';
import { Reducible, Unknown, UNKNOWN } from './record';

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

/** The geometric mean of those numbers that are neither 0 nor infinite, among `width` bytes at `field` in each unknown. */
function typicalOf(program: Reducible, field: usize, width: usize): f64 {
  let logs: f64 = 0;
  let count = 0;
  for (let at = program.unknowns + field; at < program.unknownsEnd; at += UNKNOWN) {
    for (let k: usize = 0; k < width; k += 8) {
      const size = abs(get(at, k));
      if (!(size > 0 && size < Infinity)) continue;
      // The bits of a double are close to its logarithm.
      logs += <f64>(reinterpret<i64>(size) >> 32);
      count++;
    }
  }
  return count ? reinterpret<f64>((<i64>(logs / count)) << 32) : 1;
}

function readVectors(program: Reducible, finish: Pivoting): void {
  for (let at: usize = 0; at < finish.end; at += 8) {
    const unknown = program.unknown(at);
    const piece = pieceOf(finish, at);
    const primal = at < finish.split;
    const constant = get(finish.constant, at);
    const inverse = 1 / finish.coordinate(at).scale;
    const scale = primal ? finish.coordinate(at).scale : inverse;
    const unit = primal ? inverse : finish.coordinate(at).scale;
    const lower = piece.isKink ? piece.level : piece.lower;
    const upper = piece.isKink ? piece.level : piece.upper;
    const shift = primal ? 0 : constant;
    unknown.lower = lower <= -MARKER && lower < upper ? -Infinity : (lower - shift) * unit;
    unknown.upper = upper >= MARKER && lower < upper ? Infinity : (upper - shift) * unit;
    unknown.cost = piece.isKink ? 0 : (piece.level + constant - shift) * scale;
  }
  const perValue = 1 / typicalOf(program, offsetof<Unknown>('lower'), 16);
  const perCost = 1 / typicalOf(program, offsetof<Unknown>('cost'), 8);
  for (let at = program.unknowns; at < program.unknownsEnd; at += UNKNOWN) {
    const unknown = changetype<Unknown>(at);
    unknown.lower *= perValue;
    unknown.upper *= perValue;
    unknown.cost *= perCost;
  }
}

function readColumn(program: Reducible, finish: Pivoting, at: usize): void {
  const own = finish.coordinate(at);
  for (let line = own.lines; line; line = line.next) {
    for (let k = line.count - 1; k >= 0; k--) {
      const row = placeOf(line, k);
      const value = get(line.values, bytes(k)) * own.scale * finish.coordinate(row).scale;
      if (value != 0) insert(program, program.equation(row - finish.split), program.unknown(at), value);
    }
  }
}

/** Takes the program of a finish in which every graph has one linear piece at most. */
export function readProgram(program: Reducible, finish: Pivoting): void {
  readVectors(program, finish);
  for (let at: usize = 0; at < finish.split; at += 8) readColumn(program, finish, at);
  for (let at = finish.split; at < finish.end; at += 8) {
    const equation = program.equation(at - finish.split);
    insert(program, equation, (equation.own = program.unknown(at)), -1);
  }
  program.rows = <i32>((finish.end - finish.split) >> 3);
  program.columns = <i32>(finish.end >> 3);
  program.spent = 10 * program.entries + 3 * <f64>finish.end;
}

/** Takes the finish's basis. False if rounding has let that come to have too many or too few columns. */
export function readBasis(program: Reducible, finish: Pivoting): bool {
  let count = 0;
  for (let at: usize = 0; at < finish.end; at += 8) {
    // The multipliers that the finish solves for are those of the nonbasic rows.
    const basic = (gainOf(finish, at) != 0) == at < finish.split;
    program.unknown(at).basic = i32(basic);
    count += i32(basic);
  }
  // Presolve will then run, and nothing else would unmark the fixed unknowns that it takes out.
  for (let at: usize = 0; at < finish.end && count != program.rows; at += 8) program.unknown(at).basic = 0;
  return count == program.rows;
}

/** A basic variable that is fixed, or a nonbasic one that is free, is pinned there. `blocked` may be 0. */
export function writeSegments(program: Reducible, finish: Pivoting, blocked: Unknown): void {
  finish.blocked = blocked ? 8 * ((changetype<usize>(blocked) - program.unknowns) / UNKNOWN) : 0;
  finish.expected = i32(changetype<usize>(blocked) != 0);
  for (let at: usize = 0; at < finish.end; at += 8) {
    const own = finish.coordinate(at);
    const piece = pieceOf(finish, at);
    const basic = program.unknown(at).basic != 0;
    const move = program.unknown(at).move;
    const atEnd = !basic && !piece.isKink && !isNaN(move) && isFinite(move < 0 ? piece.upper : piece.lower);
    own.segment = atEnd ? piece.neighbour(move < 0 ? 1 : -1) : piece;
    own.pinned = i32(basic == piece.isKink && !atEnd);
    own.pin = 0;
    own.waived = 0;
    // A column that proves dependent is pinned where this puts it.
    place(finish, at, 0, 0);
  }
  finish.spent += 2 * finish.end;
}
