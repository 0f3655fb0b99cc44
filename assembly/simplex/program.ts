// The way in from the program that presolve has left, and the way back through its reductions with a basis.
import { get, set } from '../base/simd';
import { Pivoting } from '../finish/record';
import { ENTRY, placeAt } from './lists';
import { isBasic, makeBasic, writeRows } from './matrix';
import { writeSegments } from './presolve/finish';
import { closeBounds } from './presolve/implied';
import { isFaint } from './presolve/elements';
import { Equation, EQUATION, Reducible, Unknown, UNKNOWN } from './presolve/record';
import { Simplex } from './record';
import { PERTURBATION } from './tuning';

function setVariable(work: Simplex, at: usize, lower: f64, upper: f64, cost: f64): void {
  set(work.givenLower, at, lower);
  set(work.givenUpper, at, upper);
  set(work.costs, at, cost);
}

/** The value of a row is that of its other terms, rhs − entry·slack. */
function loadRow(work: Simplex, equation: Equation, place: usize): void {
  const at = work.split + place;
  const rhs = equation.rhs;
  const slack = equation.slack;
  const entry = equation.slackEntry;
  equation.place = place;
  work.column(at).owner = changetype<usize>(slack ? slack : equation.own);
  if (!slack) return setVariable(work, at, rhs, rhs, 0);
  const from = rhs - entry * slack.lower;
  const to = rhs - entry * slack.upper;
  setVariable(work, at, min(from, to), max(from, to), -slack.cost / entry);
}

function loadMatrix(work: Simplex, program: Reducible): void {
  let top = work.entries;
  let next = program.unknowns;
  for (let at: usize = 0; at < work.end; at += 8) {
    const column = work.column(at);
    column.start = column.end = top;
    if (at >= work.split) column.push(at - work.split, -1);
    else {
      while (changetype<Unknown>(next).gone) next += UNKNOWN;
      const unknown = changetype<Unknown>((column.owner = next));
      next += UNKNOWN;
      setVariable(work, at, unknown.lower, unknown.upper, unknown.cost);
      for (let element = unknown.first; element; element = element.nextInColumn)
        column.push(element.equation.place, element.value);
    }
    for (; top < column.end; top += ENTRY) work.row(placeAt(top)).limit += ENTRY;
  }
  writeRows(work, top);
  work.spent += top - work.entries;
}

function perturbCosts(work: Simplex, finish: Pivoting): void {
  for (let at: usize = 0; at < work.end; at += 8) {
    const lower = get(work.givenLower, at);
    const upper = get(work.givenUpper, at);
    const cost = get(work.costs, at);
    // Toward a finite bound, so that no dual feasible basis is lost.
    const way =
      f64(lower > -Infinity && (upper == Infinity || cost >= 0)) -
      f64(upper < Infinity && (lower == -Infinity || cost < 0));
    set(work.costs, at, cost + (lower < upper ? way * PERTURBATION * (1 + abs(cost)) * finish.random() : 0));
  }
}

function unknownOf(work: Simplex, at: usize): Unknown {
  return changetype<Unknown>(work.column(at).owner);
}

/**
 * A row's slack is an unknown that is in it alone, and can stand for its value: the row's own, which comes last, or one
 * without a cost. Returns how many unknowns are left besides the slacks.
 */
export function chooseSlacks(program: Reducible): i32 {
  let count = program.columns;
  for (let at = program.unknownsEnd; at > program.unknowns;) {
    const unknown = changetype<Unknown>((at -= UNKNOWN));
    if (unknown.count != 1) continue;
    const equation = unknown.first.equation;
    if (equation.slack || isFaint(unknown.first) || (unknown.cost != 0 && unknown != equation.own)) continue;
    equation.slack = unknown;
    equation.slackEntry = unknown.first.value;
    unknown.gone = 1;
    count--;
  }
  return count;
}

/** Starts from the program's basis if it is `warm`, and otherwise from the rows' values. */
export function loadProgram(work: Simplex, program: Reducible, finish: Pivoting, warm: bool): void {
  if (!warm) closeBounds(program);
  work.closed = i32(program.closed > 0);
  for (let at = program.equations, place: usize = 0; at < program.equationsEnd; at += EQUATION) {
    const equation = changetype<Equation>(at);
    if (equation.defined) continue;
    loadRow(work, equation, place);
    place += 8;
  }
  loadMatrix(work, program);
  perturbCosts(work, finish);
  memory.copy(work.lower, work.givenLower, work.end);
  memory.copy(work.upper, work.givenUpper, work.end);
  for (let at: usize = 0; at < work.end; at += 8)
    if (warm ? unknownOf(work, at).basic != 0 : at >= work.split) makeBasic(work, at);
  work.spent += program.spent + 2 * work.end;
}

/** A proof of infeasibility must rest on the true bounds alone. */
export function reopenBounds(work: Simplex): void {
  for (let at: usize = 0; at < work.split; at += 8) {
    if (unknownOf(work, at).closedBelow) set(work.givenLower, at, -Infinity);
    if (unknownOf(work, at).closedAbove) set(work.givenUpper, at, Infinity);
  }
  work.closed = 0;
}

/** Gives the finish the basis, which shows a ray if the program is `infeasible`. */
export function writeBasis(work: Simplex, program: Reducible, finish: Pivoting, infeasible: bool): void {
  let blocked = infeasible ? unknownOf(work, work.blocked) : changetype<Unknown>(0);
  let side = work.blockedSide;
  for (let at: usize = 0; at < work.end; at += 8) {
    unknownOf(work, at).basic = i32(isBasic(work, at));
    unknownOf(work, at).move = get(work.moves, at);
  }
  for (let at = program.equations; at < program.equationsEnd; at += EQUATION) {
    const slack = changetype<Equation>(at).slack;
    if (!(changetype<Equation>(at).slackEntry > 0)) continue;
    slack.move = -slack.move;
    if (slack == blocked) side = -side;
  }
  // An unknown that was eliminated is basic, unless its partner rests on a bound that came from it.
  for (let equation = program.last; equation; equation = equation.earlier) {
    const partner = equation.partner;
    const defined = equation.defined;
    defined.basic = 1;
    if (!partner) continue;
    if (partner == blocked && (side > 0 ? equation.tookUpper : equation.tookLower)) {
      blocked = defined;
      side *= equation.sense;
    }
    if (partner.basic || !(partner.move < 0 ? equation.tookUpper : equation.tookLower)) continue;
    partner.basic = 1;
    defined.basic = 0;
    defined.move = equation.sense * partner.move;
  }
  writeSegments(program, finish, blocked);
}
