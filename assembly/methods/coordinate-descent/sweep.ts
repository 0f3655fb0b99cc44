// Sweeps: the model is minimised along each variable of the working set in turn, in a new random order each time.
import { get, set } from '../../base/simd';
import { Segment } from '../../problem/segment';
import { diagonalOfModel, follow, modelSlope } from './columns';
import { CoordinateDescent } from './record';

/** The slope of g at x, on a segment that is no kink. */
export function slopeOn(segment: Segment, x: f64): f64 {
  return segment.level + segment.curvature * (x - segment.centre);
}

/** Puts a variable at the point of its domain that is nearest x, and on a kink if there is one there. */
export function locate(work: CoordinateDescent, at: usize, x: f64): void {
  let segment = work.segment(at);
  while (segment.lower > -Infinity) segment = segment.neighbour(-1);
  while (segment.upper < Infinity && (segment.isKink ? x > segment.level : x >= segment.upper))
    segment = segment.neighbour(1);
  work.setSegment(at, segment);
  set(work.trial, at, segment.isKink ? segment.level : x);
}

/** Minimises ½h(y − x)² + slope·(y − x) + g(y), by walking along the graph. Returns the gain, or a bound on it. */
function minimiseAlong(work: CoordinateDescent, at: usize): f64 {
  const slope = modelSlope(work, at);
  let segment = work.segment(at);
  if (segment.isKink && -slope >= segment.lower && -slope <= segment.upper) return 0;
  const h = diagonalOfModel(work, at);
  const x = get(work.trial, at);
  let y: f64;
  for (let sign: f64 = 0; ; segment = segment.neighbour(sign)) {
    // The parameter at which the graph meets the line of the smooth part.
    const rest = segment.isKink ? 0 : slope + slopeOn(segment, x);
    const p = segment.isKink ? -slope - h * (segment.level - x) : rest ? x - rest / (h + segment.curvature) : x;
    const side: f64 = p > segment.upper ? 1 : p < segment.lower ? -1 : 0;
    y = segment.isKink ? segment.level : max(segment.lower, min(segment.upper, p));
    if (!side || side == -sign) break;
    sign = side;
  }
  if (!isFinite(y)) return 0;
  work.setSegment(at, segment);
  if (y == x) return 0;
  set(work.trial, at, y);
  follow(work, at, y - x);
  return 0.5 * h * (y - x) * (y - x);
}

export function sweep(work: CoordinateDescent): void {
  const before = work.spent;
  let gain: f64 = 0;
  for (let k = work.working, end = work.workingEnd; k < end; k += 4) {
    work.seed = work.seed * 1664525 + 1013904223;
    const other = k + 4 * <usize>((<u64>work.seed * <u64>((end - k) >> 2)) >> 32);
    const at = load<usize>(other);
    store<usize>(other, load<usize>(k));
    store<usize>(k, at);
    gain += minimiseAlong(work, at);
  }
  work.spent += 100 + 5 * (work.workingEnd - work.working);
  work.credit += work.spent - before;
  work.gain += work.lastGain = gain;
  work.sweeps++;
  work.whole = 0;
}
