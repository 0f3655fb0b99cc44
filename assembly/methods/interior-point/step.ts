// An iteration: Mehrotra's predictor and corrector, and Gondzio's further correctors.
//
// Newton's equation for τ is taken in the form
//   θ·(gap − δ·r) = D·r + zᵀds + sᵀdz + η·gap,      where v·r = v_xᵀr_x − v_zᵀr_z,
// for a direction D at fixed τ that removes the share η of the residual r. The full direction is D + θ(point + δ),
// where δ undoes what scaling the point does to the residual and to complementarity. Unlike the usual form, which
// solves for (−q, b), every term vanishes at the solution, so nothing cancels and regularisation does little harm.
import { bytes } from '../../base/simd';
import { clear, combine, copy, dot, fill, scale } from '../../base/vector';
import { Cone, CONE_BYTES, ConeTask, forCones } from './cones/cone';
import { orthant, recentre } from './cones/orthant';
import { solveNewton, work } from './equations';
import { Interior } from './record';
import {
  BACKTRACK,
  CENTRING_BACKTRACKS,
  CORRECTOR_GAIN,
  LONG_STEP,
  MOST_BACKTRACKS,
  NEIGHBOURHOOD,
  SHORT_STEP_CAUTION,
  STEP_SHARE,
  WANTED_GAIN,
  WANTED_GROWTH,
} from './tuning';

/** Scales every cone at the point, and returns the least product that any reports. */
export function scalePoint(engine: Interior): f64 {
  scale(engine.diagonal, engine.balance, engine.regularisation, engine.n);
  scale(engine.diagonal + engine.z, 1 / engine.balance, engine.regularisation + engine.z, engine.kept);
  fill(engine.diagonal + bytes(engine.n - engine.padding), 1, 2 * engine.padding);
  engine.gap = dot(engine.point + engine.z, engine.point + engine.s, engine.rows + 1);
  return forCones(ConeTask.Scale, engine, 0, 0);
}

/** Adds to a direction at fixed τ the change of τ that goes with it. `extra` is zᵀds + sᵀdz + η·gap. */
function moveTau(engine: Interior, v: usize, extra: f64): void {
  combine(v, v, (work(engine, v, engine.residuals, engine.rows) + extra) / engine.pivot, engine.radial, engine.length);
}

/** Completes the correction of complementarity in `trial`, and adds `direction` to it. */
function solveCorrection(engine: Interior): void {
  const trial = engine.trial;
  const count = engine.rows + 1;
  const change =
    dot(engine.point + engine.z, trial + engine.s, count) + dot(engine.point + engine.s, trial + engine.z, count);
  solveNewton(engine, trial, 0);
  moveTau(engine, trial, change);
  combine(trial, trial, 1, engine.direction, engine.length);
}

function reachOf(engine: Interior, v: usize, limit: f64): f64 {
  return forCones(ConeTask.DualReach, engine, v, forCones(ConeTask.PrimalReach, engine, v, limit));
}

/** Sets `direction` to the affine one, which aims at no residual and no gap. */
export function predict(engine: Interior): void {
  const length = engine.length;
  const point = engine.point;
  const direction = engine.direction;
  const feasible = engine.feasible;
  const radial = engine.radial;
  clear(feasible, length);
  solveNewton(engine, feasible, engine.residuals);
  // d = w, and w is z in the eliminated rows and s in all others.
  const from = bytes(engine.kept);
  const count = engine.eliminated - engine.kept;
  clear(direction, engine.n + engine.rows + 1);
  scale(direction + engine.s, -1, point + engine.s, engine.rows + 1);
  clear(direction + engine.s + from, count);
  scale(direction + engine.z + from, -1, point + engine.z + from, count);
  solveNewton(engine, direction, 0);
  combine(radial, feasible, 2, direction, length);
  const pivot = engine.gap - work(engine, radial, engine.residuals, engine.rows);
  combine(radial, radial, 1, point, length);
  // In exact arithmetic the pivot is δᵀPδ more than this sum of squares, which no defect can make negative.
  engine.pivot = max(pivot, -dot(radial + engine.z, radial + engine.s, engine.rows + 1));
  engine.pivotShare = min(engine.pivot / engine.gap, 1);
  moveTau(engine, feasible, engine.gap);
  moveTau(engine, direction, -engine.gap);
  combine(direction, direction, 1, feasible, length);
}

function takeTrial(engine: Interior): void {
  const direction = engine.direction;
  engine.direction = engine.trial;
  engine.trial = direction;
}

/** Corrects `direction`, and finds its `reach`. */
export function correct(engine: Interior): void {
  const length = engine.length;
  const short = 1 - reachOf(engine, engine.direction, 1);
  const sigma = short * short * short;
  const target = (sigma * engine.gap) / engine.degree;
  clear(engine.trial, length);
  forCones(ConeTask.Correct, engine, engine.trial, target);
  combine(engine.direction, engine.direction, -sigma, engine.feasible, length);
  engine.reach = 0;
  for (let k = 0; ; k++) {
    solveCorrection(engine);
    const reach = reachOf(engine, engine.trial, 1 / STEP_SHARE);
    const before = engine.reach;
    if (k && !(reach > before)) return;
    takeTrial(engine);
    engine.reach = reach;
    if (k == engine.correctors || reach > LONG_STEP || (k && reach < CORRECTOR_GAIN * before)) return;
    clear(engine.trial, length);
    for (let at = engine.cones; at < engine.conesEnd; at += CONE_BYTES) {
      const cone = changetype<Cone>(at);
      if (cone.code == orthant.index) recentre(cone, engine, min(1, WANTED_GROWTH * reach + WANTED_GAIN), target);
    }
  }
}

/** Returns whether it reached another interior point. If not, the point is lost. */
export function move(engine: Interior): bool {
  let step = engine.reach * (STEP_SHARE - SHORT_STEP_CAUTION * max(1 - engine.reach, 0));
  copy(engine.trial, engine.point, engine.length);
  for (let k = 0; k < MOST_BACKTRACKS; k++, step *= BACKTRACK) {
    combine(engine.point, engine.trial, step, engine.direction, engine.length);
    const least = scalePoint(engine) * engine.degree;
    if (least > (k < CENTRING_BACKTRACKS ? NEIGHBOURHOOD * engine.gap : 0)) return engine.gap > 0;
  }
  return false;
}
