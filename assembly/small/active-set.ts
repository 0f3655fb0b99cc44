// Goldfarb and Idnani's dual active-set method, for a definite P. It starts at the unconstrained minimum, and makes the
// most violated constraint active, dropping those whose multipliers reach zero on the way.
import { bytes, get, set } from '../base/simd';
import { clear, combine, copy, dot, scale } from '../base/vector';
import { solveLower, solveUpper } from '../factor/triangle';
import { denseAdjoint, denseApply } from '../linear/dense';
import { Small } from './record';
import { CANCELLED, FEASIBLE, LEAST_PIVOT } from './tuning';

const NONE = <usize>-1;

/** Takes from u its part in the span of Q, whose coefficients are added to `coefficients`. */
function orthogonalise(work: Small, u: usize, coefficients: usize): void {
  const count = work.count;
  const part = work.second;
  clear(part, count);
  denseApply(work.orthonormal, count, work.n, part, u);
  combine(coefficients, coefficients, 1, part, count);
  scale(part, -1, part, count);
  denseAdjoint(work.orthonormal, count, work.n, u, part);
}

function rotate(a: usize, b: usize, cosine: f64, sine: f64): void {
  const first = load<f64>(a);
  const second = load<f64>(b);
  store<f64>(a, cosine * first + sine * second);
  store<f64>(b, cosine * second - sine * first);
}

/** Takes the constraint in place k off the active set. Givens rotations make R triangular again. */
function drop(work: Small, k: usize): void {
  set(work.sides, work.listed(k), 0);
  set(work.multipliers, work.listed(k), 0);
  const split = work.split;
  const last = bytes(--work.count);
  for (; k < last; k += 8) {
    const column = work.line(work.triangle, k);
    work.list(k, work.listed(k + 8));
    copy(column, column + split, <i32>(k >> 3) + 1);
    const upper = get(column, k);
    const lower = 1 / get(column + split, k + 8);
    const inverse = 1 / sqrt(upper * upper + lower * lower);
    set(column, k, inverse);
    for (let at = column + 2 * split + k, j = k + 8; j < last; j += 8, at += split)
      rotate(at, at + 8, upper * inverse, lower * inverse);
    for (let at = work.line(work.orthonormal, k), end = at + split; at < end; at += 8)
      rotate(at, at + split, upper * inverse, lower * inverse);
  }
}

/** Makes a violated constraint active. False if no point meets it together with the active ones. */
function activate(work: Small, at: usize): bool {
  const n = work.n;
  const side: f64 = get(work.values, at) > get(work.upper, at) ? 1 : -1;
  const normal = work.first;
  const rates = work.point;
  const direction = work.partner;
  let excess = work.excess(at, get(work.values, at));
  if (at >= work.split) copy(normal, work.row(at), n);
  else {
    clear(normal, n);
    set(normal, at, 1);
  }
  solveLower(work.cholesky, work.n, work.n, normal);
  const whole = dot(normal, normal, n);
  while ((work.budget -= 100 + n * (0.3 * n + 20 + work.count)) > 0) {
    const count = work.count;
    const end = bytes(count);
    // The new row of Q and column of R go to their places. A second pass is needed only after cancellation, and is enough.
    const rest = work.line(work.orthonormal, end);
    const column = work.line(work.triangle, end);
    copy(rest, normal, n);
    clear(column, count);
    let curvature = whole;
    for (let pass = 0; pass < 2 && count && (!pass || curvature < CANCELLED * whole); pass++) {
      orthogonalise(work, rest, column);
      curvature = dot(rest, rest, n);
    }
    copy(rates, column, count);
    solveUpper(work.triangle, work.n, count, rates);
    const independent = count < n && sqrt(curvature) * get(work.scales, at) > LEAST_PIVOT;
    let step = independent ? excess / curvature : Infinity;
    let blocker = NONE;
    for (let k: usize = 0; k < end; k += 8) {
      const other = work.listed(k);
      const rate = side * get(rates, k);
      if (rate * get(work.sides, other) <= 0 || work.isEquation(other)) continue;
      if (!(get(work.multipliers, other) / rate < step)) continue;
      step = get(work.multipliers, other) / rate;
      blocker = k;
    }
    if (step == Infinity) return false;
    for (let k: usize = 0; k < end; k += 8)
      set(work.multipliers, work.listed(k), get(work.multipliers, work.listed(k)) - side * step * get(rates, k));
    set(work.multipliers, at, get(work.multipliers, at) + side * step);
    if (independent) {
      copy(direction, rest, n);
      solveUpper(work.cholesky, work.n, n, direction);
      combine(work.values, work.values, -side * step, direction, n);
      excess -= step * curvature;
    }
    if (blocker != NONE) {
      drop(work, blocker);
      continue;
    }
    set(column, end, 1 / sqrt(curvature));
    scale(rest, get(column, end), rest, n);
    set(work.sides, at, side);
    work.list(end, at);
    work.count++;
    return true;
  }
  return false;
}

function mostViolated(work: Small): usize {
  const values = work.values;
  const scales = work.scales;
  clear(values + work.split, work.m);
  denseApply(work.matrix, work.m, work.n, values + work.split, values);
  work.budget -= work.m * (0.2 * work.n + 3);
  let worst = NONE;
  let most: f64 = 0;
  let size: f64 = 0;
  for (let at: usize = 0, end = work.end; at < end; at += 8) {
    const value = get(values, at);
    const excess = work.excess(at, value) * get(scales, at);
    if (abs(value) * get(scales, at) > size) size = abs(value) * get(scales, at);
    if (!(excess > most) || get(work.sides, at)) continue;
    most = excess;
    worst = at;
  }
  return most > FEASIBLE * size ? worst : NONE;
}

/** Sets x, the multipliers and the sides. False if it finds no optimum. */
export function dualActiveSet(work: Small): bool {
  work.count = 0;
  scale(work.values, -1, work.constant, work.n);
  solveLower(work.cholesky, work.n, work.n, work.values);
  solveUpper(work.cholesky, work.n, work.n, work.values);
  for (let at = mostViolated(work); at != NONE; at = mostViolated(work)) if (!activate(work, at)) return false;
  return true;
}

/**
 * Sets the steps that cancel the gradient and the excesses. With g = L⁻¹·gradient and t = R⁻ᵀ·excesses, the multipliers
 * move by −R⁻¹(Qg − t), and x by −L⁻ᵀ(g − Qᵀ(Qg − t)).
 */
export function correctByFactors(work: Small): void {
  const count = work.count;
  const g = work.valueSteps;
  const t = work.first;
  scale(g, -1, work.gradient, work.n);
  solveLower(work.cholesky, work.n, work.n, g);
  for (let k: usize = 0; k < bytes(count); k += 8) set(t, k, get(work.excesses, work.listed(k)));
  solveLower(work.triangle, work.n, count, t);
  denseApply(work.orthonormal, count, work.n, t, g);
  scale(work.second, -1, t, count);
  denseAdjoint(work.orthonormal, count, work.n, g, work.second);
  solveUpper(work.cholesky, work.n, work.n, g);
  solveUpper(work.triangle, work.n, count, t);
  for (let k: usize = 0; k < bytes(count); k += 8) set(work.multiplierSteps, work.listed(k), get(t, k));
}
