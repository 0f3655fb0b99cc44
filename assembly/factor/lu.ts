// LU with row exchanges of a square matrix, stored by rows, whose symmetric part is positive definite.
// Candidates for a pivot are compared as if the matrix were scaled to a unit diagonal, so scaling changes no choice.
import { bytes, get, int, set, setInt } from '../base/simd';
import { combine, dot } from '../base/vector';
import { Elimination, Panel } from './panel';
import { LOST } from './pivot';

function swap(a: usize, b: usize, count: i32): void {
  for (let at: usize = 0; at < bytes(count); at += 8) {
    const kept = get(a, at);
    set(a, at, get(b, at));
    set(b, at, kept);
  }
}

function eliminateColumn(work: Elimination, panel: Panel, square: usize, k: i32): void {
  const size = panel.width;
  const stride = bytes(size);
  const corner = square + (stride + 8) * k;
  // Its entries move with the rows.
  const scales = work.scratch;
  let best = k;
  let most: f64 = 0;
  for (let i = k, at = corner; i < size; i++, at += stride) {
    const candidate = abs(load<f64>(at)) / get(scales, bytes(i));
    if (candidate <= most) continue;
    most = candidate;
    best = i;
  }
  setInt(panel.pivots, k, best);
  swap(square + stride * k, square + stride * best, size);
  swap(scales + bytes(k), scales + bytes(best), 1);
  const least = LOST * sqrt(get(work.magnitudes, bytes(k)));
  if (!(most > least)) {
    store<f64>(corner, least * get(scales, bytes(k)));
    work.repaired++;
  }
  const inverse = 1 / load<f64>(corner);
  store<f64>(corner, inverse);
  for (let i = k + 1, at = corner + stride; i < size; i++, at += stride) {
    const factor = load<f64>(at) * inverse;
    store<f64>(at, factor);
    if (factor != 0) combine(at + 8, at + 8, -factor, corner + 8, size - k - 1);
  }
}

/** Writes the symmetric matrix in `panel`, plus the off-diagonal part of `hessian`, to `square`. */
export function startLu(work: Elimination, panel: Panel, hessian: usize, square: usize): void {
  const size = panel.width;
  for (let i = 0, at: usize = 0; i < size; i++) {
    set(work.scratch, bytes(i), sqrt(get(work.magnitudes, bytes(i))));
    for (let j = 0; j < size; j++, at += 8) {
      set(square, at, get(work.diagonal(bytes(min(i, j))), bytes(abs(i - j))) + (i == j ? 0 : get(hessian, at)));
    }
  }
}

/** The panel's pivots get the exchanges. Returns false if the budget ran out first. */
export function factorLu(work: Elimination, panel: Panel, square: usize): bool {
  for (; work.column < panel.width; work.column++) {
    if (work.budget < 0) return false;
    eliminateColumn(work, panel, square, work.column);
    const left = <f64>(panel.width - work.column);
    work.budget -= 3 * left * left;
  }
  return true;
}

export function solveLu(panel: Panel, square: usize, x: usize): void {
  const size = panel.width;
  for (let k = 0; k < size; k++) {
    swap(x + bytes(k), x + bytes(int(panel.pivots, k)), 1);
    set(x, bytes(k), get(x, bytes(k)) - dot(square + bytes(size) * k, x, k));
  }
  for (let k = size - 1; k >= 0; k--) {
    const corner = square + bytes(size + 1) * k;
    set(x, bytes(k), (get(x, bytes(k)) - dot(corner + 8, x + bytes(k + 1), size - k - 1)) * load<f64>(corner));
  }
}
