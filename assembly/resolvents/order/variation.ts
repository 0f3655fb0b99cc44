// f(u) = Σ weightₖ·|uₖ₊₁ − uₖ|. Slots: weight (each difference), scratch for `tautString`.
//
// Condat's direct method, with a mass 1/step on each coordinate. x is the resolvent when the running sum
// zₖ = Σ mass·(u − x) stays within ±weightₖ, is +weightₖ where x falls and −weightₖ where it rises, and ends at 0.
// A constant run is extended while some level between `low` and `high` keeps z within bounds. When none does, the
// run ends at the last place where the failing level had z on its bound. That looks ahead and goes back, which on a
// smooth ramp takes quadratic time, so a signal that is scanned too often is finished as a taut string.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { Task } from '../operator';
import { tautString } from './taut-string';

/** A taut string costs about this many scans. */
const SCANS = 4;

function resolveVariation(op: Kernel, out: usize, u: usize, steps: usize, end: usize): void {
  const weight = op.each(0);
  let allowed = <i64>SCANS * op.size;
  // Masses and weights are both multiplied by this, which keeps them in range.
  const unit = get(steps, 0);
  let incoming: f64 = 0;
  for (let start: usize = 0; start < end;) {
    if (allowed < 0) return tautString(op, out, u, steps, start, incoming);
    let mass: f64 = 0;
    let moment: f64 = 0;
    let low: f64 = 0;
    let high: f64 = 0;
    let zLow: f64 = 0;
    let zHigh: f64 = 0;
    let lowEnd = start;
    let highEnd = start;
    let rises = false;
    for (let at = start; at < end; at += 8) {
      const here = unit / get(steps, at);
      const x = get(u, at);
      const bound = at + 8 < end ? min(unit * weight.get(at), 1e300) : 0;
      const first = at == start;
      allowed--;
      mass += here;
      moment += here * x;
      zLow += here * (x - low);
      zHigh += here * (x - high);
      if (!first && (zLow < -bound || zHigh > bound)) {
        rises = zHigh > bound;
        break;
      }
      if (first || zLow >= bound) {
        low = (moment + (incoming - bound)) / mass;
        zLow = bound;
        lowEnd = at;
      }
      if (first || zHigh <= -bound) {
        high = (moment + (incoming + bound)) / mass;
        zHigh = -bound;
        highEnd = at;
      }
    }
    const last = rises ? highEnd : lowEnd;
    for (; start <= last; start += 8) set(out, start, rises ? high : low);
    if (start < end) incoming = (rises ? -1 : 1) * min(unit * weight.get(last), 1e300);
  }
}

export function variation(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  const weight = op.each(0);
  const end = bytes(op.size);
  let result: f64 = 0;
  if (task == Task.Resolve) resolveVariation(op, out, u, steps, end);
  else if (task == Task.Value) {
    for (let at: usize = 0; at + 8 < end; at += 8) result += weight.get(at) * abs(get(u, at + 8) - get(u, at));
  }
  return result;
}
