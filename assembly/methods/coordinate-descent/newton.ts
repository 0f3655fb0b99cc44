// Newton steps on the free variables, as in Lawson and Hanson's method: toward the model's minimum on the present
// segments, up to the first breakpoint, and on from there without the variable that has reached it.
import { bytes, get, set } from '../../base/simd';
import { dot, scale } from '../../base/vector';
import { follow, modelSlope } from './columns';
import { remove, solveBackward, solveForward } from './factor';
import { CoordinateDescent } from './record';
import { slopeOn } from './sweep';

/** Sets the gradient on the factor's variables. `first` keeps their values until the model has followed their moves. */
export function startDescending(work: CoordinateDescent): void {
  for (let k = 0; k < work.count; k++) {
    const at = work.listed(k);
    const x = get(work.trial, at);
    const slope = work.whole ? get(work.slopes, at) : modelSlope(work, at);
    set(work.reduced, bytes(k), slope + slopeOn(work.segment(at), x));
    set(work.first, at, x);
  }
  work.credit = work.lastGain = 0;
}

/** Takes one step, and returns whether it was the last. */
export function descend(work: CoordinateDescent): bool {
  const count = work.count;
  const direction = work.direction;
  scale(direction, -1, work.reduced, count);
  solveForward(work, direction, count);
  const decrement = dot(direction, direction, count);
  solveBackward(work, direction);
  let length: f64 = isFinite(decrement) ? 1 : 0;
  let blocker = -1;
  for (let k = 0; k < count; k++) {
    const speed = get(direction, bytes(k));
    const segment = work.segment(work.listed(k));
    const room = ((speed > 0 ? segment.upper : segment.lower) - get(work.trial, work.listed(k))) / speed;
    if (!speed || !(room < length)) continue;
    length = room;
    blocker = k;
  }
  for (let k = 0; k < count && length; k++) {
    const at = work.listed(k);
    const segment = work.segment(at);
    set(
      work.trial,
      at,
      max(segment.lower, min(segment.upper, get(work.trial, at) + length * get(direction, bytes(k)))),
    );
  }
  const gain = length ? 0.5 * length * decrement : 0;
  work.gain += gain;
  work.lastGain += gain;
  work.spent += 10 * count;
  if (blocker < 0) {
    for (let k = 0; k < count; k++) catchUp(work, work.listed(k));
    return true;
  }
  const at = work.listed(blocker);
  const sign = get(direction, bytes(blocker));
  const segment = work.segment(at);
  set(work.trial, at, sign > 0 ? segment.upper : segment.lower);
  work.setSegment(at, segment.neighbour(sign));
  catchUp(work, at);
  scale(work.reduced, 1 - length, work.reduced, count);
  remove(work, blocker);
  work.whole = 0;
  return false;
}

function catchUp(work: CoordinateDescent, at: usize): void {
  follow(work, at, get(work.trial, at) - get(work.first, at));
}
