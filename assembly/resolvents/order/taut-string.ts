// The resolvent of variation.ts in linear time. Against the running sum of the masses, that of mass·x is the shortest
// path that stays within the weights of that of mass·u. From the last point known to lie on it, the shortest paths to
// the two edges of this tube are chains of straight stretches: convex to the upper edge, and concave to the lower. Where the two
// cross, the first stretch of one is final.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';

/** Coordinates up to the offset `last`, on which x would be `level`. */
@unmanaged
class Stretch {
  mass: f64;
  moment: f64;
  level: f64;
  last: usize;
}

const STRETCH: usize = 32;

function stretch(at: usize): Stretch {
  return changetype<Stretch>(at);
}

/** The bound on z after the coordinate at `at`, times the first step. */
function boundAt(op: Kernel, steps: usize, at: usize): f64 {
  return at + 8 < bytes(op.size) ? min(get(steps, 0) * op.each(0).get(at), 1e300) : 0;
}

/** Fills `out` from the offset `start` on, before which z is `incoming`. Its slot has a `Stretch` for each coordinate and side. */
export function tautString(op: Kernel, out: usize, u: usize, steps: usize, start: usize, incoming: f64): void {
  const unit = get(steps, 0);
  const end = bytes(op.size);
  // One chain lies from `first` up to `top`. The two change places, and `side` its sign, after each half round.
  let first = op.pointer(1);
  let top = first;
  let otherFirst = first + STRETCH * op.size;
  let otherTop = otherFirst;
  let side: f64 = 1;
  for (let half = start << 1; half < end << 1; half += 8) {
    const at = (half >> 4) << 3;
    const bound = side * boundAt(op, steps, at);
    let mass = unit / get(steps, at);
    let moment = mass * get(u, at);
    let level: f64 = 0;
    for (; top > first; top -= STRETCH) {
      const before = stretch(top - STRETCH);
      level = (moment + (bound - side * boundAt(op, steps, before.last))) / mass;
      if (side * level > side * before.level) break;
      mass += before.mass;
      moment += before.moment;
    }
    for (let summed = mass; top == first; otherFirst += STRETCH) {
      level = (moment + (incoming + bound)) / mass;
      const crossed = stretch(otherFirst);
      if (otherFirst == otherTop || crossed.last == at || !(side * level < side * crossed.level)) break;
      for (; start <= crossed.last; start += 8) set(out, start, crossed.level);
      incoming = side * boundAt(op, steps, crossed.last);
      mass -= crossed.mass;
      moment -= crossed.moment;
      if (mass > 0.01 * summed) continue;
      // Little is left of the sums, so they are taken afresh.
      mass = moment = 0;
      for (let k = start; k <= at; k += 8) {
        mass += unit / get(steps, k);
        moment += (unit / get(steps, k)) * get(u, k);
      }
      summed = mass;
    }
    const added = stretch(top);
    added.mass = mass;
    added.moment = moment;
    added.level = level;
    added.last = at;
    const from = first;
    first = otherFirst;
    otherFirst = from;
    top = otherTop;
    otherTop = changetype<usize>(added) + STRETCH;
    side = -side;
  }
  // The tube closes at the end, where the chains are the same path.
  for (; otherFirst < otherTop; otherFirst += STRETCH)
    for (; start <= stretch(otherFirst).last; start += 8) set(out, start, stretch(otherFirst).level);
}
