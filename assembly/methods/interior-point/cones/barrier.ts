// The barriers of the exponential and the power cone, on triples s = (p, q, r):
//   exponential  F = −log(φ − r) − log p − log q                            φ = p·log(q/p)
//   power        F = −log(φ − r) − log(φ + r) − (1 − α)·log p − α·log q     φ = p^α·q^(1−α)
// In both, the Hessian of φ is −k·wwᵀ with w = (1/p, −1/q). An exponent of 0 stands for the exponential cone.
import { get, set } from '../../../base/simd';
import { exp, log } from '../../../resolvents/elementary';
import { Cone, ConeTask } from './cone';

/** The barrier's terms at a point. */
@unmanaged
export class Barrier {
  /** 1/p and 1/q, and the weights of their logarithms. */
  overP: f64;
  overQ: f64;
  weightP: f64;
  weightQ: f64;
  /** The gradient of φ. */
  slopeP: f64;
  slopeQ: f64;
  k: f64;
  /** 1/(φ − r), and 1/(φ + r) or 0. */
  upper: f64;
  lower: f64;

  /** The change of φ along u. */
  along(u: usize): f64 {
    return this.slopeP * get(u, 0) + this.slopeQ * get(u, 8);
  }

  /** out ← a·∇(φ − r) + b·∇(φ + r) + (c/p, d/q, 0) */
  write(out: usize, a: f64, b: f64, c: f64, d: f64): void {
    setTriple(out, (a + b) * this.slopeP + c * this.overP, (a + b) * this.slopeQ + d * this.overQ, b - a);
  }
}

export function setTriple(out: usize, p: f64, q: f64, r: f64): void {
  set(out, 0, p);
  set(out, 8, q);
  set(out, 16, r);
}

/** Sets the barrier at s, and writes −F′(s). Returns whether s is inside the cone. */
export function openBarrier(f: Barrier, alpha: f64, s: usize, gradient: usize): bool {
  const p = get(s, 0);
  const logarithm = log(get(s, 8) / p);
  const phi = alpha ? p * exp((1 - alpha) * logarithm) : p * logarithm;
  f.overP = 1 / p;
  f.overQ = 1 / get(s, 8);
  f.weightP = 1 - alpha;
  f.weightQ = alpha ? alpha : 1;
  f.slopeP = alpha ? alpha * phi * f.overP : logarithm - 1;
  f.slopeQ = (alpha ? (1 - alpha) * phi : p) * f.overQ;
  f.k = alpha ? alpha * (1 - alpha) * phi : p;
  f.upper = 1 / (phi - get(s, 16));
  f.lower = alpha ? 1 / (phi + get(s, 16)) : 0;
  f.write(gradient, f.upper, f.lower, f.weightP, f.weightQ);
  return p > 0 && f.upper > 0 && f.lower >= 0;
}

/** out ← F″(s) u */
export function applyHessian(f: Barrier, out: usize, u: usize): void {
  const up = get(u, 0) * f.overP;
  const uq = get(u, 8) * f.overQ;
  const bend = f.k * (f.upper + f.lower) * (up - uq);
  const a = (f.along(u) - get(u, 16)) * f.upper * f.upper;
  const b = (f.along(u) + get(u, 16)) * f.lower * f.lower;
  f.write(out, a, b, f.weightP * up + bend, f.weightQ * uq - bend);
}

/** out ← F‴(s)[u, v] */
export function applyThird(f: Barrier, alpha: f64, out: usize, u: usize, v: usize): void {
  const up = get(u, 0) * f.overP;
  const uq = get(u, 8) * f.overQ;
  const vp = get(v, 0) * f.overP;
  const vq = get(v, 8) * f.overQ;
  const wu = up - uq;
  const wv = vp - vq;
  const upperU = (f.along(u) - get(u, 16)) * f.upper;
  const upperV = (f.along(v) - get(v, 16)) * f.upper;
  const lowerU = (f.along(u) + get(u, 16)) * f.lower;
  const lowerV = (f.along(v) + get(v, 16)) * f.lower;
  const both = f.k * wu * wv;
  const bend = f.k * (f.upper + f.lower);
  const mixed = f.k * (f.upper * (wv * upperU + wu * upperV) + f.lower * (wv * lowerU + wu * lowerV));
  // ∇k = k·(β/p, (1 − β)/q), where β is the weight of log q.
  const beta = f.weightQ;
  f.write(
    out,
    -f.upper * (both * f.upper + 2 * upperU * upperV),
    -f.lower * (both * f.lower + 2 * lowerU * lowerV),
    bend * (beta * wu * wv - wv * up - wu * vp) - mixed - 2 * f.weightP * up * vp,
    bend * ((1 - beta) * wu * wv + wv * uq + wu * vq) + mixed - 2 * beta * uq * vq,
  );
}

/** A number that is positive just when z is inside the dual cone. */
export function dualMargin(alpha: f64, z: usize): f64 {
  const a = get(z, 0);
  const b = get(z, 8);
  const c = get(z, 16);
  if (!(b > 0)) return 0;
  if (!alpha) return 1 - a / c + log(-b / c);
  return min(alpha * log(a / (alpha * abs(c))) + (1 - alpha) * log(b / ((1 - alpha) * abs(c))), 30);
}

/** Whether u is inside the cone, or for a dual reach its dual. */
export function isInsideTriple(task: ConeTask, cone: Cone, u: usize): bool {
  const alpha = cone.parameter;
  if (task == ConeTask.DualReach) return dualMargin(alpha, u) > 0;
  const p = get(u, 0);
  const logarithm = log(get(u, 8) / p);
  return p > 0 && (alpha ? p * exp((1 - alpha) * logarithm) > abs(get(u, 16)) : p * logarithm > get(u, 16));
}

/**
 * Writes the s with −F′(s) = z. That comes down to one equation in ω > 0, whose left side is concave, so that
 * Newton's method rises to the root from a lower bound:
 *   exponential  ω + log(1 + ω) = margin
 *   power        α·log(1 + Aω) + (1 − α)·log(1 + Bω) − ½·log(1 + ω) = margin
 */
export function conjugatePoint(alpha: f64, out: usize, z: usize, margin: f64): void {
  const beta = 1 - alpha;
  const a = (1 + alpha) / (2 * alpha);
  const b = (1 + beta) / (2 * beta);
  let omega = alpha ? max(margin, (exp(2 * margin) - 1) / 2.25) : margin / 2;
  for (let k = 0; k < 50; k++) {
    const last = log(1 + omega);
    const value = alpha ? alpha * log(1 + a * omega) + beta * log(1 + b * omega) - last / 2 : omega + last;
    const slope = alpha
      ? (alpha * a) / (1 + a * omega) + (beta * b) / (1 + b * omega) - 0.5 / (1 + omega)
      : 1 + 1 / (1 + omega);
    const step = (margin - value) / slope;
    omega += step;
    if (!(step > 1e-5 * omega)) break;
  }
  const c = get(z, 16);
  if (alpha) {
    const p = (2 * alpha * (1 / omega + a)) / get(z, 0);
    const q = (2 * beta * (1 / omega + b)) / get(z, 8);
    setTriple(out, p, q, copysign((p * exp(beta * log(q / p))) / sqrt(1 + omega), -c));
  } else {
    const p = -1 / (c * omega);
    const q = (1 / omega + 1) / get(z, 8);
    setTriple(out, p, q, p * log(q / p) + 1 / c);
  }
}
