// The dual side of a primal-dual iteration, a line at a time, for a block that is a norm of an image's differences.
// Images outgrow the cache, so their time goes by the number of passes over memory. The conjugate of a norm is the
// indicator of a ball, so with no b in between
//   e* = the projection of v + σ L a on that ball:
// a disc for each pixel's pair of differences, or a square under the L1 norm.
import { Each } from '../../base/kernel';
import { add, bytes, div, get, get2, mul, set, set2, splat, sub, total } from '../../base/simd';
import { Block, Trait } from '../../problem/inclusion';
import { clamp, clamp2 } from '../../resolvents/common';
import { PrimalDual } from './record';

/** From `offset` on, steps v by θ, then e* ← v + σ (`there` − `here`). */
function ascend(engine: PrimalDual, theta: f64, offset: usize, there: usize, here: usize, end: usize): void {
  const v = engine.state + offset;
  const point = engine.point + offset;
  const target = theta != 0 ? point : v;
  const weights = engine.metric.weights + offset;
  const thetas = splat(theta);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    const from = add(get2(v, at), mul(thetas, sub(get2(target, at), get2(v, at))));
    set2(point, at, add(from, mul(get2(weights, at), sub(get2(there, at), get2(here, at)))));
    set2(v, at, from);
  }
  if (at >= end) return;
  set(v, at, get(v, at) + theta * (get(target, at) - get(v, at)));
  set(point, at, get(v, at) + get(weights, at) * (get(there, at) - get(here, at)));
}

/** Projects the block's e* from `at` to `end` on intervals; returns |e* − v|² in the metric. */
function clip(engine: PrimalDual, block: Block, at: usize, end: usize): f64 {
  const v = engine.state + block.offset;
  const point = engine.point + block.offset;
  const weights = engine.metric.weights + block.offset;
  const radius = block.resolvent!.each(0);
  let squares = splat(0);
  for (; at + 8 < end; at += 16) {
    const limit = radius.get2(at);
    const dual = clamp2(get2(point, at), f64x2.neg(limit), limit);
    const change = sub(dual, get2(v, at));
    squares = add(squares, div(mul(change, change), get2(weights, at)));
    set2(point, at, dual);
  }
  if (at >= end) return total(squares);
  set(point, at, clamp(get(point, at), -radius.get(at), radius.get(at)));
  const last = get(point, at) - get(v, at);
  return total(squares) + (last * last) / get(weights, at);
}

/** Likewise on discs, with the coordinates that lie `half` farther on. */
function clipDiscs(engine: PrimalDual, block: Block, half: usize, at: usize, end: usize): f64 {
  const v = engine.state + block.offset;
  const point = engine.point + block.offset;
  const weights = engine.metric.weights + block.offset;
  const radius: Each = block.resolvent!.each(0);
  const one = splat(1);
  let squares = splat(0);
  for (; at + 8 < end; at += 16) {
    let down = get2(point, at);
    let right = get2(point + half, at);
    // The quotient is NaN for 0/0, where this order of arguments gives 1.
    const factor = f64x2.pmin(one, div(radius.get2(at), f64x2.sqrt(add(mul(down, down), mul(right, right)))));
    const p = sub((down = mul(factor, down)), get2(v, at));
    const q = sub((right = mul(factor, right)), get2(v + half, at));
    squares = add(squares, div(add(mul(p, p), mul(q, q)), get2(weights, at)));
    set2(point, at, down);
    set2(point + half, at, right);
  }
  if (at >= end) return total(squares);
  const down = get(point, at);
  const right = get(point + half, at);
  const factor = radius.get(at) / sqrt(down * down + right * right);
  if (factor < 1) {
    set(point, at, factor * down);
    set(point + half, at, factor * right);
  }
  const p = get(point, at) - get(v, at);
  const q = get(point + half, at) - get(v + half, at);
  return total(squares) + (p * p + q * q) / get(weights, at);
}

/** Steps the block's v by θ and sets its e*; returns |e* − v|² in the metric. */
export function stencilHalf(engine: PrimalDual, block: Block, theta: f64): f64 {
  const line = bytes(block.width);
  const half = bytes(block.size >> 1);
  let squares: f64 = 0;
  for (let start: usize = 0; start < half; start += line) {
    const end = start + line;
    const a = engine.point + block.link(0).offset + start;
    // Past an edge, a pixel is its own neighbour.
    ascend(engine, theta, block.offset + start, end < half ? a + line : a, a, line);
    ascend(engine, theta, block.offset + half + start, a + 8, a, line - 8);
    ascend(engine, theta, block.offset + half + end - 8, a, a, 8);
    if (!block.has(Trait.Separable)) squares += clipDiscs(engine, block, half, start, end);
    else squares += clip(engine, block, start, end) + clip(engine, block, half + start, half + end);
  }
  return squares;
}
