// The homotopy. The path's point lies on every graph, and solves the problem with a perturbed constant. It moves
// straight toward the basic solution, which shrinks that perturbation, until a coordinate reaches the end of its segment
// and goes on to the next. If the basis would then be singular, the point moves along the null vector until a second
// coordinate changes segment too. On a linear program this is the parametric self-dual simplex method.
import { add, get, get2, mul, set, set2, splat, sub } from '../base/simd';
import { clear } from '../base/vector';
import { Segment } from '../problem/segment';
import { clamp } from '../resolvents/common';
import { writeRay } from './answer';
import { replaceColumn, solveBasis } from './basis';
import { addColumn, roomFor } from './lines';
import { Coordinate, Eta, Pause, Pivoting } from './record';
import { refine } from './refine';
import { excessOf } from './round';
import { gainOf, nearestEnd, place, rate, unitOf } from './segments';
import { listNonzero, listViolated } from './support';
import { CANCELLED, DRIFT, INSIGNIFICANT, MARKER, OVERSHOOT, ROUND_COST, SMALL_PIVOT } from './tuning';

const NONE = <usize>-1;

/** Moves the path's point to `from` + step·(the way from it to the basic solution), within the segments. */
function approach(work: Pivoting, from: usize, step: f64): void {
  const here = work.here;
  const goal = work.goal;
  const lower = work.lower;
  const upper = work.upper;
  // The vectors are padded.
  for (let at: usize = 0, end = work.end; at < end; at += 16) {
    const moved = add(get2(from, at), mul(splat(step), sub(get2(goal, at), get2(here, at))));
    set2(here, at, f64x2.pmin(f64x2.pmax(moved, get2(lower, at)), get2(upper, at)));
  }
}

/** Moves the path's point by step·direction, within the segments, and with it the basic solution if that `follows`. */
function move(work: Pivoting, step: f64, follows: bool): void {
  for (let k = work.support, end = work.supportEnd; k < end; k += 4) {
    const at = load<usize>(k);
    const change = step * get(work.high, at);
    set(work.here, at, clamp(get(work.here, at) + change, get(work.lower, at), get(work.upper, at)));
    if (follows) set(work.goal, at, get(work.goal, at) + change);
  }
  if (follows) noteDrift(work, step);
}

/** How far a coordinate can go in the direction of `sign`. */
function roomOf(work: Pivoting, at: usize, sign: f64): f64 {
  return abs(get(sign > 0 ? work.upper : work.lower, at) - get(work.here, at));
}

/** The room, and the overshoot that makes a ratio test favour large pivots. */
function thickRoomOf(work: Pivoting, at: usize, sign: f64): f64 {
  const own = work.coordinate(at);
  return roomOf(work, at, sign) + (OVERSHOOT * work.side(own.side).margin) / own.unit;
}

/** Moves toward the basic solution up to the first coordinate that violates its segment, and returns it. */
function advance(work: Pivoting): usize {
  let first = NONE;
  let most: f64 = 0;
  let steepest = NONE;
  let slope: f64 = 0;
  const greedy = work.pivots < work.greedyUntil;
  listViolated(work);
  for (let k = work.support, end = work.supportEnd; k < end; k += 4) {
    const at = load<usize>(k);
    const excess = excessOf(work, at);
    const own = work.coordinate(at);
    if (excess <= own.tolerance + work.side(own.side).drift / own.unit) continue;
    if (greedy && own.side) {
      if (excess * own.unit <= slope) continue;
      slope = excess * own.unit;
      steepest = at;
      continue;
    }
    const ratio = excess / thickRoomOf(work, at, get(work.goal, at) - get(work.here, at));
    if (!(ratio > most)) continue;
    most = ratio;
    first = at;
  }
  if (first == NONE && steepest != NONE) approach(work, work.goal, 0);
  if (first == NONE) return steepest;
  const excess = excessOf(work, first);
  const room = roomOf(work, first, get(work.goal, first) - get(work.here, first));
  const rest = excess / (room + excess);
  // From the nearer end, so that no digits are lost.
  if (room < excess) approach(work, work.here, room / (room + excess));
  else approach(work, work.goal, -rest);
  work.side(0).margin *= rest;
  work.side(1).margin *= rest;
  return first;
}

/** Sets `high` to B⁻¹ times the column of a segment. If `careful`, entries that rounding could explain are zero. */
function findDirection(work: Pivoting, at: usize, segment: Segment, careful: bool): bool {
  const x = work.high;
  const primal = at < work.split;
  if (careful) {
    if (!refine(work, segment, at, false)) return false;
  } else {
    clear(x, <i32>(work.end >> 3));
    set(x, at, primal ? rate(segment, false) : -rate(segment, true));
    if (rate(segment, primal) != 0) addColumn(work, x, rate(segment, primal), at);
    solveBasis(work, x);
  }
  work.side(0).largest = work.side(1).largest = 0;
  work.side(i32(segment.isKink)).largest = unitOf(work, at, segment.isKink);
  listNonzero(work, x);
  for (let next = work.support, end = work.supportEnd; next < end; next += 4) {
    const k = load<usize>(next);
    const size = abs(get(x, k));
    const own = work.coordinate(k);
    const side = work.side(own.side);
    if (careful && size <= INSIGNIFICANT * get(work.noise, k) + 100 * abs(get(work.correction, k))) set(x, k, 0);
    else if (size * own.unit > side.largest) side.largest = size * own.unit;
  }
  if (careful) listNonzero(work, x);
  return true;
}

/** An entry of the direction, as a share of the largest. */
function shareOf(work: Pivoting, at: usize): f64 {
  return (get(work.high, at) * work.coordinate(at).unit) / max(work.side(0).largest, work.side(1).largest);
}

/** The first coordinate other than `entering` to reach an end as the point moves along −sign·direction. */
function findBlocker(work: Pivoting, entering: usize, sign: f64): usize {
  let first = NONE;
  let most: f64 = 0;
  for (let k = work.support, end = work.supportEnd; k < end; k += 4) {
    const at = load<usize>(k);
    const speed = get(work.high, at);
    if (at == entering) continue;
    const ratio = abs(speed) / thickRoomOf(work, at, -sign * speed);
    if (!(ratio > most)) continue;
    most = ratio;
    first = at;
  }
  return first;
}

/** The segment that a coordinate enters in the direction of `sign`. A pinned one is set free on its own. */
function nextSegment(own: Coordinate, sign: f64): Segment {
  return own.pinned ? own.segment : own.segment.neighbour(sign);
}

function entryOf(own: Coordinate, sign: f64): f64 {
  return own.pinned ? own.pin : sign > 0 ? own.segment.neighbour(1).lower : own.segment.neighbour(-1).upper;
}

/** Puts a coordinate `offset` into its next segment. Its entry of the basic solution becomes the excess past the old. */
function enter(work: Pivoting, at: usize, sign: f64, offset: f64): void {
  const own = work.coordinate(at);
  const origin = entryOf(own, sign);
  set(work.goal, at, get(work.goal, at) - get(sign > 0 ? work.upper : work.lower, at));
  own.segment = nextSegment(own, sign);
  own.pinned = own.waived = 0;
  own.tolerance = 0;
  place(work, at, origin, offset);
}

/** Accounts for the rounding of a step along the direction. */
function noteDrift(work: Pivoting, step: f64): void {
  for (let index = 0; index < 2; index++) {
    const side = work.side(index);
    side.drift = max(side.drift, DRIFT * abs(step) * side.largest);
  }
}

function exchange(work: Pivoting, at: usize, other: usize): void {
  noteDrift(work, get(work.goal, at) / get(work.high, at));
  replaceColumn(work, at, other);
}

/**
 * Takes a coordinate past the end of its segment, or off its pin, in the direction of `sign`. No end beyond `reach`
 * counts. A move that is `optional` is given up where its pivot is doubtful.
 */
function cross(work: Pivoting, at: usize, sign: f64, reach: f64, optional: bool): Pause {
  const own = work.coordinate(at);
  const segment = nextSegment(own, sign);
  const length = abs((sign > 0 ? segment.upper : segment.lower) - entryOf(own, sign));
  for (let pass = 0; pass < 2; pass++) {
    const careful = pass == 1;
    if (careful && optional) return Pause.Ray;
    if (!findDirection(work, at, segment, careful)) return Pause.Stale;
    // By monotonicity this pivot is not negative.
    const pivot = shareOf(work, at);
    if (pivot > (careful ? 0 : SMALL_PIVOT)) {
      enter(work, at, sign, 0);
      exchange(work, at, at);
      return Pause.Done;
    }
    if (!careful && abs(pivot) > CANCELLED) continue;
    const blocker = findBlocker(work, at, sign);
    let speed = blocker == NONE ? 0 : -sign * get(work.high, blocker);
    if (speed && roomOf(work, blocker, speed) > reach) speed = 0;
    const step = speed ? roomOf(work, blocker, speed) / abs(speed) : Infinity;
    if (step >= length && length < reach) {
      // It passes the whole segment, and the next has a regular column: a bound flip.
      const before = gainOf(work, at);
      move(work, -sign * length, true);
      enter(work, at, sign, sign * length);
      const excess = get(work.goal, at);
      enter(work, at, sign, 0);
      set(work.goal, at, excess);
      // Where z is known, the column is the same on any segment.
      if (!before && !gainOf(work, at)) return Pause.Done;
      findDirection(work, at, own.segment, false);
      if (!(get(work.high, at) > 0)) return Pause.Stale;
      exchange(work, at, at);
      return Pause.Done;
    }
    if (!careful && !(speed && abs(shareOf(work, blocker)) > SMALL_PIVOT)) continue;
    if (!speed) {
      work.blocked = at;
      writeRay(work, segment, sign);
      work.endless = i32(blocker == NONE && length == Infinity);
      return Pause.Ray;
    }
    move(work, -sign * step, false);
    enter(work, at, sign, sign * step);
    enter(work, blocker, speed, 0);
    exchange(work, blocker, blocker);
    findDirection(work, blocker, work.coordinate(blocker).segment, false);
    if (!(abs(get(work.high, at)) > 0)) return Pause.Stale;
    exchange(work, at, blocker);
    break;
  }
  return Pause.Done;
}

/** Frees a pinned coordinate, which takes the point to a lower face. Where the face has a whole line, it goes to 0. */
function push(work: Pivoting, at: usize): Pause {
  const own = work.coordinate(at);
  const sign: f64 = nearestEnd(own.segment, own.pin) > own.pin ? 1 : -1;
  // No one is promised a vertex of the multipliers.
  const optional = at >= work.split;
  let pause = cross(work, at, sign, MARKER, optional);
  if (pause == Pause.Ray) pause = cross(work, at, -sign, MARKER, optional);
  if (pause != Pause.Ray) return pause;
  move(work, own.pin, true);
  own.pin = 0;
  return Pause.Done;
}

/** Takes a coordinate that violates its segment on to the next. */
function passEnd(work: Pivoting, at: usize): Pause {
  // A slope leads to a bound that stands for none only once it has passed the test for a ray: rounding must not.
  const own = work.coordinate(at);
  const reach = own.side && !own.waived ? MARKER : Infinity;
  return cross(work, at, get(work.goal, at) > get(work.upper, at) ? 1 : -1, reach, false);
}

/** The coordinate at which a ray is `expected`, if it does violate its segment, and otherwise the path's next. */
function nextViolation(work: Pivoting): usize {
  const at = work.blocked;
  const expected = work.expected && excessOf(work, at) > work.coordinate(at).tolerance;
  work.expected = 0;
  return expected ? at : advance(work);
}

/** Follows the path until the basic solution, as updated, violates nothing. `patience` is the cost of a new factor. */
export function followPath(work: Pivoting, patience: f64): Pause {
  while (true) {
    if (work.spent > work.limit) return Pause.Limit;
    if (work.overhead > patience + (ROUND_COST / 8) * work.end) return Pause.Stale;
    if (work.updatesEnd + 2 * offsetof<Eta>() > work.etasEnd) return Pause.Stale;
    if (!work.has(2 * roomFor(<i32>(work.end >> 3)))) return Pause.Room;
    work.spent += 300 + (work.end >> 3);
    const at = nextViolation(work);
    let pause = Pause.Done;
    if (at != NONE) pause = passEnd(work, at);
    else {
      while (work.pushed < work.pushEnd && !work.coordinate(work.pushed).pinned) work.pushed += 8;
      if (work.pushed >= work.pushEnd) return pause;
      pause = push(work, work.pushed);
      work.pushed += 8;
    }
    work.pivots++;
    if (pause == Pause.Ray) work.coordinate(at).waived = 1;
    if (pause != Pause.Done) return pause;
  }
}
