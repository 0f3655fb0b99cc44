// The dense factor R, by Cholesky's method or Householder's, and solves with it.
import { DEPTH, tiles } from '../../resolvents/matrix/tiles';
import { bytes, get, get2, int, set, set2, setInt } from '../../base/simd';
import { clear, combine, copy, dot, scale } from '../../base/vector';
import { Newton } from './record';
import { LEAST_PIVOT } from './tuning';

/** Adds sign·BᵀB to the upper triangle of R from row `first` on. B is `count` rows of n, at most DEPTH. */
export function addGram(work: Newton, sign: f64, rows: usize, count: i32, first: i32): void {
  const n = work.n;
  const packed = work.packed;
  const end = packed + bytes(4 * count);
  for (let j = first; j < n && count; j += 4) {
    for (let at = packed, from = rows + bytes(j); at < end; at += 32, from += bytes(n)) {
      set2(at, 0, get2(from, 0));
      set2(at, 16, get2(from, 16));
    }
    const span = bytes((n - j + 3) & ~3);
    tiles(end, span, rows + bytes(j), bytes(n), 0, packed, end);
    for (let k = j, column = end; k < min(j + 4, n); k++, column += span + 8) {
      const diagonal = work.triangle + bytes(k) * (n + 1);
      combine(diagonal, diagonal, sign, column, n - k);
    }
  }
}

/** Cholesky's method on DEPTH rows from the cursor on. A row whose pivot is lost to rounding becomes zero. */
export function eliminateRows(work: Newton): void {
  const n = work.n;
  const first = work.cursor;
  const end = min(first + DEPTH, n);
  for (let k = first; k < end; k++) {
    const diagonal = work.triangle + bytes(k) * (n + 1);
    for (let above = diagonal - bytes((k - first) * n); above < diagonal; above += bytes(n)) {
      combine(diagonal, diagonal, -load<f64>(above), above, n - k);
    }
    const norm = get(work.norms, bytes(k));
    const kept = load<f64>(diagonal) > LEAST_PIVOT * norm * norm;
    work.dropped += i32(!kept && norm != 0);
    scale(diagonal, kept ? 1 / sqrt(load<f64>(diagonal)) : 0, diagonal, n - k);
  }
  addGram(work, -1, work.triangle + bytes(first * n), end - first, end);
  work.cursor = end;
}

/** Copies `height` rows of n to `columns`, by columns. */
export function transposeRows(work: Newton, rows: usize, height: i32): void {
  for (let j = 0, to = work.columns; j < work.n; j++) {
    for (let i = 0; i < height; i++, to += 8) store<f64>(to, get(rows, bytes(i * work.n + j)));
  }
}

/** Householder's reflection of row k of R and the `height` rows in `columns` that clears their column `order[k]`. */
export function reflect(work: Newton, k: i32, height: i32): void {
  const row = work.triangle + bytes(k * work.n);
  const pivot = bytes(int(work.order, k));
  const below = work.columns + pivot * height;
  const squares = dot(below, below, height);
  // What is left of a dependent column may underflow.
  if (squares < 1e-290) return;
  const norm = sqrt(get(row, pivot) * get(row, pivot) + squares);
  const head = get(row, pivot) + norm;
  set(row, pivot, norm);
  while (++k < work.n) {
    const at = bytes(int(work.order, k));
    const column = work.columns + at * height;
    const share = (head * get(row, at) + dot(below, column, height)) / (norm * head);
    set(row, at, share * head - get(row, at));
    combine(column, column, -share, below, height);
  }
}

/**
 * One step of QR with column pivoting, on the n rows in `columns`: takes the column with the largest share of its norm
 * left, and the earliest of nearly equal ones. When that share is rounding, the rest are dependent.
 */
export function pivotColumn(work: Newton): void {
  const n = work.n;
  const k = work.cursor++;
  let best = k;
  let largest: f64 = 0;
  for (let j = k; j < n; j++) {
    const at = bytes(int(work.order, j));
    const column = work.columns + at * n;
    const left = sqrt(dot(column, column, n));
    if (!k) set(work.norms, at, left);
    if (left > 1.001 * largest * get(work.norms, at)) {
      largest = left / get(work.norms, at);
      best = j;
    }
  }
  if (largest < LEAST_PIVOT) {
    work.dropped = n - k;
    work.cursor = n;
    return;
  }
  const chosen = int(work.order, best);
  memory.copy(work.order + 4 * k + 4, work.order + 4 * k, 4 * (best - k));
  setInt(work.order, k, chosen);
  work.leastPivot = largest;
  reflect(work, k, n);
}

/**
 * x ← (RᵀR)⁻¹ x on the columns that R keeps, and 0 on the others. Leaves in `low` the reduced right-hand side of those
 * others: what the kept columns cannot account for.
 */
export function solveTriangles(work: Newton, x: usize): void {
  const n = work.n;
  const rest = work.low;
  const half = work.mean;
  copy(rest, x, n);
  clear(x, n);
  for (let index = 0; index < 2 * n; index++) {
    const k = index < n ? index : 2 * n - 1 - index;
    const at = bytes(int(work.order, k));
    const row = work.triangle + bytes(k * n);
    const pivot = get(row, at);
    if (!pivot) continue;
    const first = work.orthogonal ? 0 : k;
    const from = bytes(first);
    if (index >= n) set(x, at, (get(half, at) - dot(row + from, x + from, n - first)) / pivot);
    else {
      set(half, at, get(rest, at) / pivot);
      combine(rest + from, rest + from, -get(half, at), row + from, n - first);
      set(rest, at, 0);
    }
  }
}
