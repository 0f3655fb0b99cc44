// Proximal Newton steps, whose models are minimised by coordinate descent and by Newton steps on the free variables.
import { get } from '../../base/simd';
import { clear, combine, copy } from '../../base/vector';
import { Readiness } from '../../state/engine';
import { Request } from '../../state/method';
import { LOOSE_TOLERANCE } from '../newton/tuning';
import { findPenalties, squaredSize } from './equations';
import { extend, forgetFactor, isFree, newtonCost, prune, remove } from './factor';
import { descend, startDescending } from './newton';
import { loadCandidate, read } from './points';
import { CoordinateDescent, Pass } from './record';
import { addImageOf, deriveRows, survey } from './survey';
import { locate, sweep } from './sweep';
import {
  COMPLETE_GAIN,
  CROWDED_GAIN,
  DESCENT_SLICE,
  DOUBTFUL_GAP,
  DUE_SHARE,
  EXACT_STRIDE,
  FAR_PATIENCE,
  FIRST_DUE,
  KEPT_GAIN,
  MOST_HALVINGS,
  NEAR_PATIENCE,
  NEWTON_PRICE,
  POLISH_WORK,
} from './tuning';

/**
 * Shortens the step d until the objective keeps a share of the model's gain. Since g and P are convex, that holds if the
 * f rise above their tangents by no more than their part of the model allows, so no other value is needed.
 */
function searchLine(work: CoordinateDescent): void {
  const problem = work.form;
  const split = work.split;
  const step = work.first;
  combine(step, work.trial, -1, work.point, problem.n);
  clear(work.second, problem.size);
  addImageOf(work, work.second, 0, step);
  copy(step + split, work.second + split, problem.m);
  let slope: f64 = 0;
  let bend: f64 = 0;
  for (let at = split, end = work.end; at < end; at += 8) {
    if (work.penalties && get(work.penalties, at)) continue;
    slope += get(work.slopes, at) * get(step, at);
    bend += get(work.weights, at) * get(step, at) * get(step, at);
  }
  let length: f64 = 1;
  for (let k = 0; k < MOST_HALVINGS; k++, length /= 2) {
    combine(work.model, work.point, length, step, problem.size);
    const rise = deriveRows(work, work.second, work.model, work.third) - work.value - length * slope;
    if (rise <= length * (0.5 * bend + (1 - KEPT_GAIN) * work.gain) + 1e-13 * abs(work.value)) break;
  }
  if (length == 1) return;
  work.whole = 0;
  for (let k = work.working; k < work.workingEnd; k += 4) locate(work, load<usize>(k), get(work.model, load<usize>(k)));
}

/** Whether a free variable may be off a breakpoint or a whole number by rounding alone. */
function hasDoubts(work: CoordinateDescent, size: f64): bool {
  for (let k = work.working; k < work.workingEnd; k += 4) {
    const at = load<usize>(k);
    const x = get(work.point, at);
    const segment = work.segment(at);
    const gap = min(min(x - segment.lower, segment.upper - x), x == nearest(x) ? Infinity : abs(x - nearest(x)));
    if (isFree(work, at) && gap < 1e-9 && gap * sqrt(abs(get(work.diagonal, at))) < DOUBTFUL_GAP * size) return true;
  }
  return false;
}

function isNear(work: CoordinateDescent): bool {
  return work.violation <= work.due * work.termination.tolerance;
}

/** A loose tolerance asks for no exact answer. A quadratic would get one from the finish, at a higher cost. */
function polishes(work: CoordinateDescent): bool {
  return work.quadratic != 0 || work.termination.tolerance < LOOSE_TOLERANCE;
}

/** Whether to take Newton steps: because sweeps have earned them, or to end the run. */
function wantsNewton(work: CoordinateDescent): bool {
  const cost = newtonCost(work);
  return NEWTON_PRICE * cost <= work.credit || (isNear(work) && polishes(work) && cost <= work.spent + POLISH_WORK);
}

/** Ends an iteration with the survey of its point, and says whether that is worth testing. */
function conclude(work: CoordinateDescent): Readiness {
  if (!work.quadratic) searchLine(work);
  combine(work.first, work.trial, -1, work.point, work.form.n);
  const size = sqrt(squaredSize(work, work.trial));
  const settled = work.whole && work.accurate && sqrt(squaredSize(work, work.first)) <= EXACT_STRIDE * size;
  work.accurate = i32(!work.credit && !work.crowded && (work.quadratic != 0 || isNear(work)));
  survey(work);
  const converged = settled && !work.violators && work.violation <= work.termination.tolerance;
  work.exact = i32(converged && !work.deficient && !hasDoubts(work, size) && work.imbalance <= EXACT_STRIDE);
  work.idle = work.violation < 0.9 * work.leastViolation || work.crowded ? 0 : work.idle + 1;
  if (!work.crowded) work.leastViolation = min(work.leastViolation, work.violation);
  const hopeless = work.idle > FAR_PATIENCE || work.spent > work.patience;
  if (work.exact || hopeless || !(work.violation < Infinity)) return Readiness.Exhausted;
  if (!isNear(work) || (work.idle < NEAR_PATIENCE && polishes(work) && wantsNewton(work))) return Readiness.Going;
  work.due = (DUE_SHARE * work.violation) / work.termination.tolerance;
  return Readiness.Ready;
}

/** The first pass after a survey. A factor that is up to date takes its step at once, from the survey's own gradient. */
function firstPass(work: CoordinateDescent): Pass {
  work.whole = 1;
  const current = work.count > 0 && !work.credit && work.free <= work.capacity;
  return current || ((work.count > 0 || !work.violators) && wantsNewton(work)) ? startNewton(work) : Pass.Sweep;
}

function startNewton(work: CoordinateDescent): Pass {
  prune(work);
  return Pass.Extend;
}

/** Whether the model has been minimised well enough. */
function isDone(work: CoordinateDescent): bool {
  return !(work.lastGain > (work.crowded ? CROWDED_GAIN : COMPLETE_GAIN) * work.gain) || work.spent > work.patience;
}

/** Takes one pass, and returns the next. */
function proceed(work: CoordinateDescent): Pass {
  const pass = work.pass;
  if (pass == Pass.Survey) {
    if (!work.iterations) survey(work);
    return firstPass(work);
  }
  if (pass == Pass.Sweep) {
    sweep(work);
    if (work.lastGain > 0 && wantsNewton(work)) return startNewton(work);
    // A sweep that moves nothing leaves the factor up to date.
    if (!work.lastGain && work.count) work.credit = 0;
    return isDone(work) ? Pass.Conclude : Pass.Sweep;
  }
  if (pass == Pass.Extend) {
    if (extend(work) && !work.singularAt) return pass;
    startDescending(work);
    return Pass.Descend;
  }
  if (!descend(work)) return pass;
  if (work.singularAt) {
    // If no variable has left, the model is flat along the null vector, and the dependent one may stay where it is.
    work.deficient |= i32(work.count == work.singularAt);
    if (work.count == work.singularAt) remove(work, work.count - 1);
    work.singularAt = work.whole = 0;
    return Pass.Extend;
  }
  // With no violated variable, the survey tells more than a sweep would.
  return (work.sweeps ? isDone(work) : !work.violators) ? Pass.Conclude : Pass.Sweep;
}

function step(work: CoordinateDescent): void {
  for (const limit = work.spent + DESCENT_SLICE; work.pass != Pass.Conclude; work.pass = proceed(work)) {
    work.paused = i32(work.spent > limit);
    if (work.paused) return;
  }
  work.readiness = conclude(work);
  work.pass = Pass.Survey;
}

function start(work: CoordinateDescent): void {
  const problem = work.form;
  const point = loadCandidate(work);
  for (let at: usize = 0; at < work.split; at += 8) locate(work, at, get(point, at));
  work.workingEnd = work.working;
  work.spent = work.credit = work.gain = 0;
  work.free = work.room = 0;
  // A run that was interrupted may have left a singular factor.
  if (work.singularAt) forgetFactor(work);
  work.singularAt = work.sweeps = work.accurate = work.exact = work.idle = 0;
  work.leastViolation = work.infeasibility = Infinity;
  work.due = FIRST_DUE;
  work.seed = 1;
  work.pass = Pass.Survey;
  work.readiness = Readiness.Going;
  if (!work.penalties) return;
  copy(work.multipliers, point, problem.size);
  if (work.penalty) return;
  // The penalties follow the curvature at the start.
  work.penalty = 1e-300;
  survey(work);
  findPenalties(work);
  work.penalty = 1;
  work.infeasibility = Infinity;
}

export function coordinateDescent(request: Request, work: CoordinateDescent): bool {
  if (request == Request.Step) step(work);
  else if (request == Request.Read) read(work);
  else if (request == Request.Load) start(work);
  return false;
}
