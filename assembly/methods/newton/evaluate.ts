// The objective's derivatives at a point.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { clear, combine, copy, dot, fill, sum } from '../../base/vector';
import { multiplyAccurately } from '../../linear/accurate';
import { isAdjoint, multiply, Product } from '../../linear/map';
import { derive, forward } from '../../resolvents/operator';
import { Newton, NewtonPiece, NewtonTerm } from './record';
import { PROBE } from './tuning';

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

/** A number in [0, 1) for each offset, in no pattern that data could share. */
export function scattered(at: usize): f64 {
  const index = <u32>at + 8;
  return <f64>(index * index * 0x9e3779b1 + index * 0x85ebca6b) / 4294967296;
}

/**
 * Adds to `out` the curvatures of a term that gives only its gradient, from differences in two directions. If they
 * disagree, the term couples its coordinates, and all get its mean curvature.
 */
function estimateCurvatures(work: Newton, op: Kernel, out: usize, u: usize): void {
  const end = bytes(op.size);
  const moved = work.trialSlopes;
  const base = work.low;
  const response = work.scratch;
  const first = work.argument;
  const typical = sqrt(dot(u, u, op.size) / op.size) || 1;
  let mismatch: f64 = 0;
  forward(op, base, u);
  for (let round: usize = 0; round < 2; round++) {
    for (let at: usize = 0; at < end; at += 8) {
      const share = round ? 2 * PROBE * (0.5 + scattered(at)) : PROBE;
      set(moved, at, get(u, at) + share * (abs(get(u, at)) + typical));
    }
    forward(op, response, moved);
    for (let at: usize = 0; at < end; at += 8) {
      const secant = (get(response, at) - get(base, at)) / (get(moved, at) - get(u, at));
      if (round) mismatch += abs(secant - get(first, at));
      set(first, at, secant);
    }
  }
  const total = abs(sum(first, op.size));
  if (!(mismatch <= 1e3 * PROBE * total)) {
    fill(first, (total + mismatch) / op.size, op.size);
    work.guessed = 1;
  }
  combine(out, out, 1, first, op.size);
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
