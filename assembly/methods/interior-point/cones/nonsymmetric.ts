// Exponential and power cones, with Dahl and Andersen's primal-dual scaling and corrector. With μ = sᵀz/3 and the
// shadow points z̃ = −F′(s) and s̃ = −F*′(z), the scaling is the BFGS update of μF″(s) that takes s to z and s̃ to z̃.
//
// Near the boundary F″ has a condition number of 1/μ², so it is never formed. Instead s/√3 is completed by t₁ and t₂
// to a basis that is orthonormal under F″. There the update is 2 × 2, and B is a sum of three squares vvᵀ.
import { get, set } from '../../../base/simd';
import { Interior } from '../record';
import {
  applyHessian,
  applyThird,
  Barrier,
  conjugatePoint,
  dualMargin,
  isInsideTriple,
  openBarrier,
  setTriple,
} from './barrier';
import { bisect, Cone, ConeTask, putEntry, sideOf } from './cone';

// Byte offsets in the data, which start with the three vectors of B.
const TRIPLE = 24;
const SHADOW = 3 * TRIPLE;
const BASIS = 4 * TRIPLE;
const BARRIER = 6 * TRIPLE;

function dot3(u: usize, v: usize): f64 {
  return get(u, 0) * get(v, 0) + get(u, 8) * get(v, 8) + get(u, 16) * get(v, 16);
}

/** out ← a·u + b·v */
function blend(out: usize, a: f64, u: usize, b: f64, v: usize): void {
  setTriple(out, a * get(u, 0) + b * get(v, 0), a * get(u, 8) + b * get(v, 8), a * get(u, 16) + b * get(v, 16));
}

/** out += factor·B u */
function addScaled(data: usize, out: usize, factor: f64, u: usize): void {
  for (let v = data; v < data + SHADOW; v += TRIPLE) blend(out, 1, out, factor * dot3(v, u), v);
}

/** Makes t orthogonal to s and of unit length under F″, and writes F″t. */
function normalise(data: usize, s: usize, t: usize, image: usize): void {
  blend(t, 1, t, dot3(data + SHADOW, t) / -3, s);
  applyHessian(changetype<Barrier>(data + BARRIER), image, t);
  const factor = 1 / sqrt(dot3(t, image));
  blend(t, factor, t, 0, t);
  blend(image, factor, image, 0, t);
}

function scaleCone(cone: Cone, engine: Interior, s: usize, z: usize): f64 {
  const data = cone.data;
  const f = changetype<Barrier>(data + BARRIER);
  const margin = dualMargin(cone.parameter, z);
  if (!(openBarrier(f, cone.parameter, s, data + SHADOW) && margin > 0)) return 0;
  const t1 = data + BASIS;
  const t2 = t1 + TRIPLE;
  const image1 = engine.work;
  const image2 = image1 + TRIPLE;
  const shadow = image2 + TRIPLE;
  setTriple(t1, 0, 0, 1);
  normalise(data, s, t1, image1);
  // A tangent to the nearer boundary, so that little cancels in making it orthogonal.
  setTriple(t2, get(s, 0), -get(s, 8), 0);
  set(t2, 16, (f.along(t2) * (f.upper - f.lower)) / (f.upper + f.lower));
  blend(t2, 1, t2, -dot3(image1, t2), t1);
  normalise(data, s, t2, image2);

  // In that basis the scaling must take a, from s − μs̃, to b, from z − μz̃. On the central path both vanish.
  conjugatePoint(cone.parameter, shadow, z, margin);
  const product = dot3(s, z);
  const mu = product / 3;
  let a1 = -mu * dot3(shadow, image1);
  let a2 = -mu * dot3(shadow, image2);
  const z1 = dot3(z, t1);
  const z2 = dot3(z, t2);
  let b1 = z1;
  let b2 = z2;
  let secant = a1 * b1 + a2 * b2;
  const least = mu / (1 + max(secant, 0) / product);
  if (!(secant > 1e-6 * mu)) {
    a1 = 1;
    b1 = secant = mu;
    a2 = b2 = 0;
  }
  const first = 1 / sqrt(secant);
  const second = sqrt(mu / (a1 * a1 + a2 * a2));
  if (cone.sign > 0) {
    blend(data, 1 / sqrt(product), z, 0, z);
    blend(data + TRIPLE, first * b1, image1, first * b2, image2);
    blend(data + 2 * TRIPLE, -second * a2, image1, second * a1, image2);
  } else {
    // The dual basis, which gives the inverse.
    const third = 1 / (second * secant);
    blend(data, 1 / sqrt(product), s, 0, s);
    blend(image1, 1, t1, -z1 / product, s);
    blend(image2, 1, t2, -z2 / product, s);
    blend(data + TRIPLE, first * a1, image1, first * a2, image2);
    blend(data + 2 * TRIPLE, -third * b2, image1, third * b1, image2);
  }
  for (let i = 0, index = 0; i < 3; i++) {
    for (let j = i; j < 3; j++) {
      let entry: f64 = 0;
      for (let v = data; v < data + SHADOW; v += TRIPLE) entry += get(v, 8 * i) * get(v, 8 * j);
      putEntry(cone, engine, index++, i, j, entry);
    }
  }
  return least;
}

/** dz ← t·z̃ + ½F‴(s)[ds, F″(s)⁻¹dz], or the ds that B makes of it. */
function correct(cone: Cone, engine: Interior, out: usize, s: usize, z: usize, t: f64): void {
  const data = cone.data;
  const t1 = data + BASIS;
  const t2 = t1 + TRIPLE;
  const dz = engine.direction + z;
  const u = engine.work;
  blend(u, dot3(t1, dz), t1, dot3(t2, dz), t2);
  blend(u, 1, u, dot3(engine.point + s, dz) / 3, engine.point + s);
  applyThird(changetype<Barrier>(data + BARRIER), cone.parameter, u, u, engine.direction + s);
  blend(cone.sign > 0 ? out : u, 0.5, u, t, data + SHADOW);
  if (cone.sign < 0) addScaled(data, out, 1, u);
}

export function nonsymmetric(task: ConeTask, cone: Cone, engine: Interior, vector: usize, t: f64): f64 {
  if (task == ConeTask.Apply) addScaled(cone.data, vector + cone.inner, -1, vector + cone.outer);
  else if (task >= ConeTask.PrimalReach) return bisect(task, cone, engine, vector, t, isInsideTriple);
  else {
    const s = sideOf(ConeTask.PrimalReach, cone, engine);
    const z = sideOf(ConeTask.DualReach, cone, engine);
    if (task == ConeTask.Scale) return scaleCone(cone, engine, engine.point + s, engine.point + z);
    correct(cone, engine, vector + cone.inner, s, z, t);
  }
  return Infinity;
}
