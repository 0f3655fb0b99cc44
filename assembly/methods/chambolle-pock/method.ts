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
import { reviseRough, startRough, widenLine } from './precision';
import { Denoising, Planes } from './record';
import { sweep } from './sweep';

function iterate(engine: Denoising, relaxation: f64): void {
  engine.doubles.radius = engine.problem.block(1).resolvent!.each(0);
  if (!engine.rough) return sweep<f64>(engine, engine.doubles, relaxation);
  sweep<f32>(engine, engine.singles, relaxation);
  if (engine.rough > 1) engine.rough--;
  else {
    // The doubles take the singles' memory, so the state goes by way of the candidate.
    writeState(engine);
    resume(engine);
  }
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

function planesOf(engine: Denoising): Planes {
  return engine.rough ? engine.singles : engine.doubles;
}

/**
 * Copies the channels between the padded form and a flat vector, in which they start `planes` images apart. Singles go
 * only outward.
 */
function copyImage(engine: Denoising, padded: usize, flat: usize, planes: i32, inward: bool): void {
  const height = engine.height;
  const stride = planesOf(engine).stride;
  for (let row = 0; row < height * engine.channels; row++, padded += stride) {
    const line = flat + bytes((row + (row / height) * (planes - 1) * height) * engine.width);
    if (engine.rough) widenLine(line, padded, engine.width);
    else copy(inward ? padded : line, inward ? line : padded, engine.width);
  }
}

/** Writes (x, v) to the candidate's point. */
function writeState(engine: Denoising): void {
  const planes = planesOf(engine);
  const point = engine.candidate.point;
  const v = point + bytes(engine.problem.n);
  copyImage(engine, planes.x, point, 1, false);
  copyImage(engine, planes.down, v, 2, false);
  copyImage(engine, planes.across, v + bytes(engine.width * engine.height), 2, false);
}

/** Leaves a state of zeros, in double precision. */
function clearState(engine: Denoising): void {
  engine.rough = 0;
  memory.fill(engine.shared, 0, engine.sharedBytes);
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
  writeState(engine);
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
  clearState(engine);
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
  if (engine.candidate.complete && engine.tau > 0) return resume(engine);
  clearState(engine);
  const origin = engine.candidate.point;
  const gradient = engine.candidate.partner;
  const size = engine.channels * engine.height * <i32>(engine.doubles.stride >> 3);
  clear(origin, problem.n);
  forward(problem.block(0).resolvent!, gradient, origin);
  combine(gradient, gradient, 1, problem.constant, problem.n);
  copyImage(engine, engine.doubles.gradient, gradient, 1, true);
  engine.tau = DENOISING_FIRST_STEP / engine.slope;
  engine.doubles.radius = problem.block(1).resolvent!.each(0);
  startRough(engine);
  if (!engine.rough) scale(engine.doubles.x, -1 / engine.slope, engine.doubles.gradient, size);
}

export function chambollePock(request: Request, engine: Denoising): bool {
  if (request == Request.Step) step(engine);
  else if (request == Request.Read) read(engine);
  else if (request == Request.Load) start(engine);
  return true;
}
