/** Naive projections and methods, for checks that owe nothing to the library. */
import { distance, dot, minus, norm, plus, scaled } from '../algebra.js';

export const clamp = (lower, upper) => (u) => Array.from(u, (entry) => Math.min(upper, Math.max(lower, entry)));
export const shrink = (u, by) => minus(u, clamp(-by, by)(u));
export const ontoBall = (u) => scaled(1 / Math.max(1, norm(u)), u);

export function ontoSimplex(u) {
  let total = -1;
  const levels = Array.from(u)
    .sort((a, b) => b - a)
    .map((entry, k) => (total += entry) / (k + 1));
  const level = Math.max(...levels);
  return Array.from(u, (entry) => Math.max(entry - level, 0));
}

/** The projection onto an intersection, by Dykstra's method. */
export const dykstra =
  (...projections) =>
  (u) => {
    const removed = projections.map(() => scaled(0, u));
    let x = u;
    for (let round = 0; round < 5000; round++) {
      projections.forEach((project, k) => {
        const shifted = plus(x, removed[k]);
        x = project(shifted);
        removed[k] = minus(shifted, x);
      });
    }
    return x;
  };

/** A fixed point of `step`, a proximal gradient step, with Nesterov's momentum and restarts. */
export function accelerated(step, start) {
  let [x, y, age] = [start, start, 0];
  for (let round = 0; round < 200_000; round++) {
    const next = step(y);
    if (distance(next, y) < 1e-12) return next;
    age = dot(minus(y, next), minus(next, x)) > 0 ? 0 : age + 1;
    [x, y] = [next, plus(next, minus(next, x), age / (age + 3))];
  }
  throw new Error('the reference method did not converge');
}

/** A skew matrix plus a small positive diagonal. */
export function monotoneMatrix(random, size) {
  const G = random.matrix(size, size);
  return G.map((row, i) => row.map((entry, j) => (i === j ? 0.2 + random.uniform() : entry - G[j][i])));
}
