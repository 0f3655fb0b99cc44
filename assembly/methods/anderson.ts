// Anderson acceleration, type II. With f = `move` and T = U + f, and the last few differences of each as the
// columns of ΔF and ΔT, the next state is T − ΔT·c, where c minimises |f − ΔF·c| in the metric.
import { add, bytes, get, get2, mul, set, set2, splat, sub, total } from '../base/simd';
import { combine, copy, dot } from '../base/vector';
import { Anderson } from '../state/anderson';
import { ANDERSON_RIDGE } from '../state/tuning';

/** Stores the new differences in `column`, sets `state` to T, and returns the new column's product with f. */
function record(anderson: Anderson, column: i32, state: usize, move: usize): f64 {
  const moves = anderson.move(column);
  const targets = anderson.target(column);
  const lastMove = anderson.lastMove;
  const lastTarget = anderson.lastTarget;
  const metric = anderson.metric;
  const weighted = anderson.weighted;
  const weighed = bytes(anderson.weighed);
  let products = splat(0);
  let at: usize = 0;
  for (; at + 8 < weighed; at += 16) {
    const f = get2(move, at);
    const difference = sub(f, get2(lastMove, at));
    const scaled = mul(difference, get2(metric, at));
    const target = add(get2(state, at), f);
    set2(moves, at, difference);
    set2(weighted, at, scaled);
    set2(lastMove, at, f);
    set2(targets, at, sub(target, get2(lastTarget, at)));
    set2(lastTarget, at, target);
    products = add(products, mul(scaled, f));
  }
  let product = total(products);
  if (at < weighed) {
    set(moves, at, get(move, at) - get(lastMove, at));
    set(weighted, at, get(moves, at) * get(metric, at));
    set(lastMove, at, get(move, at));
    product += get(weighted, at) * get(move, at);
  }
  for (const end = bytes(anderson.length); at < end; at += 8) {
    const target = get(state, at) + get(move, at);
    set(targets, at, target - get(lastTarget, at));
    set(lastTarget, at, target);
  }
  return product;
}

/** Fills the new column's row of the Gram matrix, four columns to a pass. */
function correlate(anderson: Anderson, column: i32, count: i32): void {
  const weighted = anderson.weighted;
  const end = bytes(anderson.weighed);
  const row = anderson.row(anderson.gram, column);
  let index = 0;
  for (; index + 3 < count; index += 4) {
    const c0 = anderson.move(index);
    const c1 = c0 + end;
    const c2 = c1 + end;
    const c3 = c2 + end;
    let s0 = splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let at: usize = 0;
    for (; at + 8 < end; at += 16) {
      const entry = get2(weighted, at);
      s0 = add(s0, mul(entry, get2(c0, at)));
      s1 = add(s1, mul(entry, get2(c1, at)));
      s2 = add(s2, mul(entry, get2(c2, at)));
      s3 = add(s3, mul(entry, get2(c3, at)));
    }
    const last = at < end ? get(weighted, at) : 0;
    set(row, bytes(index), total(s0) + last * get(c0, end - 8));
    set(row, bytes(index + 1), total(s1) + last * get(c1, end - 8));
    set(row, bytes(index + 2), total(s2) + last * get(c2, end - 8));
    set(row, bytes(index + 3), total(s3) + last * get(c3, end - 8));
  }
  for (; index < count; index++) set(row, bytes(index), dot(weighted, anderson.move(index), anderson.weighed));
}

/** Solves the normal equations, with `ridge` added to their diagonal. False when they are not positive definite. */
function solveNormal(anderson: Anderson, count: i32, ridge: f64): bool {
  const c = anderson.coefficients;
  for (let i = 0; i < count; i++) {
    const row = anderson.row(anderson.cholesky, i);
    const gram = anderson.row(anderson.gram, i);
    let pivot = get(gram, bytes(i)) * (1 + 1e-12) + ridge;
    let right = get(anderson.products, bytes(i));
    for (let j = 0; j < i; j++) {
      const other = anderson.row(anderson.cholesky, j);
      let entry = get(gram, bytes(j));
      for (let at: usize = 0; at < bytes(j); at += 8) entry -= get(row, at) * get(other, at);
      entry *= get(other, bytes(j));
      set(row, bytes(j), entry);
      pivot -= entry * entry;
      right -= entry * get(c, bytes(j));
    }
    if (!(pivot > 0)) return false;
    // The diagonal holds reciprocals.
    set(row, bytes(i), 1 / sqrt(pivot));
    set(c, bytes(i), right * get(row, bytes(i)));
  }
  for (let i = count - 1; i >= 0; i--) {
    const row = anderson.row(anderson.cholesky, i);
    const value = get(c, bytes(i)) * get(row, bytes(i));
    set(c, bytes(i), value);
    for (let at: usize = 0; at < bytes(i); at += 8) set(c, at, get(c, at) - value * get(row, at));
  }
  return true;
}

/** state ← T − ΔT·c, four columns to a pass. */
function extrapolate(anderson: Anderson, state: usize, count: i32): void {
  const end = bytes(anderson.length);
  let source = anderson.lastTarget;
  let index = 0;
  for (; index + 3 < count; index += 4) {
    const c = anderson.coefficients + bytes(index);
    const c0 = anderson.target(index);
    const c1 = c0 + end;
    const c2 = c1 + end;
    const c3 = c2 + end;
    const w0 = splat(get(c, 0));
    const w1 = splat(get(c, 8));
    const w2 = splat(get(c, 16));
    const w3 = splat(get(c, 24));
    let at: usize = 0;
    for (; at + 8 < end; at += 16) {
      const first = add(mul(w0, get2(c0, at)), mul(w1, get2(c1, at)));
      const second = add(mul(w2, get2(c2, at)), mul(w3, get2(c3, at)));
      set2(state, at, sub(get2(source, at), add(first, second)));
    }
    if (at < end) {
      const first = get(c, 0) * get(c0, at) + get(c, 8) * get(c1, at);
      set(state, at, get(source, at) - (first + get(c, 16) * get(c2, at) + get(c, 24) * get(c3, at)));
    }
    source = state;
  }
  for (; index < count; index++) {
    combine(state, source, -get(anderson.coefficients, bytes(index)), anderson.target(index), anderson.length);
    source = state;
  }
}

/** Advances `state` by `move`, extrapolating where there is a history. `residual` is the size of `move`. */
export function accelerate(anderson: Anderson, state: usize, move: usize, residual: f64): void {
  const memory = anderson.memory;
  const seen = anderson.seen++;
  anderson.extrapolated = 0;
  if (!seen) {
    combine(state, state, 1, move, anderson.length);
    copy(anderson.lastMove, move, anderson.weighed);
    copy(anderson.lastTarget, state, anderson.length);
    return;
  }
  const column = (seen - 1) % memory;
  const count = min(seen, memory);
  const product = record(anderson, column, state, move);
  correlate(anderson, column, count);
  // f changed by the new column, so the old columns' products with f follow from the Gram matrix.
  for (let index = 0; index < count; index++) {
    const entry = get(anderson.row(anderson.gram, column), bytes(index));
    set(anderson.row(anderson.gram, index), bytes(column), entry);
    set(anderson.products, bytes(index), index == column ? product : get(anderson.products, bytes(index)) + entry);
  }
  if (solveNormal(anderson, count, ANDERSON_RIDGE * residual * residual)) {
    extrapolate(anderson, state, count);
    anderson.extrapolated = 1;
  } else retreat(anderson, state);
}

/** Goes back to the last plain step, and forgets the history. */
export function retreat(anderson: Anderson, state: usize): void {
  copy(state, anderson.lastTarget, anderson.length);
  anderson.reset();
}
