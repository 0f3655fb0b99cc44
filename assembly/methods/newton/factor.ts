// The factorised Hessian that preconditions the steps: dense, sparse, or only its diagonal. It is made in slices.
import { bytes, get, set, setInt } from '../../base/simd';
import { clear, combine, copy, dot, scale, times } from '../../base/vector';
import { backsolve, resumeFactorising, startFactorising } from '../../factor/factor';
import { Product } from '../../linear/map';
import { clamp } from '../../resolvents/common';
import { exp, log } from '../../resolvents/elementary';
import { DEPTH } from '../../resolvents/matrix/tiles';
import { multiplyPieces, weigh } from './evaluate';
import { scattered } from './probe';
import { Newton, NewtonPiece, Stage } from './record';
import { addPieceRow, gatherRows } from './rows';
import { addGram, eliminateRows, pivotColumn, reflect, solveTriangles, transposeRows } from './triangle';
import { CHOLESKY_CONDITION, PLAIN_CONDITION, REGULARISATION, SHARED_SCALE, SLICE_WORK } from './tuning';

/** x ← (the factorised matrix)⁻¹ x. `x` is flat, and its rows are overwritten. */
export function precondition(work: Newton, x: usize): void {
  const factor = work.factor;
  if (work.dense) solveTriangles(work, x);
  else if (factor) {
    clear(x + bytes(work.n), work.m);
    backsolve(factor, x);
  } else {
    for (let at: usize = 0, end = bytes(work.n); at < end; at += 8) {
      const square = get(work.norms, at) * get(work.norms, at);
      set(x, at, square ? get(x, at) / square : 0);
    }
  }
}

function enter(work: Newton, stage: Stage): void {
  work.stage = stage;
  work.cursor = work.dropped = 0;
  work.piece = work.links;
  work.term = work.terms;
  if (stage == Stage.Cholesky) return;
  clear(work.triangle, work.n * work.n);
  for (let k = 0; k < work.n; k++) setInt(work.order, k, k);
}

function beginDense(work: Newton): void {
  enter(work, work.orthogonal ? Stage.Reflect : Stage.Gram);
  for (let next = work.pieces; next < work.links; next += offsetof<NewtonPiece>()) {
    const piece = changetype<NewtonPiece>(next);
    for (let at = piece.row, end = at + bytes(piece.map.size); at < end; at += 8) {
      addPieceRow(work.triangle + at * work.n, 1, piece, at);
    }
  }
}

/** Raises the diagonal entries of variables with a ridge toward one multiple of it. */
function shareScale(work: Newton): void {
  const end = bytes(work.n);
  let logs: f64 = 0;
  let count = 0;
  for (let at: usize = 0; at < end; at += 8) {
    if (!get(work.weights, at)) continue;
    logs += log(get(work.norms, at) / get(work.weights, at));
    count++;
  }
  const multiple = count ? SHARED_SCALE * exp(logs / count) : 0;
  for (let at: usize = 0; at < end; at += 8) {
    const own = get(work.norms, at);
    set(work.norms, at, clamp(multiple * get(work.weights, at), own, 2 * SHARED_SCALE * own));
  }
}

/** Finds the diagonal, and starts the sparse factor if there is one. */
function beginSparse(work: Newton): void {
  const norms = work.norms;
  const weights = work.weights;
  const shifts = work.shifts;
  const factor = work.factor;
  combine(norms, weights, work.links > work.pieces ? 1 : 0, work.metric.curvature, work.n);
  multiplyPieces(work.links, work.piecesEnd, Product.AdjointSquares, norms, 0, weights);
  if (!factor && work.m && !work.dual) shareScale(work);
  for (let at: usize = 0, end = bytes(factor ? work.size : work.n); at < end; at += 8) {
    const own = at < bytes(work.n);
    const weight = get(weights, at);
    if (factor) set(shifts, at, own ? weight + REGULARISATION * get(norms, at) || 1 : 1 / max(weight, 1e-100));
    if (own) set(norms, at, sqrt(get(norms, at)));
  }
  work.stage = factor && !startFactorising(factor, shifts) ? Stage.Sparse : Stage.Done;
}

/**
 * The norm of the inverse of the scaled Hessian, by two steps of the power method. One would miss a direction that is
 * orthogonal to its start, as the weak direction of a polynomial fit is to any regular sequence.
 */
function estimateCondition(work: Newton): f64 {
  const x = work.trial;
  const n = work.n;
  for (let at: usize = 0; at < bytes(n); at += 8) set(x, at, 4 * scattered(at) - 2);
  for (let round = 0; round < 2; round++) {
    scale(x, 1 / sqrt(dot(x, x, n)), x, n);
    times(x, x, work.norms, n);
    solveTriangles(work, x);
    times(x, x, work.norms, n);
  }
  return sqrt(dot(x, x, n));
}

/** Keeps Cholesky's factor if it is accurate enough. P has no rows for QR to work on, so with one it must do. */
function endCholesky(work: Newton): void {
  const condition = work.dropped ? Infinity : estimateCondition(work);
  work.stage = Stage.Done;
  work.delicate |= i32(condition > PLAIN_CONDITION);
  if (condition <= CHOLESKY_CONDITION || work.links > work.pieces) return;
  work.orthogonal = 1;
  enter(work, Stage.Reflect);
}

/** Takes a dense factorisation on by one block of rows or one pivot. */
function continueDense(work: Newton): void {
  const n = work.n;
  const stage = work.stage;
  if (stage == Stage.Cholesky) {
    eliminateRows(work);
    if (work.cursor == n) endCholesky(work);
  } else if (stage == Stage.Pivot) {
    pivotColumn(work);
    if (work.cursor == n) work.stage = Stage.Done;
  } else if (stage == Stage.Gram) {
    addGram(work, 1, work.block, gatherRows(work), 0);
    if (work.cursor < work.size) return;
    for (let at: usize = 0; at < bytes(n); at += 8) set(work.norms, at, sqrt(get(work.triangle, at * (n + 1))));
    enter(work, Stage.Cholesky);
  } else {
    const count = gatherRows(work);
    transposeRows(work, work.block, count);
    for (let k = 0; k < n; k++) reflect(work, k, count);
    if (work.cursor < work.size) return;
    transposeRows(work, work.triangle, n);
    enter(work, Stage.Pivot);
  }
}

/** Does a slice of the factorisation that `stage` calls for, and returns whether that was the last. */
export function refactorise(work: Newton): bool {
  if (work.stage == Stage.Begin) {
    weigh(work);
    copy(work.weights, work.trial, work.size);
    if (work.dense) beginDense(work);
    else beginSparse(work);
  } else if (work.stage == Stage.Sparse && resumeFactorising(work.factor!)) work.stage = Stage.Done;
  for (let spent: f64 = 0; work.dense && work.stage != Stage.Done && spent < SLICE_WORK;) {
    spent += <f64>work.n * (work.n + 8) * (work.stage == Stage.Pivot ? 4 : work.orthogonal ? 2 * DEPTH : DEPTH / 2);
    continueDense(work);
  }
  if (work.stage != Stage.Done) return false;
  for (let at: usize = 0, end = bytes(work.n); at < end; at += 8) {
    set(work.units, at, max(get(work.units, at), get(work.norms, at)));
  }
  work.age = 0;
  if (work.dense || work.factor) {
    work.factorisations++;
    // The pairs of L-BFGS know less of the Hessian than a new factor does.
    if (!work.guessed) work.pairs = 0;
  }
  return true;
}
