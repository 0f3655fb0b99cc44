// Eigenvectors and left singular vectors, at a cost in proportion to their number. They are products of rotations
// and reflections, so they are orthogonal however close the values lie.
// Eight vectors at a time are interleaved in a strip, which stays in the first-level cache. A row of it is 64 bytes.
import { add, bytes, get, get2, mul, set, set2, splat, sub } from '../../base/simd';
import { clear } from '../../base/vector';
import { diagonalise } from './diagonalise';
import { Spectrum } from './spectrum';

/** Rotates a pair of lanes of two rows: `upper` is stored at `at`, and the row below is returned. */
function turn(at: usize, upper: v128, c: v128, s: v128): v128 {
  const lower = get2(at, 64);
  set2(at, 0, add(mul(c, upper), mul(s, lower)));
  return sub(mul(c, lower), mul(s, upper));
}

/** Applies the rotations in [start, end) of the tape, last first, to consecutive rows from `row` on. */
function rotateStrip(row: usize, start: usize, end: usize): void {
  let p = get2(row, 0);
  let q = get2(row, 16);
  let r = get2(row, 32);
  let t = get2(row, 48);
  for (; end > start; row += 64) {
    end -= 16;
    const c = v128.load64_splat(end);
    const s = v128.load64_splat(end, 8);
    p = turn(row, p, c, s);
    q = turn(row + 16, q, c, s);
    r = turn(row + 32, r, c, s);
    t = turn(row + 48, t, c, s);
  }
  set2(row, 0, p);
  set2(row, 16, q);
  set2(row, 32, r);
  set2(row, 48, t);
}

/** strip ← (I − uuᵀ) strip, where u ends at `end`. */
function reflectStrip(strip: usize, u: usize, end: usize): void {
  let p = splat(0);
  let q = p;
  let r = p;
  let t = p;
  for (let at = u, row = strip; at < end; at += 8, row += 64) {
    const entry = v128.load64_splat(at);
    p = add(p, mul(entry, get2(row, 0)));
    q = add(q, mul(entry, get2(row, 16)));
    r = add(r, mul(entry, get2(row, 32)));
    t = add(t, mul(entry, get2(row, 48)));
  }
  for (let at = u, row = strip; at < end; at += 8, row += 64) {
    const entry = v128.load64_splat(at);
    set2(row, 0, sub(get2(row, 0), mul(entry, p)));
    set2(row, 16, sub(get2(row, 16), mul(entry, q)));
    set2(row, 32, sub(get2(row, 32), mul(entry, r)));
    set2(row, 48, sub(get2(row, 48), mul(entry, t)));
  }
}

/** Takes up to eight vectors back through the tape, and after its first lap through the reflections. */
function transformStrip(work: Spectrum, vectors: usize, count: i32): void {
  const rows = work.rows;
  const strip = work.array(2);
  let reach: usize = 0;
  clear(strip, 8 * rows);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < count; k++) {
      const entry = get(vectors, bytes(k * rows + i));
      set(strip, bytes(8 * i + k), entry);
      if (entry != 0) reach = bytes(i);
    }
  }
  for (let end = work.head; end > work.tape();) {
    end -= 16;
    const first = load<usize>(end);
    const start = end - 2 * (load<usize>(end, 8) - first);
    // The sweeps that came after a value had converged meet only zeros.
    if (first <= reach) rotateStrip(strip + 8 * first, start, end);
    end = start;
  }
  for (let i = 2; i < rows && !work.laps; i++) reflectStrip(strip, work.reflection(i), work.reflection(i) + bytes(i));
  for (let k = 0; k < count; k++) {
    for (let i = 0; i < rows; i++) set(vectors, bytes(k * rows + i), get(strip, bytes(8 * i + k)));
  }
}

/**
 * Once after `decompose`: writes the vector of each value whose entry of `wanted` is not zero to the next row of
 * `out`, and returns their number. Without `wanted`, all are.
 */
export function formVectors(out: usize, wanted: usize, space: usize): i32 {
  const work = changetype<Spectrum>(space);
  const rows = work.rows;
  let count = 0;
  for (let i = 0; i < rows; i++) {
    if (wanted && get(wanted, bytes(i)) == 0) continue;
    const vector = out + bytes(rows * count++);
    clear(vector, rows);
    set(vector, bytes(i), 1);
  }
  while (true) {
    for (let k = 0; k < count; k += 8) transformStrip(work, out + bytes(k * rows), min(8, count - k));
    if (!work.laps) return count;
    diagonalise(work, work.laps - 1);
  }
}
