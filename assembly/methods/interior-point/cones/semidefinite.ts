// The cone of positive semidefinite matrices, stored in full, with Nesterov and Todd's scaling
//   B(X) = G X G      G = RᵀR      R O Rᵀ = Λ = diag(λ)      RᵀΛR = W.
// If W = LLᵀ and LᵀOL = VᵀΛ²V, then R = Λ^(−½) V Lᵀ. The data are G, R, Rᵀ and λ. The dual cone also holds the
// skew-symmetric matrices, so only the symmetric part of z counts.
import { bytes, get, set } from '../../../base/simd';
import { clear, combine, copy, dot, scale } from '../../../base/vector';
import { decompose } from '../../../resolvents/matrix/decompose';
import { addMatrixProduct, Form, transpose } from '../../../resolvents/matrix/product';
import { formVectors } from '../../../resolvents/matrix/vectors';
import { Interior } from '../record';
import { bisect, Cone, ConeTask } from './cone';
import { writeSchur } from './schur';

/** out ← factor·(U + Uᵀ)/2 */
function symmetrise(out: usize, factor: f64, u: usize, side: i32): void {
  for (let i = 0; i < side; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = 0.5 * factor * (get(u, bytes(i * side + j)) + get(u, bytes(j * side + i)));
      set(out, bytes(i * side + j), entry);
      set(out, bytes(j * side + i), entry);
    }
  }
}

/** Replaces a matrix by the Cholesky factor L of its symmetric part. False if there is none. */
function cholesky(a: usize, side: i32): bool {
  for (let i = 0; i < side; i++) {
    const row = a + bytes(i * side);
    for (let j = 0; j <= i; j++) {
      const above = a + bytes(j * side);
      const entry = 0.5 * (get(row, bytes(j)) + get(above, bytes(i))) - dot(row, above, j);
      if (j == i && !(entry > 0)) return false;
      set(above, bytes(i), 0);
      set(row, bytes(j), j < i ? entry / get(above, bytes(j)) : sqrt(entry));
    }
  }
  return true;
}

function isDefinite(_: ConeTask, cone: Cone, u: usize): bool {
  return cholesky(u, <i32>cone.parameter);
}

/** Matrix number `index` of the scratch space. Those from 3 on are for the kernels that it calls. */
function matrixAt(cone: Cone, engine: Interior, index: i32): usize {
  return engine.work + bytes(index * cone.size);
}

/** out += AB, or what `form` says. */
function addProduct(cone: Cone, engine: Interior, out: usize, a: usize, b: usize, form: Form): void {
  const side = <i32>cone.parameter;
  addMatrixProduct(out, a, b, side, side, side, form, 0, matrixAt(cone, engine, 3));
}

/** A product by rows, which skips zeros, is quicker than one by tiles below this share of nonzero entries. */
const SPARSE_SHARE = 0.3;

/** out += MᵀXM, for symmetric X and out. It takes matrix 0. */
function addCongruence(cone: Cone, engine: Interior, out: usize, m: usize, x: usize): void {
  const side = <i32>cone.parameter;
  const half = engine.work;
  let count = 0;
  for (let at: usize = 0, end = bytes(cone.size); at < end; at += 8) count += i32(get(x, at) != 0);
  clear(half, cone.size);
  if (count > SPARSE_SHARE * cone.size) addProduct(cone, engine, half, x, m, Form.Plain);
  else {
    for (let row = half, width = bytes(side); row < half + bytes(cone.size); row += width) {
      for (let other = m; other < m + bytes(cone.size); other += width, x += 8) {
        if (load<f64>(x) != 0) combine(row, row, load<f64>(x), other, side);
      }
    }
  }
  if (count) addProduct(cone, engine, out, m, half, Form.Transposed | Form.Symmetric);
}

function scaleCone(cone: Cone, engine: Interior): f64 {
  const side = <i32>cone.parameter;
  const size = cone.size;
  const g = cone.data;
  const r = g + bytes(size);
  const lambda = r + bytes(2 * size);
  const vectors = engine.work;
  const lower = matrixAt(cone, engine, 1);
  const other = matrixAt(cone, engine, 2);
  copy(lower, engine.point + cone.inner, size);
  if (!cholesky(lower, side)) return 0;
  symmetrise(other, 1, engine.point + cone.outer, side);
  clear(g, 2 * size);
  addCongruence(cone, engine, g, lower, other);
  decompose(g, side, side, true, lambda, matrixAt(cone, engine, 3));
  formVectors(vectors, 0, matrixAt(cone, engine, 3));
  for (let i = 0; i < side; i++) {
    const value = sqrt(get(lambda, bytes(i)));
    if (!(value > 0)) return 0;
    set(lambda, bytes(i), value);
    scale(vectors + bytes(i * side), 1 / sqrt(value), vectors + bytes(i * side), side);
  }
  transpose(other, lower, side, side);
  addProduct(cone, engine, r, vectors, other, Form.Plain);
  transpose(r + bytes(size), r, side, side);
  clear(g, size);
  addProduct(cone, engine, g, r, r, Form.Transposed | Form.Symmetric);
  writeSchur(cone, engine.work);
  return Infinity;
}

/** Writes R X Rᵀ to matrix 2, and returns that. */
function scaled(cone: Cone, engine: Interior, x: usize): usize {
  const out = matrixAt(cone, engine, 2);
  clear(out, cone.size);
  addCongruence(cone, engine, out, cone.data + bytes(2 * cone.size), x);
  return out;
}

/**
 * dw ← Rᵀ(tΛ⁻¹ + Y + C)R, where Y = R do Rᵀ and ΛC + CΛ = 2Y². That is Mehrotra's corrector, since along the
 * affine direction the scaled dw is −Λ − Y.
 */
function correct(cone: Cone, engine: Interior, out: usize, t: f64): void {
  const side = <i32>cone.parameter;
  const size = cone.size;
  const r = cone.data + bytes(size);
  const lambda = r + bytes(2 * size);
  const c = matrixAt(cone, engine, 1);
  symmetrise(c, 1, engine.direction + cone.outer, side);
  const y = scaled(cone, engine, c);
  clear(c, size);
  addProduct(cone, engine, c, y, y, Form.Symmetric);
  for (let i = 0, at: usize = 0; i < side; i++) {
    for (let j = 0; j < side; j++, at += 8) {
      set(c, at, get(y, at) + (2 * (get(c, at) + (i == j ? t : 0))) / (get(lambda, bytes(i)) + get(lambda, bytes(j))));
    }
  }
  clear(out, size);
  addCongruence(cone, engine, out, r, c);
}

export function semidefinite(task: ConeTask, cone: Cone, engine: Interior, vector: usize, t: f64): f64 {
  if (task == ConeTask.Scale) return scaleCone(cone, engine);
  if (task == ConeTask.Apply) {
    const move = matrixAt(cone, engine, 1);
    symmetrise(move, -1, vector + cone.outer, <i32>cone.parameter);
    if (engine.careful) {
      const r = cone.data + bytes(cone.size);
      addCongruence(cone, engine, vector + cone.inner, r, scaled(cone, engine, move));
    } else addCongruence(cone, engine, vector + cone.inner, cone.data, move);
  } else if (task == ConeTask.Correct) correct(cone, engine, vector + cone.inner, t);
  else return bisect(task, cone, engine, vector, t, isDefinite);
  return Infinity;
}
