// Chambolle and Pock's accelerated method, for denoising: a quadratic of slope μ plus a norm of an image's differences.
//   a = (x − τ (g₀ + Dᵀv))/(1 + τμ)      θ = 1/√(1 + 2γτ)      τ ← θτ      σ = 1/(8τ)
//   e* = the projection of v + σ D (a + θ (a − x)) on the norm's dual ball
// where g₀ is the quadratic's gradient at zero, and (x, v) then moves past (a, e*) by over-relaxation.
import { bytes, get, set } from '../../base/simd';
import { clear, combine, copy, dot, scale } from '../../base/vector';
import { Product } from '../../linear/map';
import { couple } from '../../problem/blocks';
import { Trait } from '../../problem/inclusion';
import { exp, log } from '../../resolvents/elementary';
import { forward, value } from '../../resolvents/operator';
import { Readiness } from '../../state/engine';
import { Request } from '../../state/method';
import { DENOISING_FIRST_STEP, DENOISING_RATE, DENOISING_RELAXATION, PRODUCTS_INTERVAL } from '../../state/tuning';
import { reviseRough, startRough, widen } from './precision';
import { Denoising } from './record';
import { sweep } from './sweep';

function iterate(engine: Denoising, relaxation: f64): void {
  engine.doubles.radius = engine.problem.block(1).resolvent!.each(0);
  if (!engine.rough) return sweep<f64>(engine, engine.doubles, relaxation);
  sweep<f32>(engine, engine.singles, relaxation);
  if (!--engine.rough) widen(engine);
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
    if (engine.rough) {
      reviseRough(engine, stuck);
      stuck = false;
    }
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
  for (let row = 0; row < height * engine.channels; row++, padded += engine.doubles.stride) {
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
  if (engine.rough) widen(engine);
  copyImage(engine, engine.doubles.x, candidate.point, 1, false);
  copyImage(engine, engine.doubles.down, v, 2, false);
  copyImage(engine, engine.doubles.across, v + bytes(engine.width * engine.height), 2, false);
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
  copyImage(engine, engine.doubles.x, point, 1, true);
  copyImage(engine, engine.doubles.down, v, 2, true);
  copyImage(engine, engine.doubles.across, v + bytes(engine.width * engine.height), 2, true);
  for (let row = 0; row < engine.height * engine.channels; row++) {
    set(engine.doubles.across + engine.doubles.stride * row, bytes(engine.width - 1), 0);
    if ((row + 1) % engine.height == 0) clear(engine.doubles.down + engine.doubles.stride * row, engine.width);
  }
}

/** Goes on from an earlier answer with the steps that it has, or else starts at the quadratic's minimum, with v = 0. */
function start(engine: Denoising): void {
  const problem = engine.problem;
  engine.readiness = Readiness.Going;
  engine.rough = 0;
  if (engine.candidate.complete && engine.tau > 0) return resume(engine);
  const origin = engine.candidate.point;
  const gradient = engine.candidate.partner;
  const size = engine.channels * engine.height * <i32>(engine.doubles.stride >> 3);
  clear(origin, problem.n);
  forward(problem.block(0).resolvent!, gradient, origin);
  combine(gradient, gradient, 1, problem.constant, problem.n);
  copyImage(engine, engine.doubles.gradient, gradient, 1, true);
  scale(engine.doubles.x, -1 / engine.slope, engine.doubles.gradient, size);
  clear(engine.doubles.down, size);
  clear(engine.doubles.across, size);
  engine.tau = DENOISING_FIRST_STEP / engine.slope;
  engine.doubles.radius = problem.block(1).resolvent!.each(0);
  startRough(engine);
}

export function chambollePock(request: Request, engine: Denoising): bool {
  if (request == Request.Step) step(engine);
  else if (request == Request.Read) read(engine);
  else if (request == Request.Load) start(engine);
  return true;
}
