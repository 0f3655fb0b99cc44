// Newton's equations at a fixed τ:
//   P dx + Aᵀdz = −r_x      A dx + ds = −r_z      dw = −d − B do  in each cone.
// The last always holds by construction, and so do those of the eliminated and absorbed rows. What is left over is the
// defect. The regularised factor is a preconditioner for removing it, by the method of conjugate residuals.
import { bytes, get, int, set } from '../../base/simd';
import { clear, combine, copy, dot, scale } from '../../base/vector';
import { backsolve } from '../../factor/factor';
import { multiply, Product } from '../../linear/map';
import { sparseSlice } from '../../linear/sparse';
import { ConeTask, forCones } from './cones/cone';
import { Interior } from './record';
import { EXTRA_REFINEMENTS, IDLE_REFINEMENTS, MEMORY_PER_IDLE_REFINEMENT, REFINEMENT_GAIN } from './tuning';

/** out += (Px + Aᵀz, Ax + s), for the first `rows` rows. The products with x are left out unless it has `moved`. */
export function addImage(engine: Interior, out: usize, v: usize, rows: i32, moved: bool): void {
  const hessian = engine.hessian;
  if (hessian && moved) multiply(Product.Apply, hessian, out, v);
  if (moved) sparseSlice(Product.Apply, engine.matrix, out + engine.z, v, 0, rows);
  sparseSlice(Product.Adjoint, engine.matrix, out, v + engine.z, 0, engine.n);
  combine(out + engine.z, out + engine.z, 1, v + engine.s, rows);
}

/** Completes v from the unknowns of the factorised system; or, while those are zero, from the residual `r`. */
function complete(engine: Interior, v: usize, r: usize): void {
  const first = bytes(engine.kept);
  const count = engine.eliminated - engine.kept;
  const z = v + engine.z;
  const s = v + engine.s;
  const columns = engine.columns;
  if (r) copy(s + first, r + engine.z + first, count);
  else sparseSlice(Product.Apply, engine.matrix, s, v, engine.kept, engine.eliminated);
  scale(s + first, -1, s + first, count);
  if (engine.eliminated < engine.rows) {
    if (r) copy(columns, r, engine.n);
    else clear(columns, engine.n);
    sparseSlice(Product.Adjoint, engine.matrix, columns, z, 0, engine.n);
  }
  for (let i = engine.eliminated; i < engine.rows; i++) {
    set(z, bytes(i), -get(engine.gains, bytes(i)) * get(columns, bytes(int(engine.places, i))));
  }
  forCones(ConeTask.Apply, engine, v, 0);
  absorb(engine, v, r);
}

/** Sets dx of the matrix variables from their ds. */
function absorb(engine: Interior, v: usize, r: usize): void {
  for (let i = engine.eliminated; i < engine.rows; i++) {
    const place = bytes(int(engine.places, i));
    const row = get(v + engine.s, bytes(i)) + (r ? get(r + engine.z, bytes(i)) : 0);
    set(v, place, get(v, place) - get(engine.gains, bytes(i)) * row);
  }
}

/** The inner product of two defects, each side relative to its target. */
function weighed(engine: Interior, u: usize, v: usize): f64 {
  const last = bytes(engine.n + engine.kept);
  const dual = dot(u, v, engine.n) / engine.dualTarget / engine.dualTarget;
  const primal = dot(u + engine.z, v + engine.z, engine.kept) / engine.primalTarget / engine.primalTarget;
  return dual + primal + get(u, last) * get(v, last);
}

/** v·r = v_xᵀr_x − v_zᵀr_z, over the first `rows` rows. */
export function work(engine: Interior, v: usize, r: usize, rows: i32): f64 {
  return dot(v, r, engine.n) - dot(v + engine.z, r + engine.z, rows);
}

/** Adds the image of v to a defect, and ends it with what it does to the equation of τ, relative to the target. */
function addDefect(engine: Interior, out: usize, v: usize, moved: bool): void {
  addImage(engine, out, v, engine.kept, moved);
  set(out, bytes(engine.n + engine.kept), work(engine, engine.point, out, engine.kept) / engine.gapTarget);
}

/** The multiple of a correction's image that is nearest to the defect u. */
function shareOf(engine: Interior, u: usize, correction: usize): f64 {
  const image = correction + bytes(engine.length);
  const share = weighed(engine, u, image) / weighed(engine, image, image);
  return isFinite(share) ? share : 0;
}

function follow(engine: Interior, v: usize, correction: usize, share: f64): void {
  combine(v, v, -share, correction, engine.length);
  combine(engine.defect, engine.defect, -share, correction + bytes(engine.length), engine.n + engine.kept + 1);
}

/** Solves for v, which holds −d in the place of dw and zeros elsewhere. The residual `r` may be 0. */
export function solveNewton(engine: Interior, v: usize, r: usize): void {
  const length = engine.length;
  const size = engine.n + engine.kept;
  const defect = engine.defect;
  if (r) {
    complete(engine, v, r);
    copy(defect, r, size);
  } else {
    absorb(engine, v, 0);
    clear(defect, size);
  }
  addDefect(engine, defect, v, engine.eliminated < engine.rows);
  // Each correction is stored with its image after it. The images are orthogonal, and serve until the next
  // factorisation. The first of each solve is taken whole and is not kept.
  const span = bytes(length + size + 1);
  const history = engine.history;
  const patience = IDLE_REFINEMENTS + engine.memory / MEMORY_PER_IDLE_REFINEMENT;
  let last: f64 = Infinity;
  for (let k = 0, idle = 0; k <= engine.memory + EXTRA_REFINEMENTS && idle < patience; k++) {
    if (engine.remembered == engine.memory) engine.remembered = 0;
    const correction = history + span * <usize>engine.remembered;
    const image = correction + bytes(length);
    copy(correction, defect, size);
    clear(correction + bytes(size), length);
    backsolve(engine.factor, correction);
    clear(correction + bytes(engine.n - engine.padding), 2 * engine.padding);
    complete(engine, correction, 0);
    addDefect(engine, image, correction, true);
    if (k) {
      for (let other = history; other < correction; other += span) {
        combine(correction, correction, -shareOf(engine, image, other), other, length + size + 1);
      }
      engine.remembered++;
      engine.refined = 1;
    }
    follow(engine, v, correction, k ? shareOf(engine, defect, correction) : 1);
    for (let other = history; !k && other < correction && weighed(engine, defect, defect) > 1; other += span) {
      follow(engine, v, other, shareOf(engine, defect, other));
    }
    const left = weighed(engine, defect, defect);
    if (!(left > 1)) return;
    idle = left < REFINEMENT_GAIN * last ? 0 : idle + 1;
    last = left;
  }
}
