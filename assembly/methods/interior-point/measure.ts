// The method's own measure of its point: whether to go on, and whether it tends to a solution or to a certificate.
import { bytes } from '../../base/simd';
import { clear, copy, dot, scale } from '../../base/vector';
import { multiply, Product } from '../../linear/map';
import { Readiness } from '../../state/engine';
import { addImage } from './equations';
import { Interior, Suspicion } from './record';
import {
  DEFECT_SHARE,
  MOST_ITERATIONS,
  MOST_NOMINAL,
  NOMINAL_SHARE,
  PATIENCE_FAR,
  PATIENCE_NEAR,
  READY_SHARE,
  SIZE_FLOOR,
  SURE_DOUBT,
  SUSPECT_DOUBT,
  TAU_ERROR,
  TAU_WEIGHT,
} from './tuning';

export function norm(u: usize, size: i32): f64 {
  return sqrt(dot(u, u, size));
}

/** Sets the residuals to (dual·q, −primal·b). */
export function loadData(engine: Interior, dual: f64, primal: f64): void {
  scale(engine.residuals, engine.descending ? 0 : dual, engine.data, engine.n);
  scale(engine.residuals + engine.z, primal, engine.data + engine.z, engine.rows);
}

/**
 * Notes the relative `error` of the point as a solution, its `doubt` as a certificate, and the `level` to which its
 * residuals and gap have fallen. Any of the three may show progress.
 */
function judge(engine: Interior, error: f64, doubt: f64, level: f64, suspicion: Suspicion): Readiness {
  const tolerance = engine.termination.tolerance;
  engine.idle++;
  if (error < engine.bestError || !engine.age) {
    copy(engine.incumbent, engine.point, engine.length);
    engine.bestError = error;
    engine.bestEpsilon = engine.epsilon;
  }
  if (error < 0.5 * engine.leastError) {
    engine.leastError = error;
    engine.idle = 0;
  }
  // A run that comes to a solution after all had only a large one to find.
  if (error < SUSPECT_DOUBT && !engine.descending) engine.suspicion = Suspicion.None;
  if (doubt < min(0.5 * engine.leastDoubt, SUSPECT_DOUBT)) {
    copy(engine.ray, engine.point, engine.n + engine.rows);
    engine.suspicion = suspicion;
    engine.leastDoubt = doubt;
    engine.idle = 0;
  }
  if (level < 0.9 * engine.leastLevel && engine.leastDoubt > SURE_DOUBT && error > tolerance) {
    engine.leastLevel = level;
    engine.idle = 0;
  }
  const nearest = min(engine.leastDoubt, engine.bestError);
  const patience = nearest < tolerance ? PATIENCE_NEAR : PATIENCE_FAR;
  if (!(nearest > 1e-15 && engine.idle < patience && engine.age < MOST_ITERATIONS)) return Readiness.Exhausted;
  return error <= READY_SHARE * tolerance && !engine.descending ? Readiness.Ready : Readiness.Going;
}

/** Sets the residuals, and the targets for the next iteration's refinement. */
export function measure(engine: Interior): Readiness {
  const point = engine.point;
  const n = engine.n;
  const rows = engine.rows;
  const z = point + engine.z;
  const rx = engine.residuals;
  const rz = rx + engine.z;
  const tau = engine.tau(point);
  const kappa = engine.kappa(point);
  const gap = engine.gap;
  loadData(engine, tau, tau);
  const q = norm(rx, n);
  const b = norm(rz, rows);
  const support = dot(rz, z, rows);
  const hessian = engine.hessian;
  clear(engine.columns, n);
  if (hessian) multiply(Product.Apply, hessian, engine.columns, point);
  const gradient = norm(engine.columns, n);
  const objective = dot(rx, point, n) + 0.5 * dot(engine.columns, point, n);
  addImage(engine, rx, point, rows, true);
  const dual = norm(rx, n);
  const primal = norm(rz, rows);
  const primalSize = norm(point, n) + norm(point + engine.s, rows) + b + 1e-100;
  const dualSize = norm(z, rows) + q + gradient + 1e-100;
  if (!engine.age) {
    engine.firstPrimalSize = primalSize;
    engine.firstDualSize = dualSize;
    engine.firstProduct = kappa;
    engine.leastDoubt = engine.leastError = engine.leastLevel = Infinity;
  }
  engine.balance = dualSize / primalSize;
  const nominal = NOMINAL_SHARE * min(min(gap / (primalSize * dualSize), engine.leastDoubt), MOST_NOMINAL);
  engine.primalTarget = DEFECT_SHARE * max(primal, nominal * primalSize) + 1e-16 * primalSize;
  engine.dualTarget = DEFECT_SHARE * max(dual, nominal * dualSize) + 1e-16 * dualSize;
  engine.gapTarget = TAU_ERROR * engine.pivotShare * gap + 1e-20 * primalSize * dualSize;

  // The termination test never sees the equations of the variables that the method has added.
  const own = bytes(engine.problem.n);
  const added = n - engine.problem.n;
  const complementarity = dot(z, point + engine.s, rows);
  const infeasibility = dot(z, rz, rows);
  const fenchel = abs(complementarity - infeasibility) + abs(dot(point + own, rx + own, added));
  const floor = SIZE_FLOOR * tau;
  const dualScale = dualSize + floor * engine.firstDualSize;
  engine.epsilon = norm(rx + own, added) > engine.termination.tolerance * dualScale ? Infinity : fenchel / (tau * tau);
  const distance = complementarity + abs(infeasibility) + abs(dot(point, rx, n));
  const error = max(
    max(primal / (primalSize + floor * engine.firstPrimalSize), dual / dualScale),
    distance / (abs(objective) + floor * tau * engine.firstProduct),
  );

  // At a certificate τ vanishes beside κ, which tends to −bᵀz − qᵀx.
  const infeasible = support > 1e-3 * tau * kappa || engine.descending;
  const miss = infeasible ? (dual + q + gradient) / dualSize : (primal + b + gradient) / primalSize;
  const level = max(gap / engine.firstProduct, max(primal / engine.firstPrimalSize, dual / engine.firstDualSize));
  const doubt = max(miss, (TAU_WEIGHT * tau * engine.firstProduct) / kappa);
  return judge(engine, error, doubt, level, infeasible ? Suspicion.Infeasible : Suspicion.Unbounded);
}
