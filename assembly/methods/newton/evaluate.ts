// The objective's derivatives at a point.
import { bytes, get, set } from '../../base/simd';
import { clear, combine, copy } from '../../base/vector';
import { multiplyAccurately } from '../../linear/accurate';
import { isAdjoint, multiply, Product } from '../../linear/map';
import { derive, forward } from '../../resolvents/operator';
import { estimateCurvatures } from './probe';
import { Newton, NewtonPiece, NewtonTerm } from './record';

/** Adds to `out` the products of the pieces from `first` to `end`; in double-double, with `low`, if that is not 0. */
export function multiplyPieces(first: usize, end: usize, product: Product, out: usize, low: usize, u: usize): void {
  for (; first < end; first += offsetof<NewtonPiece>()) {
    const piece = changetype<NewtonPiece>(first);
    const to = isAdjoint(product) ? piece.col : piece.row;
    const from = u + piece.row + piece.col - to;
    if (low) multiplyAccurately(product, piece.map, out + to, low + to, from);
    else multiply(product, piece.map, out + to, from);
  }
}

/** Sets `slopes` and the curvatures at the flat vector `u`, and returns the sum of the terms. */
export function deriveTerms(work: Newton, slopes: usize, u: usize): f64 {
  let total: f64 = 0;
  clear(slopes, work.size);
  for (let at = work.terms; at < work.termsEnd; at += offsetof<NewtonTerm>()) {
    const term = changetype<NewtonTerm>(at);
    const offset = term.offset;
    if (term.group) total += derive(term.op, slopes + offset, u + offset, work.curvatures + offset);
    else {
      forward(term.op, work.low, u + offset);
      combine(slopes + offset, slopes + offset, 1, work.low, term.op.size);
      total = NaN;
    }
  }
  return total;
}

/** Computes u from x, and the terms' derivatives there. */
export function recompute(work: Newton): void {
  const point = work.point;
  const split = bytes(work.n);
  clear(work.low, work.size);
  copy(point + split, work.constant + split, work.m);
  multiplyPieces(work.links, work.piecesEnd, Product.Apply, point, work.accurate ? work.low : 0, point);
  combine(point, point, 1, work.low, work.size);
  work.value = deriveTerms(work, work.slopes, point);
  work.recomputed = 1;
}

/** ∇F = c + P x + (Id, L)ᵀ slopes */
export function formGradient(work: Newton): void {
  const gradient = work.gradient;
  const low = work.accurate ? work.low : 0;
  copy(gradient, work.constant, work.n);
  copy(work.low, work.slopes, work.n);
  multiplyPieces(work.pieces, work.links, Product.Apply, gradient, low, work.point);
  multiplyPieces(work.links, work.piecesEnd, Product.Adjoint, gradient, low, work.slopes);
  combine(gradient, gradient, 1, work.low, work.n);
}

export function absoluteSum(u: usize, size: i32): f64 {
  let total: f64 = 0;
  for (let at: usize = 0, end = bytes(size); at < end; at += 8) total += abs(get(u, at));
  return total;
}

/**
 * Writes to `trial` the weights for a factor at the present point, and returns the largest ratio between them and
 * those of the present factor. Where a term is linear, as Huber's function is far out, a share of the secant from the
 * origin stands in for its curvature. The whole secant would give iteratively reweighted least squares. A variable of a
 * dual gets a weight in proportion to its gradient, which keeps the step of an exponential within reach.
 */
export function weigh(work: Newton): f64 {
  const out = work.trial;
  let ratio: f64 = 1;
  copy(out, work.curvatures, work.size);
  for (let at = work.terms; work.probed && at < work.termsEnd; at += offsetof<NewtonTerm>()) {
    const term = changetype<NewtonTerm>(at);
    if (!term.group) estimateCurvatures(work, term.op, out + term.offset, work.point + term.offset);
  }
  const damping = work.quadratic ? 0 : work.damping;
  for (let at: usize = 0, end = bytes(work.size); at < end; at += 8) {
    let weight = get(out, at);
    if (!work.dual) weight = weight > 0 ? weight : damping * abs(get(work.slopes, at) / get(work.point, at));
    else if (at < bytes(work.n)) weight = (damping * abs(get(work.gradient, at)) * get(work.dual, at)) / work.reach;
    if (!(weight < Infinity)) weight = 0;
    set(out, at, weight);
    const old = get(work.weights, at);
    if (weight > ratio * old) ratio = weight / old;
    if (old > ratio * weight) ratio = old / weight;
  }
  return ratio;
}
