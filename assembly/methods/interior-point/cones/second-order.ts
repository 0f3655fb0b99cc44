// Second-order cones, plain or rotated, with Nesterov and Todd's scaling
//   B = W² = η²(2ppᵀ − J)      W = η((p + e)(p + e)ᵀ/(1 + eᵀp) − J)      pᵀJp = 1
// where e is the cone's axis and J = 2eeᵀ − I. The data are η² and p.
import { bytes, get, set } from '../../../base/simd';
import { clear, combine, dot, scale } from '../../../base/vector';
import { Interior } from '../record';
import { Cone, ConeTask, putEntry, sideOf } from './cone';

/** uᵀJv */
function lorentz(cone: Cone, u: usize, v: usize): f64 {
  let sum = cone.parameter
    ? get(u, 0) * get(v, 8) + get(u, 8) * get(v, 0)
    : get(u, 0) * get(v, 0) - get(u, 8) * get(v, 8);
  for (let at: usize = 16, end = bytes(cone.size); at < end; at += 8) sum -= get(u, at) * get(v, at);
  return sum;
}

/** out += a·u + b·Jv */
function addReflection(cone: Cone, out: usize, a: f64, u: usize, b: f64, v: usize): void {
  const rotated = cone.parameter != 0;
  set(out, 0, get(out, 0) + a * get(u, 0) + b * get(v, rotated ? 8 : 0));
  set(out, 8, get(out, 8) + a * get(u, 8) + b * (rotated ? get(v, 0) : -get(v, 8)));
  for (let at: usize = 16, end = bytes(cone.size); at < end; at += 8) {
    set(out, at, get(out, at) + a * get(u, at) - b * get(v, at));
  }
}

/**
 * A large cone enters the factor as η²(I + uuᵀ − vvᵀ), with u and v along the eigenvectors of B, each in a row of its
 * own. As I − vvᵀ is definite, the system stays quasi-definite.
 */
function writeSparse(cone: Cone, engine: Interior, e: usize): void {
  const size = cone.size;
  const square = get(cone.data, 0);
  const tail = engine.work;
  const head = dot(e, cone.data + 8, size);
  combine(tail, cone.data + 8, -head, e, size);
  const length = sqrt(dot(tail, tail, size)) + 1e-100;
  const ratio = head + length;
  const u = sqrt(square * length * ratio);
  for (let i = 0; i < size; i++) {
    const at = bytes(i);
    const gain = get(engine.gains + bytes(cone.row), at);
    putEntry(cone, engine, 3 * i, i, i, square);
    set(cone.entries + 8, 3 * at, gain * u * (get(e, at) + get(tail, at) / length));
    set(cone.entries + 16, 3 * at, ((gain * u) / ratio) * (get(e, at) - get(tail, at) / length));
  }
}

function scaleCone(cone: Cone, engine: Interior, w: usize, o: usize, e: usize): f64 {
  const size = cone.size;
  const p = cone.data + 8;
  const inner = sqrt(lorentz(cone, w, w));
  const outer = sqrt(lorentz(cone, o, o));
  if (!(inner * outer > 0)) return 0;
  const norm = 1 / sqrt(2 + (2 * dot(w, o, size)) / (inner * outer));
  const square = inner / outer;
  set(cone.data, 0, square);
  clear(p, size);
  addReflection(cone, p, norm / inner, w, norm / outer, o);
  if (cone.pattern) writeSparse(cone, engine, e);
  else {
    for (let i = 0, index = 0; i < size; i++) {
      for (let j = i; j < size; j++) {
        const identity = f64(i == j) - 2 * get(e, bytes(i)) * get(e, bytes(j));
        putEntry(cone, engine, index++, i, j, square * (2 * get(p, bytes(i)) * get(p, bytes(j)) + identity));
      }
    }
  }
  return Infinity;
}

/** out ← W v, given p + e. */
function applyRoot(cone: Cone, out: usize, v: usize, axis: usize, e: usize): void {
  const eta = sqrt(get(cone.data, 0));
  clear(out, cone.size);
  addReflection(cone, out, (eta * dot(axis, v, cone.size)) / dot(axis, e, cone.size), axis, -eta, v);
}

/**
 * dw ← t·o⁻¹ − W(λ⁻¹∘(W⁻¹dw ∘ W do)), with λ = W o. Along the affine direction W⁻¹dw = −λ − y for y = W do, so the
 * second term is W(y + c), where λ∘c = y∘y.
 */
function correct(cone: Cone, engine: Interior, out: usize, o: usize, e: usize, t: f64): void {
  const size = cone.size;
  const axis = engine.work;
  const lambda = axis + bytes(size);
  const y = lambda + bytes(size);
  const c = y + bytes(size);
  combine(axis, cone.data + 8, 1, e, size);
  applyRoot(cone, lambda, o, axis, e);
  applyRoot(cone, y, engine.direction + cone.outer, axis, e);
  // u∘v = (eᵀu)v + (eᵀv)u − (uᵀJv)e. With v = y∘y: eᵀc = λᵀJv/λᵀJλ, and c = (v − (eᵀc)λ + (λᵀJc)e)/eᵀλ.
  const head = dot(e, lambda, size);
  scale(c, 2 * dot(e, y, size), y, size);
  combine(c, c, -lorentz(cone, y, y), e, size);
  const first = lorentz(cone, lambda, c) / lorentz(cone, lambda, lambda);
  const along = 2 * head * first - dot(y, y, size);
  for (let at: usize = 0; at < bytes(size); at += 8) {
    set(c, at, get(y, at) + (get(c, at) - first * get(lambda, at) + along * get(e, at)) / head);
  }
  applyRoot(cone, out, c, axis, e);
  addReflection(cone, out, 0, o, t / lorentz(cone, o, o), o);
}

export function secondOrder(task: ConeTask, cone: Cone, engine: Interior, vector: usize, t: f64): f64 {
  const o = engine.point + cone.outer;
  const e = engine.unit + bytes(cone.row);
  if (task == ConeTask.Scale) return scaleCone(cone, engine, engine.point + cone.inner, o, e);
  if (task == ConeTask.Apply) {
    const p = cone.data + 8;
    const move = vector + cone.outer;
    const square = get(cone.data, 0);
    addReflection(cone, vector + cone.inner, -2 * square * dot(p, move, cone.size), p, square, move);
  } else if (task == ConeTask.Correct) correct(cone, engine, vector + cone.inner, o, e, t);
  else {
    const u = engine.point + sideOf(task, cone, engine);
    const move = vector + sideOf(task, cone, engine);
    const b = lorentz(cone, u, move);
    const c = lorentz(cone, u, u);
    const root = sqrt(max(b * b - lorentz(cone, move, move) * c, 0)) - b;
    return root * t > c ? c / root : t;
  }
  return Infinity;
}
