// LU with row exchanges of a square matrix, stored by rows, whose symmetric part is positive definite.
// Candidates for a pivot are compared as if the matrix were scaled to a unit diagonal, so scaling changes no choice.
import { bytes, get, int, set, setInt } from '../base/simd';
import { combine, dot } from '../base/vector';
import { addFour } from '../linear/dense';
import { Elimination, Panel } from './panel';
import { LOST } from './pivot';

function swap(a: usize, b: usize, count: i32): void {
  for (let at: usize = 0; at < bytes(count); at += 8) {
    const kept = get(a, at);
    set(a, at, get(b, at));
    set(b, at, kept);
  }
}

/** Columns are eliminated this many at a time, so that the rows below them are updated in one pass. */
const BLOCK = 4;

/** Eliminates column k, of the block from `first` up to `end`. Right of that block it updates only the pivot's row. */
function eliminateColumn(work: Elimination, panel: Panel, square: usize, k: i32, first: i32, end: i32): void {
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
    if (factor != 0) combine(at + 8, at + 8, -factor, corner + 8, end - k - 1);
  }
  const row = square + stride * k;
  for (let j = first; j < k; j++)
    combine(row + bytes(end), row + bytes(end), -get(row, bytes(j)), square + stride * j + bytes(end), size - end);
}

/** Subtracts the block of pivot rows from `first` on from all the rows below it. */
function updateRest(square: usize, size: i32, first: i32): void {
  const stride = bytes(size);
  const pivots = square + stride * first + bytes(first + BLOCK);
  for (let i = first + BLOCK; i < size; i++) {
    const row = square + stride * i + bytes(first);
    const a = -get(row, 0);
    const b = -get(row, 8);
    const c = -get(row, 16);
    const d = -get(row, 24);
    if (a == 0 && b == 0 && c == 0 && d == 0) continue;
    const length = bytes(size - first - BLOCK);
    addFour(row + 32, length, false, pivots, pivots + stride, pivots + 2 * stride, pivots + 3 * stride, a, b, c, d);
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
  for (; work.column < panel.width; work.column += BLOCK) {
    if (work.budget < 0) return false;
    const first = work.column;
    const end = min(first + BLOCK, panel.width);
    for (let k = first; k < end; k++) eliminateColumn(work, panel, square, k, first, end);
    updateRest(square, panel.width, first);
    const left = <f64>(panel.width - first);
    work.budget -= BLOCK * left * left;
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
