// When the termination test runs, and whether the run then ends.
import { bytes, get, set } from '../base/simd';
import { copy } from '../base/vector';
import { multiplyCandidate } from '../methods/points';
import { Inclusion } from '../problem/inclusion';
import { restrainNorms } from '../scaling/block-weights';
import { Engine, Outcome, Readiness } from '../state/engine';
import { ask, Request } from '../state/method';
import { Candidate, Scales, Termination } from '../state/termination';
import {
  DEEPEST_FALL,
  FACTORISED_INTERVAL,
  NEAR_MISS,
  PATIENCE,
  PATIENCE_AT_NOISE,
  PRODUCTS_INTERVAL,
  RESIDUAL_NOISE,
} from '../state/tuning';
import { measureErrors } from '../termination/errors';
import { measureResiduals } from '../termination/residuals';

export function hasReferences(scales: Scales): bool {
  return scales.primalReference * scales.dualReference > 0;
}

/** Makes each quadratic row's multiplier its gradient at L a − r, so that no slack variable stands in between. */
function tighten(problem: Inclusion, slopes: usize, candidate: Candidate): void {
  const point = candidate.point;
  const partner = candidate.partner;
  for (let at = bytes(problem.n), end = bytes(problem.size); at < end; at += 8) {
    const slope = get(slopes, at);
    if (!(slope >= 0 && slope < Infinity)) continue;
    const row = get(candidate.image, at) - get(problem.constant, at);
    set(point, at, get(point, at) + slope * (row - get(partner, at)));
    set(partner, at, row);
  }
}

/**
 * Where the data gave no primal or dual reference size, estimates it from the first iteration. Its point may be the
 * origin, but its step is not zero.
 */
function completeReferences(engine: Engine): void {
  const metric = engine.metric;
  const size = engine.termination.primalSide.largest;
  const stride = engine.residual / sqrt(metric.primalWeight);
  if (!(metric.primalReference > 0)) metric.primalReference = size < stride && stride < Infinity ? stride : size;
  if (!(metric.dualReference > 0)) metric.dualReference = engine.termination.dualSide.largest;
}

function testCandidate(engine: Engine): void {
  const problem = engine.problem;
  const metric = engine.metric;
  const candidate = engine.candidate;
  const test = engine.termination;
  const gap = engine.iterations - engine.bestAt;
  candidate.earlier = engine.bestAt && gap > 0 ? engine.best : 0;
  candidate.extrapolation = <f64>engine.bestAt / gap;
  if (!engine.plain && !candidate.exact && !candidate.tight) tighten(problem, metric.slopes, candidate);
  measureResiduals(problem, metric, candidate, test);
  if (engine.testedAt < 0) completeReferences(engine);
  measureErrors(problem, metric, candidate, test);
  engine.testedAt = engine.iterations;
  engine.largestRow = metric.magnitudeOf(test.primalSide.largest, test.dualSide.largest);
}

/** The largest primal or `dual` coordinate of the point last tested, as a multiple of the size of the data. */
export function extent(engine: Engine, dual: bool): f64 {
  const point = engine.candidate.point;
  const base = engine.metric.base;
  const split = bytes(engine.problem.n);
  let largest: f64 = 0;
  for (let at = dual ? split : 0, end = dual ? bytes(engine.problem.size) : split; at < end; at += 8) {
    const square = get(point, at) * get(point, at);
    const size = dual ? square / get(base, at) : square * get(base, at);
    if (size > largest) largest = size;
  }
  const data = (dual ? engine.termination.dualSide : engine.termination.primalSide).data;
  const reference = max(data, dual ? engine.metric.dualReference : 0);
  return sqrt(largest) / (reference > 0 ? reference : 1);
}

function clearClaims(candidate: Candidate): void {
  candidate.rounding = candidate.epsilon = 0;
  candidate.decrement = -1;
  candidate.exact = candidate.tight = 0;
}

/** Tests the latest point, unless that has been done. */
export function assess(engine: Engine): void {
  if (engine.testedAt == engine.iterations) return;
  clearClaims(engine.candidate);
  ask(Request.Read, engine);
  testCandidate(engine);
}

/** Tests an exact answer that the host has written to the candidate. If it passes, it stands as the latest point. */
export function assessExact(engine: Engine): bool {
  clearClaims(engine.candidate);
  engine.candidate.exact = 1;
  multiplyCandidate(engine);
  testCandidate(engine);
  const passed = engine.termination.error <= engine.termination.tolerance;
  if (passed) engine.testedAt = engine.iterations = max(engine.iterations, 1);
  else engine.testedAt = -1;
  return passed;
}

/** Keeps the point just tested if it is the best so far. */
function keepIfBest(engine: Engine): void {
  const test = engine.termination;
  const size = engine.problem.size;
  if (!engine.best || !(test.merit < engine.bestMerit)) return;
  copy(engine.best, engine.candidate.point, size);
  copy(engine.best + bytes(size), engine.candidate.partner, size);
  memory.copy(changetype<usize>(engine.bestTest), changetype<usize>(test), offsetof<Termination>());
  engine.bestMerit = test.merit;
  engine.bestAt = engine.iterations;
}

/** For a method that reports its `readiness`. */
export function checkWhenReady(engine: Engine): Outcome {
  const test = engine.termination;
  if (engine.readiness == Readiness.Going) return Outcome.Running;
  assess(engine);
  if (test.error <= test.tolerance && test.tolerance > 0) return Outcome.Solved;
  keepIfBest(engine);
  return engine.readiness == Readiness.Exhausted ? Outcome.Stalled : Outcome.Running;
}

function testInterval(engine: Engine, near: bool): i32 {
  const iterations = engine.iterations;
  return engine.metric.coordinatewise
    ? max(FACTORISED_INTERVAL, iterations >> 3)
    : max(PRODUCTS_INTERVAL, iterations >> (near ? 4 : 2));
}

/**
 * Skips the first termination test when the first step is comparable to the data, so that the point cannot be near a
 * solution. Returns whether it did.
 */
function skipFirstTest(engine: Engine): bool {
  const metric = engine.metric;
  const tolerance = engine.termination.tolerance;
  if (!hasReferences(metric) || engine.plain || tolerance > DEEPEST_FALL) return false;
  const magnitude = metric.magnitudeOf(metric.primalReference, metric.dualReference);
  if (!(engine.residual > 0.1 * magnitude)) return false;
  engine.target = tolerance > 0 ? DEEPEST_FALL * engine.residual : 0;
  engine.dueAt = 1 + testInterval(engine, false);
  metric.noise = RESIDUAL_NOISE * magnitude;
  return true;
}

/**
 * The test costs about two iterations, so it runs when the method's own residual has fallen by as much as the last
 * test missed by, and otherwise at intervals that grow with the run.
 */
export function check(engine: Engine): Outcome {
  const iterations = engine.iterations;
  if (iterations < engine.dueAt && !(engine.residual < engine.target)) return Outcome.Running;
  if (!engine.dueAt && skipFirstTest(engine)) return Outcome.Running;
  assess(engine);
  const tolerance = engine.termination.tolerance;
  const error = engine.termination.error;
  const stops = tolerance > 0;
  const solved = stops && error <= tolerance;
  const share = (2 * tolerance) / error;
  engine.target = stops ? engine.residual * (solved ? min(0.5 * share, 1e3) : min(max(share, DEEPEST_FALL), 0.7)) : 0;
  if (solved) return Outcome.Solved;
  keepIfBest(engine);
  restrainNorms(engine.metric, engine.termination);
  engine.metric.noise = RESIDUAL_NOISE * engine.largestRow;
  engine.dueAt = iterations + testInterval(engine, error < NEAR_MISS * tolerance);
  if (error < 0.9 * engine.gainError) {
    engine.gainError = error;
    engine.gainAt = iterations;
  }
  const patience = engine.residual <= engine.metric.noise ? PATIENCE_AT_NOISE : PATIENCE;
  const idle = iterations - engine.gainAt;
  return stops && !engine.plain && idle > max(patience, engine.gainAt) ? Outcome.Stalled : Outcome.Running;
}
