// Solves with the basis, and changes of its columns in product form.
import { bytes, get, set } from '../base/simd';
import { clear, scale, times } from '../base/vector';
import { addFour } from '../linear/dense';
import { Line } from '../linear/line';
import { applyEtas, applyLine, collect, pack } from './lines';
import { Eta, Pivoting } from './record';
import { DENSE_COUNT } from './tuning';

/** x −= (the factor's columns in full)·local. Long dense lines of one matrix go four to a pass, which is twice as fast. */
function subtractColumns(work: Pivoting, x: usize): void {
  let a = changetype<Line>(0);
  let b = a;
  let c = a;
  let wa: f64 = 0;
  let wb: f64 = 0;
  let wc: f64 = 0;
  let waiting = 0;
  for (let k: usize = 0, end = bytes(work.slotCount); k < end; k += 8) {
    const unknown = get(work.local, load<usize>(work.places + k, 4));
    if (unknown == 0) continue;
    const slot = work.slot(k);
    const weight = -slot.gain * unknown;
    for (let line = work.coordinate(slot.at).lines; line; line = line.next) {
      if (line.indices || line.count < DENSE_COUNT) applyLine(work, x, weight, line);
      else if (waiting == 3 && line.first == a.first && line.count == a.count) {
        addFour(x + a.first, bytes(a.count), false, a.values, b.values, c.values, line.values, wa, wb, wc, weight);
        work.spent += 0.8 * a.count;
        waiting = 0;
      } else {
        if (waiting && (line.first != a.first || line.count != a.count)) {
          addWaiting(work, x, waiting, a, b, c, wa, wb, wc);
          waiting = 0;
        }
        c = b;
        b = a;
        a = line;
        wc = wb;
        wb = wa;
        wa = weight;
        waiting++;
      }
    }
  }
  addWaiting(work, x, waiting, a, b, c, wa, wb, wc);
}

function addWaiting(work: Pivoting, x: usize, count: i32, a: Line, b: Line, c: Line, wa: f64, wb: f64, wc: f64): void {
  if (count > 0) applyLine(work, x, wa, a);
  if (count > 1) applyLine(work, x, wb, b);
  if (count > 2) applyLine(work, x, wc, c);
}

/** x ← B⁻¹ x. Outside the factor the basis is the identity, with a minus sign in dual rows. */
export function solveBasis(work: Pivoting, x: usize): void {
  const local = work.local;
  const end = bytes(work.slotCount);
  const places = work.places;
  for (let k: usize = 0; k < end; k += 8) set(local, k, get(x, load<usize>(places + k)));
  applyEtas(work, work.forward, work.forwardEnd, local);
  times(local, local, work.inverses, work.slotCount);
  applyEtas(work, work.backward, work.updates, local);
  subtractColumns(work, x);
  scale(x + work.split, -1, x + work.split, <i32>((work.end - work.split) >> 3));
  for (let k: usize = 0; k < end; k += 8) set(x, load<usize>(places + k), get(local, load<usize>(places + k, 4)));
  clear(local, work.slotCount);
  const before = (work.spent += (end >> 1) + (work.end >> 5));
  applyEtas(work, work.updates, work.updatesEnd, x);
  work.overhead += work.spent - before;
}

/**
 * Replaces column `at` by the one whose solve is the direction, and updates the basic solution. The unknowns of `at`
 * and `other` then change places.
 */
export function replaceColumn(work: Pivoting, at: usize, other: usize): void {
  const direction = work.high;
  for (let k = work.support, end = work.supportEnd; k < end; k += 4)
    collect(work, load<usize>(k), get(direction, load<usize>(k)));
  const eta = work.updatesEnd;
  pack(work, eta, at, 1 / get(direction, at));
  changetype<Eta>(eta).other = other;
  applyEtas(work, eta, (work.updatesEnd += offsetof<Eta>()), work.goal);
}
