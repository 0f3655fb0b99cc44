// The weighted rows whose Gram matrix is the Hessian less P: one for each coordinate of u, a block at a time.
import { dense } from '../../linear/dense';
import { DEPTH } from '../../resolvents/matrix/tiles';
import { bytes, get, int, set } from '../../base/simd';
import { clear, combine, scale, sum } from '../../base/vector';
import { Newton, NewtonPiece, NewtonTerm } from './record';

/** out += factor·(the row of a piece at the flat offset `at`) */
export function addPieceRow(out: usize, factor: f64, piece: NewtonPiece, at: usize): void {
  const map = piece.stored;
  const i = <i32>((at - piece.row) >> 3);
  out += piece.col;
  if (map.code == dense.index) return combine(out, out, factor, map.pointer(0) + bytes(i) * map.cols, map.cols);
  for (let k = int(map.pointer(0), i), end = int(map.pointer(0), i + 1); k < end; k++) {
    const column = bytes(int(map.pointer(1), k));
    set(out, column, get(out, column) + factor * get(map.pointer(2), bytes(k)));
  }
}

/** out += factor·(the row of (Id, L) at the flat offset `at`). Calls come in the order of the pieces. */
function addFlatRow(work: Newton, out: usize, factor: f64, at: usize): void {
  if (at < bytes(work.n)) return set(out, at, get(out, at) + factor);
  for (let next = work.piece; next < work.piecesEnd; next += offsetof<NewtonPiece>()) {
    const piece = changetype<NewtonPiece>(next);
    if (piece.row > at) break;
    if (at < piece.row + bytes(piece.map.size)) addPieceRow(out, factor, piece, at);
    else work.piece = next + offsetof<NewtonPiece>();
  }
}

/**
 * Whether the coordinate at `at` is in a group, whose Hessian diag(w) − wwᵀ/Σw is that of rows less their weighted
 * mean. At the start of one, sets `mean`.
 */
function enterGroup(work: Newton, at: usize): bool {
  let term = changetype<NewtonTerm>(work.term);
  while (work.term < work.termsEnd && at >= term.end) {
    term = changetype<NewtonTerm>((work.term += offsetof<NewtonTerm>()));
  }
  if (work.term == work.termsEnd || term.group < 2 || at < term.offset) return false;
  if ((at - term.offset) % bytes(term.group)) return true;
  const total = sum(work.weights + at, term.group);
  clear(work.mean, work.n);
  for (const end = at + bytes(term.group); at < end && total > 0; at += 8) {
    addFlatRow(work, work.mean, get(work.weights, at) / total, at);
  }
  return true;
}

/** Fills `block` with up to DEPTH rows from the cursor on, and returns their number. */
export function gatherRows(work: Newton): i32 {
  const n = work.n;
  let count = 0;
  clear(work.block, DEPTH * n);
  while (count < DEPTH && work.cursor < work.size) {
    const at = bytes(work.cursor++);
    const weight = get(work.weights, at);
    const root = sqrt(weight);
    const grouped = enterGroup(work, at);
    if (!weight) continue;
    if (at < bytes(n) && !grouped && !work.orthogonal) {
      // A variable's own row adds to the diagonal alone.
      set(work.triangle, at * (n + 1), get(work.triangle, at * (n + 1)) + weight);
      continue;
    }
    const row = work.block + bytes(n * count++);
    if (grouped) scale(row, -root, work.mean, n);
    addFlatRow(work, row, root, at);
  }
  return count;
}
