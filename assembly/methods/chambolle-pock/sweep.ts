// One iteration, in the precision T. With one step for all pixels it needs only one pass over memory, a line at a time.
import { get2, set2 } from '../../base/simd';
import { Trait } from '../../problem/inclusion';
import { DENOISING_ACCELERATION } from '../../state/tuning';
import { Denoising, Planes } from './record';

function lanes<T>(value: f64): v128 {
  return v128.splat<T>(<T>value);
}

/** u + (to − from) */
function moved<T>(u: v128, to: v128, from: v128): v128 {
  return v128.add<T>(u, v128.sub<T>(to, from));
}

/** a·u + b·w */
function mixed<T>(a: v128, u: v128, b: v128, w: v128): v128 {
  return v128.add<T>(v128.mul<T>(a, u), v128.mul<T>(b, w));
}

function primalLine<T>(
  engine: Denoising,
  planes: Planes,
  offset: usize,
  out: usize,
  theta: f64,
  sigma: f64,
  relaxation: f64,
): void {
  const x = planes.x + offset;
  const down = planes.down + offset;
  const above = down - planes.stride;
  const left = planes.across + offset - sizeof<T>();
  const gradient = planes.gradient + offset;
  const tau = engine.tau / (1 + engine.tau * engine.slope);
  const slope = lanes<T>(engine.slope);
  const sigmas = lanes<T>(sigma);
  const ahead = lanes<T>(-sigma * (1 + theta) * tau);
  const share = lanes<T>(relaxation * tau);
  for (let at: usize = 0, end = planes.stride; at < end; at += 16) {
    const from = get2(x, at);
    const adjoint = moved<T>(
      v128.sub<T>(get2(above, at), get2(down, at)),
      get2(left, at),
      v128.load(left + at, sizeof<T>()),
    );
    const residual = v128.add<T>(v128.add<T>(v128.mul<T>(slope, from), get2(gradient, at)), adjoint);
    set2(out, at, mixed<T>(sigmas, from, ahead, residual));
    set2(x, at, v128.sub<T>(from, v128.mul<T>(share, residual)));
  }
  // Past the edge, a pixel is its own neighbour.
  const edge = out + sizeof<T>() * engine.width;
  v128.store(edge, v128.splat<T>(load<T>(edge - sizeof<T>())));
}

/** Adds to `sums` the squares of a line of v, after its step and before its projection. */
function addSquares<T>(planes: Planes, offset: usize, here: usize, below: usize, sums: usize): void {
  const down = planes.down + offset;
  const across = planes.across + offset;
  for (let at: usize = 0, end = planes.stride; at < end; at += 16) {
    const p = moved<T>(get2(down, at), get2(below, at), get2(here, at));
    const q = moved<T>(get2(across, at), v128.load(here + at, sizeof<T>()), get2(here, at));
    set2(sums, at, v128.add<T>(get2(sums, at), mixed<T>(p, p, q, q)));
  }
}

/** Moves a line of one plane of v by `relaxation` of the way to e*, under the L1 norm. */
function clipLine<T>(planes: Planes, v: usize, first: i32, here: usize, there: usize, relaxation: f64): void {
  const radius = planes.radius;
  const share = lanes<T>(relaxation);
  for (let at: usize = 0, end = planes.stride, start = sizeof<T>() * first; at < end; at += 16) {
    const limit = radius.get2(start + at);
    const last = get2(v, at);
    const next = v128.pmin<T>(v128.pmax<T>(moved<T>(last, get2(there, at), get2(here, at)), v128.neg<T>(limit)), limit);
    set2(v, at, v128.add<T>(last, v128.mul<T>(share, v128.sub<T>(next, last))));
  }
}

/** The same for both planes, under the Euclidean norm: of each pixel's pair or, with `sums`, of all its channels. */
function shrinkLine<T>(
  planes: Planes,
  offset: usize,
  first: i32,
  here: usize,
  below: usize,
  sums: usize,
  relaxation: f64,
): void {
  const stride = planes.radius.mask & 16;
  const down = planes.down + offset;
  const across = planes.across + offset;
  const share = lanes<T>(relaxation);
  const keep = lanes<T>(1 - relaxation);
  let radius = planes.radius.values + ((sizeof<T>() * first) & planes.radius.mask);
  for (let at: usize = 0, end = planes.stride; at < end; at += 16, radius += stride) {
    const centre = get2(here, at);
    const lastP = get2(down, at);
    const lastQ = get2(across, at);
    const p = moved<T>(lastP, get2(below, at), centre);
    const q = moved<T>(lastQ, v128.load(here + at, sizeof<T>()), centre);
    const squares = sums ? get2(sums, at) : mixed<T>(p, p, q, q);
    // The quotient is NaN for 0/0, where this order of arguments gives `share`.
    const factor = v128.pmin<T>(share, v128.div<T>(v128.mul<T>(share, v128.load(radius)), v128.sqrt<T>(squares)));
    set2(down, at, mixed<T>(keep, lastP, factor, p));
    set2(across, at, mixed<T>(keep, lastQ, factor, q));
  }
}

/** Where a line of σ (a + θ (a − x)) is kept. Past the edge, a line is its own neighbour. */
function lineOf(engine: Denoising, channel: i32, row: i32): usize {
  return engine.lines + (engine.doubles.stride + 16) * (2 * channel + (min(row, engine.height - 1) & 1));
}

export function sweep<T>(engine: Denoising, planes: Planes, relaxation: f64): void {
  const theta = 1 / sqrt(1 + 2 * DENOISING_ACCELERATION * engine.slope * engine.tau);
  const sigma = 1 / (8 * theta * engine.tau);
  const height = engine.height;
  const width = engine.width;
  const square = engine.problem.block(1).has(Trait.Separable);
  const sums = engine.channels > 1 && !square ? engine.sums : 0;
  for (let row = -1; row < height; row++) {
    if (sums) memory.fill(sums, 0, planes.stride);
    for (let channel = 0; channel < engine.channels; channel++) {
      const offset = planes.stride * (channel * height + row);
      const below = lineOf(engine, channel, row + 1);
      if (row + 1 < height) primalLine<T>(engine, planes, offset + planes.stride, below, theta, sigma, relaxation);
      if (sums && row >= 0) addSquares<T>(planes, offset, lineOf(engine, channel, row), below, sums);
    }
    for (let channel = 0; row >= 0 && channel < engine.channels; channel++) {
      const offset = planes.stride * (channel * height + row);
      const here = lineOf(engine, channel, row);
      const below = lineOf(engine, channel, row + 1);
      if (square) {
        const first = (2 * channel * height + row) * width;
        clipLine<T>(planes, planes.down + offset, first, here, below, relaxation);
        clipLine<T>(planes, planes.across + offset, first + height * width, here, here + sizeof<T>(), relaxation);
      } else shrinkLine<T>(planes, offset, row * width, here, below, sums, relaxation);
    }
  }
  engine.tau *= theta;
}
