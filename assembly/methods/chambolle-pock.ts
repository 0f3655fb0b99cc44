// Chambolle and Pock's accelerated method, for denoising: a quadratic of slope μ plus a norm of an image's differences.
//   a = (x − τ (g₀ + Dᵀv))/(1 + τμ)      θ = 1/√(1 + 2γτ)      τ ← θτ      σ = 1/(8τ)
//   e* = the projection of v + σ D (a + θ (a − x)) on the norm's dual ball
// where g₀ is the quadratic's gradient at zero, and (x, v) then moves past (a, e*) by over-relaxation. Images outgrow
// the cache, and with one step for all pixels an iteration needs only one pass over memory, a line at a time.
import { add, bytes, div, get, get2, mul, set, set2, splat, sub } from '../base/simd';
import { clear, combine, copy, dot, scale } from '../base/vector';
import { Trait } from '../problem/inclusion';
import { clamp, clamp2 } from '../resolvents/common';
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
import { multiplyCandidate } from './points';

/** Its images have lines of `stride` bytes, padded to an even length, and a line of zeros before the first. */
@unmanaged
export class Denoising extends Engine {
  x: usize;
  down: usize;
  across: usize;
  gradient: usize;
  /** Two lines of a + θ (a − x), each with two spare entries. */
  lines: usize;
  stride: usize;
  width: i32;
  height: i32;
  slope: f64;
  tau: f64;
}

function primalLine(engine: Denoising, offset: usize, out: usize, theta: f64, relaxation: f64): void {
  const x = engine.x + offset;
  const down = engine.down + offset;
  const above = down - engine.stride;
  const across = engine.across + offset;
  const gradient = engine.gradient + offset;
  const damping = 1 / (1 + engine.tau * engine.slope);
  const tau = splat(engine.tau * damping);
  const slope = splat(engine.slope);
  const ahead = splat(1 + theta);
  const share = splat(relaxation);
  for (let at: usize = 0, end = engine.stride; at < end; at += 16) {
    const from = get2(x, at);
    const adjoint = add(sub(get2(above, at), get2(down, at)), sub(get2(across - 8, at), get2(across, at)));
    const move = mul(tau, add(add(mul(slope, from), get2(gradient, at)), adjoint));
    set2(out, at, sub(from, mul(ahead, move)));
    set2(x, at, sub(from, mul(share, move)));
  }
  // Past the edge, a pixel is its own neighbour.
  const edge = bytes(engine.width);
  set2(out, edge, splat(get(out, edge - 8)));
}

function dualLine(engine: Denoising, row: i32, here: usize, below: usize, sigma: f64, relaxation: f64): void {
  const block = engine.problem.block(1);
  const mask = block.resolvent!.each(0).mask;
  const radius = block.resolvent!.each(0).values + (bytes(row * engine.width) & mask);
  const square = block.has(Trait.Separable);
  const down = engine.down + engine.stride * row;
  const across = engine.across + engine.stride * row;
  const sigmas = splat(sigma);
  const share = splat(relaxation);
  const half = bytes(block.size >> 1) & mask;
  for (let at: usize = 0, end = engine.stride; at < end; at += 16) {
    const centre = get2(here, at);
    const limit = get2(radius, at & mask);
    const lastP = get2(down, at);
    const lastQ = get2(across, at);
    let p = add(lastP, mul(sigmas, sub(get2(below, at), centre)));
    let q = add(lastQ, mul(sigmas, sub(get2(here + 8, at), centre)));
    if (square) {
      const other = get2(radius + half, at & mask);
      p = clamp2(p, f64x2.neg(limit), limit);
      q = clamp2(q, f64x2.neg(other), other);
    } else {
      // The quotient is NaN for 0/0, where this order of arguments gives 1.
      const factor = f64x2.pmin(splat(1), div(limit, f64x2.sqrt(add(mul(p, p), mul(q, q)))));
      p = mul(factor, p);
      q = mul(factor, q);
    }
    set2(down, at, add(lastP, mul(share, sub(p, lastP))));
    set2(across, at, add(lastQ, mul(share, sub(q, lastQ))));
  }
}

function iterate(engine: Denoising, relaxation: f64): void {
  const theta = 1 / sqrt(1 + 2 * DENOISING_ACCELERATION * engine.slope * engine.tau);
  const sigma = 1 / (8 * theta * engine.tau);
  let here = engine.lines;
  let below = here + engine.stride + 16;
  primalLine(engine, 0, here, theta, relaxation);
  for (let row = 0; row < engine.height; row++) {
    const last = row == engine.height - 1;
    if (!last) primalLine(engine, engine.stride * (row + 1), below, theta, relaxation);
    dualLine(engine, row, here, last ? here : below, sigma, relaxation);
    const spare = here;
    here = below;
    below = spare;
  }
  engine.tau *= theta;
}

/** Iterates, and asks for a test at the iteration by which the last one's error should have fallen enough. */
function step(engine: Denoising): void {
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

/** Copies an image between a flat vector and the padded form. */
function copyImage(engine: Denoising, padded: usize, flat: usize, inward: bool): void {
  for (let row = 0; row < engine.height; row++, padded += engine.stride, flat += bytes(engine.width)) {
    copy(inward ? padded : flat, inward ? flat : padded, engine.width);
  }
}

/** The candidate has b = D a, and v within the dual ball, so that its Fenchel gap is the norm of b less ⟨v, b⟩. */
function read(engine: Denoising): void {
  const problem = engine.problem;
  const candidate = engine.candidate;
  const block = problem.block(1);
  const radius = block.resolvent!.each(0);
  const half = bytes(problem.n);
  const v = candidate.point + half;
  copyImage(engine, engine.x, candidate.point, false);
  copyImage(engine, engine.down, v, false);
  copyImage(engine, engine.across, v + half, false);
  for (let at: usize = 0, square = block.has(Trait.Separable); at < half; at += 8) {
    const p = get(v, at);
    const q = get(v + half, at);
    const limit = radius.get(at);
    if (square) {
      set(v, at, clamp(p, -limit, limit));
      set(v + half, at, clamp(q, -radius.get(half + at), radius.get(half + at)));
    } else if (p * p + q * q > limit * limit) {
      const factor = limit / sqrt(p * p + q * q);
      set(v, at, factor * p);
      set(v + half, at, factor * q);
    }
  }
  multiplyCandidate(engine);
  forward(problem.block(0).resolvent!, candidate.partner, candidate.point);
  const b = candidate.partner + half;
  copy(b, candidate.image + half, problem.m);
  candidate.epsilon = value(block.resolvent!, b) - dot(v, b, problem.m);
}

/** Starts from the minimum of the quadratic, with v = 0. */
function start(engine: Denoising): void {
  const problem = engine.problem;
  const origin = engine.candidate.point;
  const gradient = engine.candidate.partner;
  const size = engine.height * <i32>(engine.stride >> 3);
  clear(origin, problem.n);
  forward(problem.block(0).resolvent!, gradient, origin);
  combine(gradient, gradient, 1, problem.constant, problem.n);
  copyImage(engine, engine.gradient, gradient, true);
  scale(engine.x, -1 / engine.slope, engine.gradient, size);
  clear(engine.down, size);
  clear(engine.across, size);
  engine.tau = DENOISING_FIRST_STEP / engine.slope;
  engine.readiness = Readiness.Going;
}

export function chambollePock(request: Request, engine: Denoising): bool {
  if (request == Request.Step) step(engine);
  else if (request == Request.Read) read(engine);
  else if (request == Request.Load) start(engine);
  return true;
}
