// The iteration of the dual simplex method, and the loop around it.
import { get, set } from '../base/simd';
import { Pause } from '../finish/record';
import { completeFactor, repairBasis, startFactor } from './factor';
import { ENTRY, placeAt, valueAt } from './lists';
import { makeBasic, makeNonbasic } from './matrix';
import { BYTES_PER_LINE, factorNucleus, loadNucleus } from './nucleus';
import { addPivotRow, price } from './pivot-row';
import { chooseLeaving, excessOf, moveBasics, rank, rankAll } from './primal';
import { reopenBounds } from './program';
import { ratioTest } from './ratio';
import { beginSecondPhase, rebuild, shiftCost } from './rebuild';
import { NONE, Simplex, SimplexTask } from './record';
import {
  addColumn,
  addToLane,
  clearPairs,
  keepLane,
  packLane,
  solveLower,
  solveLowerTransposed,
  solveUpper,
  solveUpperTransposed,
  updateFactor,
} from './solve';
import {
  DUAL_TOLERANCE,
  LEAST_WEIGHT,
  PIVOT_MISMATCH,
  PRIMAL_TOLERANCE,
  REFACTOR_SHARE,
  WEIGHT_SURPRISE,
} from './tuning';

/** Puts a row of the inverse basis in the second lane and in `packed`, and returns its squared length. */
function findRow(work: Simplex, slot: usize): f64 {
  addToLane(work, 1, slot, 1);
  solveUpperTransposed(work);
  keepLane(work, 1, work.lowerRows);
  solveLowerTransposed(work);
  const end = (work.packedEnd = packLane(work, 1, work.packed, true));
  let weight: f64 = 0;
  for (let entry = work.packed; entry < end; entry += ENTRY) weight += valueAt(entry) * valueAt(entry);
  return weight;
}

/** Takes the dual step that brings the reduced cost of `entering` to zero, and returns it. */
function moveReducedCosts(work: Simplex, entering: usize, pivot: f64): f64 {
  const reduced = work.reduced;
  if (!(get(reduced, entering) * get(work.moves, entering) > 0)) shiftCost(work, entering, 0);
  const step = get(reduced, entering) / pivot;
  if (step != 0) addPivotRow(work, -step);
  return step;
}

function flip(work: Simplex, at: usize): f64 {
  const before = get(work.values, at);
  makeNonbasic(work, at, get(work.moves, at) > 0);
  return get(work.values, at) - before;
}

/** Takes the candidates that the step has passed to their other bounds. */
function flipPassed(work: Simplex): void {
  let flipped = false;
  for (let entry = work.candidates; entry < work.candidatesEnd; entry += ENTRY) {
    const at = placeAt(entry);
    if (!(get(work.reduced, at) * get(work.moves, at) < -DUAL_TOLERANCE)) continue;
    const change = flip(work, at);
    if (change == 0) shiftCost(work, at, 0);
    else addColumn(work, at, change);
    flipped = flipped || change != 0;
  }
  if (!flipped) return;
  solveLower(work);
  solveUpper(work);
  moveBasics(work, 1, 0, 0);
}

/** One pivot, in which the variable in `slot` leaves. It is `Stale` where the factor is of no further use. */
function pivotOn(work: Simplex, slot: usize): Pause {
  const basic = work.basic(slot);
  const leaving = work.variableIn(slot);
  const excess = excessOf(basic);
  const side: f64 = basic.value > basic.upper ? 1 : -1;
  const updated = work.pivots > work.rebuiltAfter;
  const weight = max(findRow(work, slot), LEAST_WEIGHT);
  if (weight > WEIGHT_SURPRISE * basic.weight) {
    basic.weight = weight;
    rank(work, slot);
    clearPairs(work);
    return Pause.Done;
  }
  price(work);
  const chosen = ratioTest(work, side, excess - PRIMAL_TOLERANCE);
  if (chosen == NONE) {
    clearPairs(work);
    if (updated) return Pause.Stale;
    for (let entry = work.candidates; entry < work.candidatesEnd; entry += ENTRY) flip(work, placeAt(entry));
    work.blocked = leaving;
    work.blockedSide = side;
    return Pause.Ray;
  }
  const entering = placeAt(chosen);
  addColumn(work, entering, 1);
  solveLower(work);
  keepLane(work, 0, work.upperColumns);
  solveUpper(work);
  const pivot = get(work.pairs, 2 * slot);
  const sound = abs(pivot - valueAt(chosen)) <= PIVOT_MISMATCH * abs(pivot);
  if (!sound && updated) {
    clearPairs(work);
    return Pause.Stale;
  }
  const dualStep = moveReducedCosts(work, entering, valueAt(chosen));
  const step = (side * excess) / pivot;
  moveBasics(work, step, 1 / pivot, weight);
  // The entering variable takes the next slot, and the old one is never chosen again.
  const next = work.slotsEnd;
  const entered = work.basic(next);
  entered.value = get(work.values, entering) + step;
  entered.lower = get(work.lower, entering);
  entered.upper = get(work.upper, entering);
  entered.weight = max(weight / (pivot * pivot), LEAST_WEIGHT);
  store<usize>(work.owners + next, entering);
  basic.lower = -Infinity;
  basic.upper = Infinity;
  rank(work, slot);
  rank(work, next);
  makeBasic(work, entering);
  makeNonbasic(work, leaving, side > 0);
  set(work.reduced, leaving, -dualStep);
  work.pivots++;
  work.spent += 250;
  updateFactor(work, slot, pivot);
  if (!sound) return Pause.Stale;
  flipPassed(work);
  return Pause.Done;
}

/** Factorises, in as many slices as that takes. */
function factorise(work: Simplex): Pause {
  if (work.task == SimplexTask.Factorise) {
    work.factorWork = -work.spent;
    if (!startFactor(work, BYTES_PER_LINE)) return Pause.Room;
    loadNucleus(work);
    work.task = SimplexTask.Eliminate;
  }
  if (!factorNucleus(work)) return work.spent > work.limit ? Pause.Limit : Pause.Room;
  if (work.slotsEnd < work.height) {
    repairBasis(work);
    work.task = SimplexTask.Factorise;
    return Pause.Done;
  }
  if (!completeFactor(work)) return Pause.Room;
  if (work.spent < work.rebuildAt) rankAll(work);
  else rebuild(work);
  work.factorWork += work.spent;
  work.overhead = 0;
  work.task = SimplexTask.Iterate;
  return Pause.Done;
}

/** Pivots until the basis is optimal, or a row shows a `Ray` of multipliers, or a pause is needed. */
export function runSimplex(work: Simplex): Pause {
  while (work.spent <= work.limit) {
    if (work.task != SimplexTask.Iterate) {
      const pause = factorise(work);
      if (pause != Pause.Done) return pause;
      continue;
    }
    // A pivot keeps a row and a column.
    if (!work.has(4 * work.slotsLimit + 2 * ENTRY)) return Pause.Room;
    const slot = chooseLeaving(work);
    if (slot != NONE) {
      const pause = pivotOn(work, slot);
      if (pause == Pause.Ray) {
        if (!work.closed) return pause;
        reopenBounds(work);
        beginSecondPhase(work);
      }
      if (pause == Pause.Stale) work.rebuildAt = 0;
      if (pause == Pause.Stale || work.slotsEnd == work.slotsLimit || work.overhead > REFACTOR_SHARE * work.factorWork)
        work.task = SimplexTask.Factorise;
    } else if (work.auxiliary) beginSecondPhase(work);
    else return Pause.Done;
  }
  return Pause.Limit;
}
