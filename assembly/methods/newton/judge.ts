// What follows each direction: another step, a new factor, more precision, the termination test, or the end.
import { bytes, get } from '../../base/simd';
import { combine, copy, dot, sum } from '../../base/vector';
import { log } from '../../resolvents/elementary';
import { Readiness } from '../../state/engine';
import { absoluteSum, deriveTerms, formGradient, weigh } from './evaluate';
import { Doubt, Newton, Stage } from './record';
import { extendDirection, findDirection } from './step';
import { solveTriangles } from './triangle';
import {
  DAMPING_DECAY,
  FACTOR_NOISE,
  ITERATIONS_AFTER,
  LEAST_PIVOT,
  LEAST_SHARE,
  LONGEST_LAST_STRIDE,
  LOOSE_TOLERANCE,
  NEWTON_PATIENCE,
  NOISE_PATIENCE,
  NOISE_STRIDE,
  PLAIN_ROUNDING,
  QUASI_NEWTON_PATIENCE,
  QUICK_RATE,
  RANK_GAP,
  SETTLED,
  SHORT_STRIDE,
  STALE,
  UNCHANGED,
} from './tuning';

/** The share of its terms by which a long sum in double-double may be off. */
const DOUBLE_DOUBLE_NOISE = 1e-26;

/**
 * The size that the gradient's terms give to a step, in the variables' units: (Σ|slope|)/√Σ weight, which for least
 * squares is about the norm of the residual. It is the scale of rounding where x itself is near zero.
 */
function misfitOf(work: Newton): f64 {
  const misfit = absoluteSum(work.slopes, work.size) / sqrt(sum(work.weights, work.size));
  return misfit < Infinity ? misfit : 0;
}

/** The largest entry of `u`, in the variables' units. */
function lengthOf(work: Newton, u: usize): f64 {
  let length: f64 = 0;
  for (let at: usize = 0, end = bytes(work.n); at < end; at += 8) {
    const entry = abs(get(u, at) * get(work.units, at));
    if (!(entry <= length)) length = entry;
  }
  return length;
}

/** The largest change that d makes to a variable, relative to its own size plus `floor`. */
function relativeSize(work: Newton, floor: f64): f64 {
  let size: f64 = 0;
  for (let at: usize = 0, end = bytes(work.n); at < end; at += 8) {
    const change = abs(get(work.direction, at));
    if (change) size = max(size, change / (abs(get(work.point, at)) + floor / get(work.units, at)));
  }
  return size;
}

/**
 * Whether the columns that R leaves out could lower the objective. If they depend exactly on the others, their reduced
 * gradient vanishes, up to the rounding of the solve. If they do so up to their own rounding, it is ε times its terms.
 */
function doubtOfDropped(work: Newton, misfit: f64): Doubt {
  let doubt = Doubt.None;
  copy(work.trial, work.gradient, work.n);
  solveTriangles(work, work.trial);
  const solved = FACTOR_NOISE * sqrt(abs(dot(work.gradient, work.trial, work.n)));
  const rounded = work.leastPivot > RANK_GAP ? f64.EPSILON : 0;
  for (let at: usize = 0; at < bytes(work.n); at += 8) {
    const norm = get(work.norms, at);
    const terms = norm * misfit + abs(get(work.constant, at));
    const reduced = abs(get(work.low, at));
    if (reduced <= norm * solved + (rounded + DOUBLE_DOUBLE_NOISE) * terms) continue;
    // A slope that no rounding explains is that of a direction without curvature.
    doubt = max(doubt, work.orthogonal && reduced <= 1e2 * LEAST_PIVOT * terms ? Doubt.Hopeless : Doubt.Failed);
  }
  return doubt;
}

function giveUp(work: Newton, doubt: Doubt): void {
  work.doubt = doubt;
  work.readiness = Readiness.Exhausted;
}

/** Ends a run in double-double that has converged to rounding. */
function conclude(work: Newton): void {
  if (work.orthogonal) {
    // Rounding x moves the rows of nearly dependent columns by much. They take the last step, which x cannot.
    extendDirection(work);
    combine(work.point, work.point, 1, work.direction, work.size);
    deriveTerms(work, work.slopes, work.point);
    formGradient(work);
    findDirection(work);
  }
  giveUp(work, work.dense ? doubtOfDropped(work, misfitOf(work)) : Doubt.None);
}

/** Calls for a new factor if its weights would differ from the present ones by more than `ratio`. */
function renewIfChanged(work: Newton, ratio: f64): bool {
  // Where all weights are guesses, the pairs of L-BFGS are worth more than new guesses.
  if (!work.age || work.quadratic || (work.guessed && !work.m) || weigh(work) <= ratio) return false;
  work.damping = min((work.damping * DAMPING_DECAY) / (work.firstLength * work.firstLength), 1);
  work.stage = Stage.Begin;
  return true;
}

/** Calls for a new factor if, at this rate, the run would take longer than one and the steps after it. */
function renewIfSlow(work: Newton, rate: f64): void {
  const quick = log(rate) * (work.price + ITERATIONS_AFTER) < log(PLAIN_ROUNDING / work.stride);
  if (!quick && work.age >= 0.5 * work.price) renewIfChanged(work, UNCHANGED);
}

/** Whether the run has gone too long without halving its step or its decrement. */
function isIdle(work: Newton, size: f64): bool {
  work.idle++;
  if (size < 0.5 * work.leastSize || work.decrement < 0.25 * work.leastDecrement) {
    work.leastSize = min(size, work.leastSize);
    work.leastDecrement = min(work.decrement, work.leastDecrement);
    work.idle = 0;
  }
  if (!work.trusted) return work.idle >= max(QUASI_NEWTON_PATIENCE, work.iterations >> 1);
  return work.idle >= (work.quadratic || work.stride < SHORT_STRIDE ? NOISE_PATIENCE : NEWTON_PATIENCE);
}

export function forgetProgress(work: Newton): void {
  work.leastSize = work.leastDecrement = Infinity;
  work.idle = 0;
}

/** Goes on from the same x in double-double. */
function sharpen(work: Newton): void {
  work.accurate = work.outdated = 1;
  forgetProgress(work);
}

/**
 * A dual has no minimiser, or many, where the solution has zeros or the equations are dependent. Only its gradient
 * matters, which is the residual of the equations, and the termination test judges that.
 */
function judgeDual(work: Newton, blocked: bool, rate: f64): void {
  const stride = (work.stride = sqrt(abs(work.decrement)) / misfitOf(work));
  if (!(work.decrement < Infinity) || blocked || isIdle(work, stride)) return giveUp(work, Doubt.None);
  if (stride <= work.due * work.termination.tolerance) work.readiness = Readiness.Ready;
  if (stride < SHORT_STRIDE) renewIfChanged(work, 1);
  else renewIfSlow(work, rate);
}

/** Finds the next direction, and sets the readiness. `blocked` says that the last line search failed. */
export function judge(work: Newton, blocked: bool): void {
  const before = work.decrement;
  findDirection(work);
  // The ratio by which the last step cut the error.
  const rate = sqrt(work.decrement / before);
  if (work.dual) return judgeDual(work, blocked, rate);
  const length = lengthOf(work, work.direction);
  const misfit = misfitOf(work);
  const size = lengthOf(work, work.point);
  work.extent = max(work.extent, size);
  // Where the solution and the misfit are both zero, only the path gives a scale.
  const reference = size + misfit + PLAIN_ROUNDING * work.extent;
  const stride = (work.stride = length ? length / reference : 0);
  if (!(length < Infinity && abs(work.decrement) < Infinity)) return giveUp(work, Doubt.Failed);
  if (work.escaping && stride > NOISE_STRIDE) return giveUp(work, Doubt.Hopeless);

  const fine = work.accurate && work.trusted;
  const relative = fine ? relativeSize(work, LEAST_SHARE * reference) : stride;
  const converged = relative <= (fine && work.quadratic ? 0.5 * f64.EPSILON : PLAIN_ROUNDING);
  const stuck = isIdle(work, relative) || blocked || !(work.decrement > 0);
  // Without a factor of the Hessian, rounding is worth reaching only while that is quick.
  const tolerance = work.termination.tolerance;
  const brief = work.trusted ? tolerance >= LOOSE_TOLERANCE && !work.dropped : !(rate < QUICK_RATE);
  const close = brief && stride <= min(work.due * tolerance, LONGEST_LAST_STRIDE);

  if (!converged && !stuck && !close) return renewIfSlow(work, rate);
  if (work.trusted && work.idle < NEWTON_PATIENCE && renewIfChanged(work, converged ? SETTLED : STALE)) return;
  if (!work.accurate && (converged ? work.delicate : stuck)) return sharpen(work);
  // The test must see the rows that x gives, not those that the steps have added up to.
  if (!work.recomputed) {
    work.outdated = 1;
    return;
  }
  if (stuck && !converged && stride > NOISE_STRIDE) {
    return giveUp(work, work.orthogonal && work.quadratic ? Doubt.Hopeless : Doubt.Failed);
  }
  const atNoise = stuck && (work.orthogonal != 0 || stride < 1e2 * PLAIN_ROUNDING);
  work.exact = i32(work.trusted ? converged || atNoise : converged && work.factor != null);
  if (work.accurate && (converged || stuck)) return conclude(work);
  work.readiness = Readiness.Ready;
  // What follows matters only if the test refuses the point.
  if (converged) sharpen(work);
  else work.due = (0.3 * stride) / tolerance;
}
