// The model along one variable, through its column.
import { add, bytes, get, get2, int, mul, set, set2, splat, total } from '../../base/simd';
import { dot } from '../../base/vector';
import { Line, placeOf } from '../../linear/line';
import { CoordinateDescent } from './record';

export function costOf(line: Line): f64 {
  return 15 + (line.indices ? 1.5 : 0.3) * line.count;
}

/** ⟨column of L, vector⟩ */
export function dotRowsOf(work: CoordinateDescent, at: usize, vector: usize): f64 {
  let sum: f64 = 0;
  for (let line = work.lines(at); line; line = line.next) {
    if (line.first < work.split) continue;
    const from = vector + line.first;
    const indices = line.indices;
    const values = line.values;
    work.spent += costOf(line);
    if (!indices) sum += dot(values, from, line.count);
    else
      for (let k = 0, count = line.count; k < count; k++)
        sum += get(values, bytes(k)) * get(from, bytes(int(indices, k)));
  }
  return sum;
}

/** The slope of the model's smooth part. */
export function modelSlope(work: CoordinateDescent, at: usize): f64 {
  return get(work.model, at) + dotRowsOf(work, at, work.model);
}

/** Brings the model's slopes in line with a change of one variable. */
export function follow(work: CoordinateDescent, at: usize, change: f64): void {
  for (let line = work.lines(at); line; line = line.next) {
    const model = work.model + line.first;
    const weights = work.weights + line.first;
    const indices = line.indices;
    const values = line.values;
    const count = line.count;
    work.spent += 1.5 * costOf(line);
    let k = 0;
    for (const changes = splat(change), last = indices ? 0 : count - 1; k < last; k += 2) {
      const to = bytes(k);
      set2(model, to, add(get2(model, to), mul(mul(changes, get2(values, to)), get2(weights, to))));
    }
    for (; k < count; k++) {
      const to = bytes(indices ? int(indices, k) : k);
      set(model, to, get(model, to) + change * get(values, bytes(k)) * get(weights, to));
    }
  }
}

/** P_jj + Σ weight·L_ij² */
export function diagonalOfModel(work: CoordinateDescent, at: usize): f64 {
  let sum = get(work.diagonal, at);
  if (sum >= 0) return sum;
  sum = 0;
  for (let line = work.lines(at); line; line = line.next) {
    const values = line.values;
    const weights = work.weights + line.first;
    const count = line.count;
    let k = 0;
    if (line.first < work.split && !line.indices) {
      if (at - line.first < bytes(count)) sum += get(values, at - line.first);
      continue;
    }
    work.spent += 1.5 * costOf(line);
    let pairs = splat(0);
    for (const last = line.indices ? 0 : count - 1; k < last; k += 2)
      pairs = add(pairs, mul(mul(get2(values, bytes(k)), get2(values, bytes(k))), get2(weights, bytes(k))));
    sum += total(pairs);
    for (; k < count; k++) {
      const to = placeOf(line, k);
      const entry = get(values, bytes(k));
      sum += to >= work.split ? entry * entry * get(work.weights, to) : to == at ? entry : 0;
    }
  }
  set(work.diagonal, at, sum);
  return sum;
}
