// Rounds multipliers that tend to a certificate of infeasibility into one that holds to working precision. Those that
// are on their way to zero are set to it, and the rest are projected on Aᵀz = 0 with the factor at hand.
import { bytes, get, set } from '../../base/simd';
import { clear, combine, copy, dot } from '../../base/vector';
import { Cone, CONE_BYTES, ConeTask, forCones } from './cones/cone';
import { orthant } from './cones/orthant';
import { addImage, solveNewton } from './equations';
import { norm } from './measure';
import { Interior } from './record';

/** Clears the multipliers in v of the inequalities whose slack the last step reduced by less than their multiplier. */
function clearVanishing(engine: Interior, v: usize): void {
  const point = engine.point;
  const direction = engine.direction;
  for (let at = engine.cones; at < engine.conesEnd; at += CONE_BYTES) {
    const cone = changetype<Cone>(at);
    for (let row = bytes(cone.row); cone.code == orthant.index && row < bytes(cone.row + cone.size); row += 8) {
      const z = engine.z + row;
      const s = engine.s + row;
      if (get(direction, z) * get(point, s) < get(direction, s) * get(point, z)) set(v, z, 0);
    }
  }
}

/** Returns whether it succeeded, and has written the multipliers to `ray`. */
export function certify(engine: Interior): bool {
  const rows = engine.rows;
  const v = engine.feasible;
  const z = v + engine.z;
  const r = engine.radial;
  const change = engine.trial;
  const primalTarget = engine.primalTarget;
  const dualTarget = engine.dualTarget;
  const gapTarget = engine.gapTarget;
  clear(v, engine.length);
  copy(z, engine.point + engine.z, rows);
  let miss: f64;
  for (let round = 0; ; round++) {
    clearVanishing(engine, v);
    clear(r, engine.n + rows);
    addImage(engine, r, v, 0, false);
    miss = norm(r, engine.n);
    if (round == 3) break;
    engine.primalTarget = engine.gapTarget = Infinity;
    engine.dualTarget = 1e-4 * miss + 1e-18 * norm(z, rows);
    clear(change, engine.length);
    solveNewton(engine, change, r);
    engine.remembered = 0;
    combine(z, z, 1, change + engine.z, rows);
  }
  engine.primalTarget = primalTarget;
  engine.dualTarget = dualTarget;
  engine.gapTarget = gapTarget;
  combine(change, v, -1, engine.point, engine.length);
  const support = dot(engine.data + engine.z, z, rows);
  if (!(miss <= 1e-15 * norm(z, rows) && support > 0.5 * dot(engine.data + engine.z, engine.point + engine.z, rows)))
    return false;
  if (forCones(ConeTask.DualReach, engine, change, 1) < 1) return false;
  copy(engine.ray, v, engine.n + rows);
  return true;
}
