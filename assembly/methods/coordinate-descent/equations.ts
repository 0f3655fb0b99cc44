// Equations, by the method of multipliers. With a multiplier y and a penalty ρ, a row's f is y·u + ½ρu².
import { bytes, get, set } from '../../base/simd';
import { placeOf } from '../../linear/line';
import { diagonalOfModel } from './columns';
import { CoordinateDescent } from './record';
import { FIRST_PENALTY, MOST_PENALTY, PENALTY_GROWTH, SLOW_FALL } from './tuning';

/** Σ h·x², with h the model's diagonal: the square of the size of x. */
export function squaredSize(work: CoordinateDescent, x: usize): f64 {
  let sum: f64 = 0;
  for (let k = work.working; k < work.workingEnd; k += 4) {
    const at = load<usize>(k);
    if (get(x, at) != 0)
      sum += (diagonalOfModel(work, at) + max(work.segment(at).curvature, 0)) * get(x, at) * get(x, at);
  }
  return sum;
}

/** Sets each first penalty to a share of Σh/Σa² over the row's entries a, where h is the diagonal without equations. */
export function findPenalties(work: CoordinateDescent): void {
  const diagonals = work.second;
  const squares = work.third;
  memory.fill(diagonals, 0, work.end);
  memory.fill(squares, 0, work.end);
  for (let at: usize = 0; at < work.split; at += 8) {
    const h = diagonalOfModel(work, at) + max(work.segment(at).curvature, 0);
    for (let line = work.lines(at); line; line = line.next) {
      for (let k = 0; k < line.count && get(work.penalties, placeOf(line, k)) != 0; k++) {
        const to = placeOf(line, k);
        const entry = get(line.values, bytes(k));
        set(diagonals, to, get(diagonals, to) + (entry ? h : 0));
        set(squares, to, get(squares, to) + entry * entry);
      }
    }
  }
  for (let at = work.split; at < work.end; at += 8) {
    const penalty = (FIRST_PENALTY * get(diagonals, at)) / get(squares, at);
    if (get(work.penalties, at)) set(work.penalties, at, penalty > 0 ? penalty : 1);
  }
}

/**
 * Sets the slopes of the equations' rows, and writes their penalties to `curvatures`. After an iteration the multipliers
 * first take up its residuals. Returns the size of those, relative to x.
 */
export function weighEquations(work: CoordinateDescent, curvatures: usize): f64 {
  if (!work.penalties) return 0;
  let squares: f64 = 0;
  for (let at = work.split; at < work.end; at += 8) {
    const pull = get(work.penalties, at) * get(work.point, at);
    squares += pull * get(work.point, at);
    if (work.sweeps || work.gain) set(work.multipliers, at, get(work.multipliers, at) + work.penalty * pull);
  }
  const relative = squares ? sqrt(squares / (squaredSize(work, work.point) + squares)) : 0;
  const slow = squares > SLOW_FALL * SLOW_FALL * work.infeasibility && !work.crowded && relative > 1e-12;
  if (slow) work.penalty = min(PENALTY_GROWTH * work.penalty, MOST_PENALTY);
  work.infeasibility = squares;
  for (let at = work.split; at < work.end; at += 8) {
    const penalty = work.penalty * get(work.penalties, at);
    if (!penalty) continue;
    set(curvatures, at, penalty);
    set(work.slopes, at, get(work.multipliers, at) + penalty * get(work.point, at));
  }
  return relative;
}
