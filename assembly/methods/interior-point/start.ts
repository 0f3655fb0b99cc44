// Mehrotra's start: the least-squares solutions of the primal and of the dual equations, shifted into the cones.
import { bytes, set } from '../../base/simd';
import { clear, combine, copy, dot } from '../../base/vector';
import { ConeTask, forCones } from './cones/cone';
import { solveNewton } from './equations';
import { loadData, norm } from './measure';
import { Interior } from './record';
import { scalePoint } from './step';
import { FIRST_SHIFT, LEAST_ENTRY, LEAST_SHIFT } from './tuning';

/** Scales the cones at their central ray, where every B is about the identity. */
export function scaleUnit(engine: Interior): void {
  clear(engine.point, engine.n);
  copy(engine.point + engine.z, engine.unit, engine.rows + 1);
  copy(engine.point + engine.s, engine.unit, engine.rows + 1);
  engine.balance = engine.pivotShare = 1;
  engine.primalTarget = engine.dualTarget = engine.gapTarget = Infinity;
  scalePoint(engine);
  engine.degree = engine.gap;
}

/** Solves the primal or the dual equations in `v`, and moves its s or z along the central ray until it is well inside. */
function solveSide(engine: Interior, task: ConeTask, v: usize): usize {
  const rows = engine.rows;
  const primal = task == ConeTask.PrimalReach;
  const u = v + (primal ? engine.s : engine.z);
  loadData(engine, f64(!primal), f64(primal));
  clear(v, engine.length);
  solveNewton(engine, v, engine.residuals);
  const typical = (norm(u, rows) + LEAST_ENTRY * norm(engine.residuals, engine.n + rows)) / sqrt(<f64>rows);
  const reach = forCones(task, engine, v, typical > 0 ? 1 / (LEAST_SHIFT * typical) : 1);
  combine(u, u, FIRST_SHIFT / reach, engine.unit, rows);
  return u;
}

/** After the system of `scaleUnit` has been factorised. */
export function start(engine: Interior): void {
  const point = engine.point;
  const rows = engine.rows;
  const unit = engine.unit;
  const z = point + engine.z;
  const s = point + engine.s;
  const slack = solveSide(engine, ConeTask.PrimalReach, engine.direction);
  const multipliers = solveSide(engine, ConeTask.DualReach, engine.trial);
  copy(point, engine.direction, engine.n);
  if (engine.degree > 1) {
    const half = 0.5 * dot(slack, multipliers, rows);
    combine(s, slack, half / dot(unit, multipliers, rows), unit, rows);
    combine(z, multipliers, half / dot(unit, slack, rows), unit, rows);
    set(s, bytes(rows), dot(s, z, rows) / (engine.degree - 1));
    engine.balance = norm(z, rows) / (norm(point, engine.n) + norm(s, rows));
  }
  scalePoint(engine);
}
