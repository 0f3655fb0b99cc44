// Reduced costs and values computed afresh from a factor, and the two phases.
//
// A basis is dual feasible if each nonbasic variable has a finite bound on the side that its reduced cost favours. The
// first phase finds one as the optimum of an auxiliary problem, in which the infinite bounds are ±1 and the others 0.
import { get, set } from '../base/simd';
import { mark } from './lists';
import { addEntries, isBasic, makeNonbasic } from './matrix';
import { clearMerits, moveBasics } from './primal';
import { Simplex } from './record';
import {
  addColumn,
  addToLane,
  clearPairs,
  solveLower,
  solveLowerTransposed,
  solveUpper,
  solveUpperTransposed,
} from './solve';
import { DUAL_TOLERANCE, FREE_BOUND, REBUILD_SHARE } from './tuning';

/** Those of the variables that may enter, or of `all` that are nonbasic. */
function computeReducedCosts(work: Simplex, all: bool): void {
  for (let slot: usize = 0; slot < work.slotsEnd; slot += 8)
    if (get(work.costs, work.variableIn(slot)) != 0) addToLane(work, 0, slot, get(work.costs, work.variableIn(slot)));
  solveUpperTransposed(work);
  solveLowerTransposed(work);
  const reduced = work.reduced;
  memory.copy(reduced, work.costs, work.end);
  let length: usize = 0;
  for (let slot: usize = 0; slot < work.height; slot += 8) {
    const multiplier = get(work.pairs, 2 * slot);
    if (multiplier == 0) continue;
    const row = work.row(work.rowIn(slot));
    const end = all ? row.limit : row.end;
    length += end - row.start;
    addEntries(reduced, -multiplier, row.start, end);
  }
  clearPairs(work);
  work.spent += 0.1 * length + work.height;
}

/** Whether a variable's reduced cost leads to an infinite bound. */
function isUnbounded(work: Simplex, at: usize): bool {
  const reduced = get(work.reduced, at);
  return abs(reduced) > DUAL_TOLERANCE && !isFinite(get(reduced > 0 ? work.lower : work.upper, at));
}

/** Changes a cost so that the reduced cost is `reduced`. The exact finish undoes what that leads to. */
export function shiftCost(work: Simplex, at: usize, reduced: f64): void {
  set(work.costs, at, get(work.costs, at) + reduced - get(work.reduced, at));
  set(work.reduced, at, reduced);
}

function setBounds(work: Simplex, auxiliary: bool): void {
  work.auxiliary = i32(auxiliary);
  for (let at: usize = 0; at < work.end; at += 8) {
    const lower = get(work.givenLower, at);
    const upper = get(work.givenUpper, at);
    const far = lower == -Infinity && upper == Infinity ? FREE_BOUND : 1;
    set(work.lower, at, !auxiliary ? lower : lower == -Infinity ? -far : 0);
    set(work.upper, at, !auxiliary ? upper : upper == Infinity ? far : 0);
    if (!isBasic(work, at)) makeNonbasic(work, at, get(work.reduced, at) < 0);
  }
  work.spent += work.end;
}

function computeValues(work: Simplex): void {
  for (let at: usize = 0; at < work.end; at += 8) {
    const move = get(work.moves, at);
    if (!(get(work.reduced, at) * move >= -DUAL_TOLERANCE)) {
      if (isUnbounded(work, at)) shiftCost(work, at, isNaN(move) ? 0 : move * DUAL_TOLERANCE);
      else makeNonbasic(work, at, move > 0);
    }
    if (get(work.values, at) != 0) addColumn(work, at, get(work.values, at));
  }
  solveLower(work);
  solveUpper(work);
  clearMerits(work);
  for (let slot: usize = 0; slot < work.slotsEnd; slot += 8) {
    if (get(work.inverses, slot) == 0) continue;
    const basic = work.basic(slot);
    basic.value = 0;
    basic.lower = get(work.lower, work.variableIn(slot));
    basic.upper = get(work.upper, work.variableIn(slot));
    mark(work.marks, slot);
  }
  moveBasics(work, 1, 0, 0);
  work.spent += (work.end >> 2) + work.height;
}

/** Computes all from the factor. The first call begins the first phase, unless that is not needed. */
export function rebuild(work: Simplex): void {
  const before = work.spent;
  computeReducedCosts(work, !work.started);
  if (!work.started) {
    let at: usize = 0;
    while (at < work.end && (isBasic(work, at) || !isUnbounded(work, at))) at += 8;
    setBounds(work, at < work.end);
    work.started = 1;
  }
  computeValues(work);
  work.rebuildAt = work.spent + (work.spent - before) / REBUILD_SHARE;
  work.rebuiltAfter = work.pivots;
}

export function beginSecondPhase(work: Simplex): void {
  computeReducedCosts(work, true);
  setBounds(work, false);
  computeValues(work);
}
