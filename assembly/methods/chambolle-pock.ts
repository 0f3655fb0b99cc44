// Chambolle and Pock's accelerated method, for denoising: a quadratic of slope μ plus a norm of an image's differences.
//   a = (x − τ (g₀ + Dᵀv))/(1 + τμ)      θ = 1/√(1 + 2γτ)      τ ← θτ      σ = 1/(8τ)
//   e* = the projection of v + σ D (a + θ (a − x)) on the norm's dual ball
// where g₀ is the quadratic's gradient at zero, and (x, v) then moves past (a, e*) by over-relaxation. Images outgrow
// the cache, and with one step for all pixels an iteration needs only one pass over memory, a line at a time.
import { add, bytes, div, get, get2, mul, set, set2, splat, sub } from '../base/simd';
import { clear, combine, copy, dot, scale } from '../base/vector';
import { Product } from '../linear/map';
import { couple } from '../problem/blocks';
import { Trait } from '../problem/inclusion';
import { clamp2 } from '../resolvents/common';
import { exp, log } from '../resolvents/elementary';
import { forward, value } from '../resolvents/operator';
import { Engine, Readiness } from '../state/engine';
import { Request } from '../state/method';
import {
  DENOISING_ACCELERATION,
  DENOISING_FIRST_STEP,
  DENOISING_RATE,
  DENOISING_RELAXATION,
  PRODUCTS_INTERVAL,
} from '../state/tuning';

/**
 * Its images have lines of `stride` bytes, padded to an even length, and a line of zeros before the first. The channels
 * lie one below the other, and are kept apart by the zeros in each one's last line of `down`.
 */
@unmanaged
export class Denoising extends Engine {
  x: usize;
  down: usize;
  across: usize;
  gradient: usize;
  /** For each channel, two lines of σ (a + θ (a − x)), each with two spare entries. */
  lines: usize;
  /** For a line of pixels, the squares of v summed over the channels. */
  sums: usize;
  stride: usize;
  width: i32;
  height: i32;
  channels: i32;
  slope: f64;
  tau: f64;
}

function primalLine(engine: Denoising, offset: usize, out: usize, theta: f64, sigma: f64, relaxation: f64): void {
  const x = engine.x + offset;
  const down = engine.down + offset;
  const above = down - engine.stride;
  const across = engine.across + offset;
  const gradient = engine.gradient + offset;
  const tau = engine.tau / (1 + engine.tau * engine.slope);
  const slope = splat(engine.slope);
  const sigmas = splat(sigma);
  const ahead = splat(sigma * (1 + theta) * tau);
  const share = splat(relaxation * tau);
  for (let at: usize = 0, end = engine.stride; at < end; at += 16) {
    const from = get2(x, at);
    const adjoint = add(sub(get2(above, at), get2(down, at)), sub(get2(across - 8, at), get2(across, at)));
    const residual = add(add(mul(slope, from), get2(gradient, at)), adjoint);
    set2(out, at, sub(mul(sigmas, from), mul(ahead, residual)));
    set2(x, at, sub(from, mul(share, residual)));
  }
  // Past the edge, a pixel is its own neighbour.
  const edge = bytes(engine.width);
  set2(out, edge, splat(get(out, edge - 8)));
}

/** Adds to `sums` the squares of a line of v, after its step and before its projection. */
function addSquares(engine: Denoising, offset: usize, here: usize, below: usize): void {
  const down = engine.down + offset;
  const across = engine.across + offset;
  const sums = engine.sums;
  for (let at: usize = 0, end = engine.stride; at < end; at += 16) {
    const p = add(get2(down, at), sub(get2(below, at), get2(here, at)));
    const q = add(get2(across, at), sub(get2(here + 8, at), get2(here, at)));
    set2(sums, at, add(get2(sums, at), add(mul(p, p), mul(q, q))));
  }
}

/** Moves a line of one plane of v by `relaxation` of the way to e*, under the L1 norm. */
function clipLine(engine: Denoising, v: usize, first: i32, here: usize, there: usize, relaxation: f64): void {
  const radius = engine.problem.block(1).resolvent!.each(0);
  const share = splat(relaxation);
  for (let at: usize = 0, end = engine.stride, start = bytes(first); at < end; at += 16) {
    const limit = radius.get2(start + at);
    const last = get2(v, at);
    const next = clamp2(add(last, sub(get2(there, at), get2(here, at))), f64x2.neg(limit), limit);
    set2(v, at, add(last, mul(share, sub(next, last))));
  }
}

/** The same for both planes, under the Euclidean norm: of each pixel's pair or, with `sums`, of all its channels. */
function shrinkLine(
  engine: Denoising,
  offset: usize,
  row: i32,
  here: usize,
  below: usize,
  sums: usize,
  relaxation: f64,
): void {
  const weights = engine.problem.block(1).resolvent!.each(0);
  const stride = weights.mask & 16;
  const down = engine.down + offset;
  const across = engine.across + offset;
  const share = splat(relaxation);
  const keep = splat(1 - relaxation);
  let radius = weights.values + (bytes(row * engine.width) & weights.mask);
  for (let at: usize = 0, end = engine.stride; at < end; at += 16, radius += stride) {
    const centre = get2(here, at);
    const lastP = get2(down, at);
    const lastQ = get2(across, at);
    const p = add(lastP, sub(get2(below, at), centre));
    const q = add(lastQ, sub(v128.load(here + at, 8), centre));
    const squares = sums ? get2(sums, at) : add(mul(p, p), mul(q, q));
    // The quotient is NaN for 0/0, where this order of arguments gives `share`.
    const factor = f64x2.pmin(share, div(mul(share, v128.load(radius)), f64x2.sqrt(squares)));
    set2(down, at, add(mul(keep, lastP), mul(factor, p)));
    set2(across, at, add(mul(keep, lastQ), mul(factor, q)));
  }
}

/** Where a line of σ (a + θ (a − x)) is kept. Past the edge, a line is its own neighbour. */
function lineOf(engine: Denoising, channel: i32, row: i32): usize {
  return engine.lines + (engine.stride + 16) * (2 * channel + (min(row, engine.height - 1) & 1));
}

function iterate(engine: Denoising, relaxation: f64): void {
  const theta = 1 / sqrt(1 + 2 * DENOISING_ACCELERATION * engine.slope * engine.tau);
  const sigma = 1 / (8 * theta * engine.tau);
  const height = engine.height;
  const square = engine.problem.block(1).has(Trait.Separable);
  const sums = engine.channels > 1 && !square ? engine.sums : 0;
  for (let row = -1; row < height; row++) {
    if (sums) clear(sums, engine.width + (engine.width & 1));
    for (let channel = 0; channel < engine.channels; channel++) {
      const offset = engine.stride * (channel * height + row);
      const below = lineOf(engine, channel, row + 1);
      if (row + 1 < height) primalLine(engine, offset + engine.stride, below, theta, sigma, relaxation);
      if (sums && row >= 0) addSquares(engine, offset, lineOf(engine, channel, row), below);
    }
    for (let channel = 0; row >= 0 && channel < engine.channels; channel++) {
      const offset = engine.stride * (channel * height + row);
      const here = lineOf(engine, channel, row);
      const below = lineOf(engine, channel, row + 1);
      if (square) {
        const first = (2 * channel * height + row) * engine.width;
        clipLine(engine, engine.down + offset, first, here, below, relaxation);
        clipLine(engine, engine.across + offset, first + height * engine.width, here, here + 8, relaxation);
      } else shrinkLine(engine, offset, row, here, below, sums, relaxation);
    }
  }
  engine.tau *= theta;
}

/** Iterates, and asks for a test at the iteration by which the last one's error should have fallen enough. */
function step(engine: Denoising): void {
  // Without tests nothing would notice if over-relaxation failed.
  if (!engine.termination.tolerance) {
    engine.readiness = Readiness.Going;
    return iterate(engine, 1);
  }
  const iterations = engine.iterations;
  let stuck = false;
  if (engine.readiness == Readiness.Ready) {
    const error = engine.termination.error;
    stuck = !(error < engine.gainError);
    engine.gainError = error;
    const growth = exp(DENOISING_RATE * log(error / engine.termination.tolerance));
    engine.dueAt = <i32>(iterations * (growth < 3 ? max(growth, 1.05) : 3));
  }
  const due = iterations + 1 >= max(engine.dueAt, PRODUCTS_INTERVAL);
  engine.readiness = stuck ? Readiness.Exhausted : due ? Readiness.Ready : Readiness.Going;
  iterate(engine, due ? 1 : DENOISING_RELAXATION);
}

/** Copies the channels between the padded form and a flat vector, in which they start `planes` images apart. */
function copyImage(engine: Denoising, padded: usize, flat: usize, planes: i32, inward: bool): void {
  const height = engine.height;
  for (let row = 0; row < height * engine.channels; row++, padded += engine.stride) {
    const line = flat + bytes((row + (row / height) * (planes - 1) * height) * engine.width);
    copy(inward ? padded : line, inward ? line : padded, engine.width);
  }
}

/** Projects v on the dual ball, from which over-relaxation may have taken it. */
function project(engine: Denoising, v: usize): void {
  const block = engine.problem.block(1);
  const radius = block.resolvent!.each(0);
  const end = bytes(block.size);
  const plane = block.has(Trait.Separable) ? end : bytes(engine.width * engine.height);
  for (let first: usize = 0; first < plane; first += 8) {
    const limit = radius.get(first);
    let squares: f64 = 0;
    for (let at = first; at < end; at += plane) squares += get(v, at) * get(v, at);
    if (squares <= limit * limit) continue;
    const factor = limit / sqrt(squares);
    for (let at = first; at < end; at += plane) set(v, at, factor * get(v, at));
  }
}

/** The candidate has b = D a, and v within the dual ball, so that its Fenchel gap is the norm of b less ⟨v, b⟩. */
function read(engine: Denoising): void {
  const problem = engine.problem;
  const candidate = engine.candidate;
  const block = problem.block(1);
  const half = bytes(problem.n);
  const v = candidate.point + half;
  copyImage(engine, engine.x, candidate.point, 1, false);
  copyImage(engine, engine.down, v, 2, false);
  copyImage(engine, engine.across, v + bytes(engine.width * engine.height), 2, false);
  project(engine, v);
  couple(problem, Product.Apply, candidate.partner, candidate.point);
  candidate.tight = 1;
  forward(problem.block(0).resolvent!, candidate.partner, candidate.point);
  const b = candidate.partner + half;
  candidate.epsilon = value(block.resolvent!, b) - dot(v, b, problem.m);
}

/** Takes up the candidate's (x, v). No difference crosses an edge, so v is zero there. */
function resume(engine: Denoising): void {
  const point = engine.candidate.point;
  const v = point + bytes(engine.problem.n);
  copyImage(engine, engine.x, point, 1, true);
  copyImage(engine, engine.down, v, 2, true);
  copyImage(engine, engine.across, v + bytes(engine.width * engine.height), 2, true);
  for (let row = 0; row < engine.height * engine.channels; row++) {
    set(engine.across + engine.stride * row, bytes(engine.width - 1), 0);
    if ((row + 1) % engine.height == 0) clear(engine.down + engine.stride * row, engine.width);
  }
}

/** Goes on from an earlier answer with the steps that it has, or else starts at the quadratic's minimum, with v = 0. */
function start(engine: Denoising): void {
  const problem = engine.problem;
  engine.readiness = Readiness.Going;
  if (engine.candidate.complete && engine.tau > 0) return resume(engine);
  const origin = engine.candidate.point;
  const gradient = engine.candidate.partner;
  const size = engine.channels * engine.height * <i32>(engine.stride >> 3);
  clear(origin, problem.n);
  forward(problem.block(0).resolvent!, gradient, origin);
  combine(gradient, gradient, 1, problem.constant, problem.n);
  copyImage(engine, engine.gradient, gradient, 1, true);
  scale(engine.x, -1 / engine.slope, engine.gradient, size);
  clear(engine.down, size);
  clear(engine.across, size);
  engine.tau = DENOISING_FIRST_STEP / engine.slope;
}

export function chambollePock(request: Request, engine: Denoising): bool {
  if (request == Request.Step) step(engine);
  else if (request == Request.Read) read(engine);
  else if (request == Request.Load) start(engine);
  return true;
}
