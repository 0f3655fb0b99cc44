// The implicit QL iteration on a tridiagonal matrix, and Golub and Kahan's on a bidiagonal one. A sweep chases a
// bulge from the last row of a block to its first, where a value then converges. `d` is the diagonal, and entry i of
// `e` lies between rows i and i + 1. Rows are given as byte offsets.
import { bytes, get, set } from '../../base/simd';
import { copy } from '../../base/vector';
import { peak } from '../common';
import { Spectrum } from './spectrum';

/** Two or three sweeps find a value. This many end the search, whatever happens. */
const MOST_SWEEPS = 100;

/** Writes the cosine and sine that turn (x, y) into (r, 0) to `tape`, and returns r. */
function rotation(tape: usize, x: f64, y: f64): f64 {
  const r = sqrt(x * x + y * y);
  if (r > 1e-140) {
    set(tape, 0, x / r);
    set(tape, 8, y / r);
    return r;
  }
  set(tape, 0, 1);
  set(tape, 8, 0);
  return x;
}

function sweepTridiagonal(d: usize, e: usize, first: usize, last: usize, tape: usize): void {
  // Wilkinson's shift: the eigenvalue of the leading 2 × 2 block that is nearer its first entry.
  const slope = (get(d, first + 8) - get(d, first)) / (2 * get(e, first));
  let g = get(d, last) - get(d, first) + get(e, first) / (slope + copysign(sqrt(slope * slope + 1), slope));
  let c: f64 = 1;
  let s: f64 = 1;
  let moved: f64 = 0;
  for (let at = last; at > first; at -= 8, tape += 16) {
    const beside = get(e, at - 8);
    const b = c * beside;
    set(e, at, rotation(tape, g, s * beside));
    c = get(tape, 0);
    s = get(tape, 8);
    const below = get(d, at) - moved;
    const r = (get(d, at - 8) - below) * s + 2 * b * c;
    moved = s * r;
    set(d, at, below + moved);
    g = c * r - b;
  }
  set(d, first, get(d, first) - moved);
  set(e, first, g);
}

function sweepBidiagonal(d: usize, e: usize, first: usize, last: usize, tape: usize): void {
  // The shift is the smaller singular value of the leading block [p q; 0 r].
  const p = abs(get(d, first));
  const q = get(e, first);
  const r = abs(get(d, first + 8));
  const shift = (2 * p * r) / (sqrt((p + r) * (p + r) + q * q) + sqrt((p - r) * (p - r) + q * q));
  let diagonal = get(d, last);
  let f = (diagonal - shift) * (1 + shift / diagonal);
  let c: f64 = 1;
  let s: f64 = 1;
  for (let at = last; at > first; at -= 8, tape += 16) {
    // A rotation of rows, which is recorded, then one of columns, which the next item overwrites.
    const beside = c * get(e, at - 8);
    set(e, at, rotation(tape, f, s * get(e, at - 8)));
    c = get(tape, 0);
    s = get(tape, 8);
    const upper = c * beside - s * diagonal;
    const above = c * get(d, at - 8);
    set(d, at, rotation(tape + 16, c * diagonal + s * beside, s * get(d, at - 8)));
    c = get(tape, 16);
    s = get(tape, 24);
    f = c * upper + s * above;
    diagonal = c * above - s * upper;
  }
  set(d, first, diagonal);
  set(e, first, f);
}

/**
 * Leaves the values of T in array 2, and the latest rotations on the tape. It stops early when the tape is full in
 * lap `lastLap`: rotations that were overwritten are had again by repeating the iteration up to there.
 */
export function diagonalise(work: Spectrum, lastLap: i32): void {
  const d = work.array(2);
  const e = work.array(3);
  copy(d, work.array(0), 2 * work.cols + 2);
  const negligible = (f64.EPSILON / 2) * max(peak(d, work.rows), peak(e, work.rows));
  work.head = work.tape();
  work.laps = 0;
  for (let first: usize = 0, sweeps = 0; first < bytes(work.rows);) {
    let last = first;
    while (abs(get(e, last)) > negligible) last += 8;
    if (last == first || ++sweeps > MOST_SWEEPS) {
      first += 8;
      sweeps = 0;
      continue;
    }
    const length = (last - first) << 1;
    if (work.head + length + 16 > work.tapeEnd()) {
      if (work.laps == lastLap) return;
      work.laps++;
      work.head = work.tape();
    }
    if (work.symmetric) sweepTridiagonal(d, e, first, last, work.head);
    else {
      // A zero on the diagonal would stop the bulge.
      for (let at = first; at <= last; at += 8) if (abs(get(d, at)) < negligible / 4) set(d, at, negligible / 4);
      sweepBidiagonal(d, e, first, last, work.head);
    }
    set(e, last, 0);
    work.head += length + 16;
    store<usize>(work.head - 16, first);
    store<usize>(work.head - 8, last);
  }
}
