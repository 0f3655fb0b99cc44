// What the method asks of a cone. A kernel is one function
//   (task: ConeTask, cone: Cone, engine: Interior, vector: usize, t: f64) => f64
// Each cone calls one of s and z its inner variable w and the other its outer variable o, and has a scaling B with
// B o = w. Linearised complementarity then reads dw = −d − B do. An eliminated cone has w = z, and any other w = s.
import { bytes, get, set } from '../../../base/simd';
import { combine } from '../../../base/vector';
import { Interior } from '../record';
import { BISECTIONS } from '../tuning';

export const enum ConeTask {
  /**
   * Computes B at the point, and writes it to the factor. Returns 0 outside the cone; otherwise the point's least
   * complementary product, where the cone has to be kept near the central path, or +∞.
   */
  Scale,
  /** In `vector`: dw −= B do. */
  Apply,
  /** In `vector`: dw ← −d for the corrector, which aims at the product t, from the affine `direction`. */
  Correct,
  /** Return the longest step along `vector`, up to t, that keeps s or z in its cone. */
  PrimalReach,
  DualReach,
}

@unmanaged
export class Cone {
  code: u32;
  size: i32;
  /** Its first row, and the byte offsets of w and o in a point. */
  row: i32;
  inner: usize;
  outer: usize;
  /** Its scaling. */
  data: usize;
  /** Its entries in the factor, and the sign that they take. */
  entries: usize;
  sign: f64;
  /** A power cone's exponent, 1 for a rotated cone, or the side of a matrix. */
  parameter: f64;
  /** For a semidefinite cone: see schur.ts. For a second-order cone: not 0 if the factor takes it in sparse form. */
  pattern: usize;
}

export const CONE_BYTES: usize = (offsetof<Cone>() + 7) & ~7;

/** Runs a task on every cone. Each is handed the least result so far if the task is a reach; returns the least. */
export function forCones(task: ConeTask, engine: Interior, vector: usize, t: f64): f64 {
  let least: f64 = Infinity;
  for (let at = engine.cones, end = engine.conesEnd; at < end; at += CONE_BYTES) {
    const cone = changetype<Cone>(at);
    const result = call_indirect<f64>(cone.code, task, cone, engine, vector, t);
    if (!(result >= least)) least = result > 0 ? result : 0;
    if (task >= ConeTask.PrimalReach) t = least;
  }
  return least;
}

/** The byte offset in a point of the cone's s or z, whichever a reach is about. */
export function sideOf(task: ConeTask, cone: Cone, engine: Interior): usize {
  return (task == ConeTask.PrimalReach ? engine.s : engine.z) + bytes(cone.row);
}

/** Writes entry (i, j) of B to the factor, as the cone's entry number `index`. */
export function putEntry(cone: Cone, engine: Interior, index: i32, i: i32, j: i32, value: f64): void {
  const gains = engine.gains + bytes(cone.row);
  set(cone.entries, bytes(index), cone.sign * get(gains, bytes(i)) * get(gains, bytes(j)) * value);
}

/** A reach, for a cone that can only tell whether the vector in `work` is `inside`. */
export function bisect(
  task: ConeTask,
  cone: Cone,
  engine: Interior,
  vector: usize,
  limit: f64,
  inside: (task: ConeTask, cone: Cone, u: usize) => bool,
): f64 {
  const side = sideOf(task, cone, engine);
  let low: f64 = 0;
  let high = limit;
  for (let step = limit, left = BISECTIONS; left >= 0 && low < limit && step > 1e-12 * limit; step = (low + high) / 2) {
    combine(engine.work, engine.point + side, step, vector + side, cone.size);
    if (inside(task, cone, engine.work)) low = step;
    else high = step;
    if (low > 0) left--;
  }
  return low;
}
