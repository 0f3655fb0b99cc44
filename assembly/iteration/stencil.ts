// The dual side of a sequential iteration in one pass, for a block that is a norm of an image's differences. Images
// outgrow the cache, so their time goes by the number of passes. The conjugate of a norm is the indicator of a ball:
//   e* = the projection of v + σ L a on it,
// with no b in between. The ball is a disc for each pixel's pair of differences, or a square under the L1 norm.
import { Each } from '../kernel';
import { clamp, clamp2 } from '../resolvents/common';
import { add, bytes, div, get, get2, mul, set, set2, splat, sub, total } from '../simd';
import { Engine } from './engine';
import { Block, Trait } from './inclusion';

/** The pixels from `at` up to `end`, two at a time. `below` is the image a, shifted by a line. */
function sweepPairs(engine: Engine, block: Block, theta: f64, below: usize, at: usize, end: usize): f64 {
  const a = engine.point + block.link(0).offset;
  const half = bytes(block.size >> 1);
  const v = engine.state + block.offset;
  const point = engine.point + block.offset;
  const target = theta != 0 ? point : v;
  const weights = engine.metric.weights + block.offset;
  const radius: Each = block.resolvent!.each(0);
  const radii = radius.values;
  const mask = radius.mask;
  const square = block.has(Trait.Separable);
  const thetas = splat(theta);
  let squares = splat(0);
  for (; at < end; at += 16) {
    const next = at + half;
    let p = get2(v, at);
    let q = get2(v, next);
    set2(v, at, (p = add(p, mul(thetas, sub(get2(target, at), p)))));
    set2(v, next, (q = add(q, mul(thetas, sub(get2(target, next), q)))));
    const here = get2(a, at);
    const sigma = get2(weights, at);
    const limit = get2(radii, at & mask);
    let down = add(p, mul(sigma, sub(get2(below, at), here)));
    let right = sub(get2(a + 8, at), here);
    if (square) {
      const otherSigma = get2(weights, next);
      const otherLimit = get2(radii, next & mask);
      down = clamp2(down, f64x2.neg(limit), limit);
      right = clamp2(add(q, mul(otherSigma, right)), f64x2.neg(otherLimit), otherLimit);
      p = sub(down, p);
      q = sub(right, q);
      squares = add(squares, add(div(mul(p, p), sigma), div(mul(q, q), otherSigma)));
    } else {
      right = add(q, mul(sigma, right));
      // The quotient is NaN for 0/0, where this order of arguments gives 1.
      const factor = f64x2.pmin(splat(1), div(limit, f64x2.sqrt(add(mul(down, down), mul(right, right)))));
      p = sub((down = mul(factor, down)), p);
      q = sub((right = mul(factor, right)), q);
      squares = add(squares, div(add(mul(p, p), mul(q, q)), sigma));
    }
    set2(point, at, down);
    set2(point, next, right);
  }
  return total(squares);
}

/** One pixel, given its differences. */
function sweepPixel(engine: Engine, block: Block, theta: f64, at: usize, down: f64, right: f64): f64 {
  const next = at + bytes(block.size >> 1);
  const v = engine.state + block.offset;
  const point = engine.point + block.offset;
  const weights = engine.metric.weights + block.offset;
  const radius = block.resolvent!.each(0);
  if (theta != 0) {
    set(v, at, get(v, at) + theta * (get(point, at) - get(v, at)));
    set(v, next, get(v, next) + theta * (get(point, next) - get(v, next)));
  }
  down = get(v, at) + get(weights, at) * down;
  right = get(v, next) + get(weights, next) * right;
  if (block.has(Trait.Separable)) {
    down = clamp(down, -radius.get(at), radius.get(at));
    right = clamp(right, -radius.get(next), radius.get(next));
  } else {
    const factor = radius.get(at) / sqrt(down * down + right * right);
    down *= factor < 1 ? factor : 1;
    right *= factor < 1 ? factor : 1;
  }
  set(point, at, down);
  set(point, next, right);
  down -= get(v, at);
  right -= get(v, next);
  return (down * down) / get(weights, at) + (right * right) / get(weights, next);
}

/** Steps the block's v by θ and sets its e*; returns |e* − v|² in the metric. */
export function sweepStencil(engine: Engine, block: Block, theta: f64): f64 {
  const a = engine.point + block.link(0).offset;
  const line = bytes(<i32>block.link(0).map.number(0));
  const image = bytes(block.size >> 1);
  let squares: f64 = 0;
  for (let start: usize = 0; start < image; start += line) {
    // Past an edge, a pixel is its own neighbour.
    const below = start + line < image ? a + line : a;
    const last = start + line - 8;
    let at = start + ((line - 8) & ~15);
    squares += sweepPairs(engine, block, theta, below, start, at);
    for (; at <= last; at += 8) {
      const here = get(a, at);
      squares += sweepPixel(engine, block, theta, at, get(below, at) - here, get(a, min(at + 8, last)) - here);
    }
  }
  return squares;
}
