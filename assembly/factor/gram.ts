// The product −Mᵀ diag(w) M of a dense factorisation, which is kept from one to the next. At a restart most weights fall
// by one factor, that of the coordinates which have settled. So the kept product is scaled by the least ratio of a new
// weight to its old one, and only the rows whose weights exceed that are added. They all add with the same sign, so
// nothing cancels.
import { bytes, get, set } from '../base/simd';
import { clear, copy, scale } from '../base/vector';
import { DEPTH } from '../resolvents/matrix/tiles';
import { Elimination, Panel } from './panel';
import { subtractProduct } from './update';

/** The rounding of a weight that has been scaled a few times. */
const SAME_WEIGHT: f64 = 4e-15;

@unmanaged
export class Gram {
  /** The kept product, stored like the panel, and its weights. A first weight of 0 marks it as stale. */
  values: usize;
  weights: usize;
  /** By which it has been scaled. */
  ratio: f64;
  /** Up to DEPTH rows of M that are being added, and their weights. The search for them began at `next`. */
  batch: usize;
  batchWeights: usize;
  next: usize;
}

function entryCount(panel: Panel): i32 {
  return <i32>((panel.diagonal(panel.width) - panel.values) >> 3);
}

/** Starts the panel as the share of the kept product that `count` new weights all contain. */
export function beginGram(gram: Gram, panel: Panel, weights: usize, count: i32): void {
  let ratio: f64 = count && load<f64>(gram.weights) != 0 ? Infinity : 0;
  for (let at: usize = 0; at < bytes(count) && ratio > 0; at += 8)
    ratio = min(ratio, get(weights, at) / get(gram.weights, at));
  gram.ratio = ratio > 0 && ratio < Infinity ? ratio : 0;
  gram.next = 0;
  if (gram.ratio) scale(panel.values, ratio, gram.values, entryCount(panel));
  else clear(panel.values, entryCount(panel));
}

/** What the scaled product lacks of a row's weight. */
function restOf(gram: Gram, weights: usize, at: usize): f64 {
  const rest = get(weights, at) - (gram.ratio ? gram.ratio * get(gram.weights, at) : 0);
  return abs(rest) < SAME_WEIGHT * abs(get(weights, at)) ? 0 : rest;
}

/** Adds the rest of the product of `count` rows. False if the budget ran out; the same call then goes on from there. */
export function proceedGram(
  work: Elimination,
  gram: Gram,
  panel: Panel,
  rows: usize,
  weights: usize,
  count: i32,
): bool {
  const width = panel.width;
  const end = bytes(count);
  while (gram.next < end) {
    let at = gram.next;
    let depth = 0;
    for (; at < end && depth < DEPTH; at += 8) {
      const rest = restOf(gram, weights, at);
      if (rest == 0) continue;
      copy(gram.batch + bytes(depth * width), rows + at * width, width);
      set(gram.batchWeights, bytes(depth++), rest);
    }
    if (!subtractProduct(work, panel.rows, width, width, gram.batch, bytes(width), 0, gram.batchWeights, depth))
      return false;
    gram.next = at;
  }
  copy(gram.values, panel.values, entryCount(panel));
  for (let at: usize = 0; at < end; at += 8)
    set(
      gram.weights,
      at,
      restOf(gram, weights, at) != 0 || !gram.ratio ? get(weights, at) : gram.ratio * get(gram.weights, at),
    );
  return true;
}
