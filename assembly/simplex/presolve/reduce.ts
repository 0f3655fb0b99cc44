// Eliminates unknowns by their equations, where their bounds are implied or can pass to another unknown. Each is a
// pivot that the simplex method need not take, and a row that none of its pivots has to carry.
import {
  CANCELLED,
  IMPLIED_TOLERANCE,
  LEAST_PASS_GAIN,
  LONGEST_SUBSTITUTED,
  MOST_FILL,
  MOST_PRESOLVE_WORK,
  PRIMAL_TOLERANCE,
  SUBSTITUTION_THRESHOLD,
} from '../tuning';
import { fixAt, insert, isFaint, remove, setBounds, setValue } from './elements';
import { isImplied } from './implied';
import { Element, Equation, EQUATION, Reducible, Unknown, UNKNOWN } from './record';

/** Takes from a column its entry in the pivot row, `given`, times the multiples that the pivot column's rows hold. */
function updateColumn(program: Reducible, given: Element, column: Unknown): void {
  const unknown = given.unknown;
  const value = given.value;
  remove(program, given);
  if (!column.first) return;
  for (let element = unknown.first; element; element = element.nextInColumn) {
    const equation = element.equation;
    if (equation.multiple == 0) continue;
    equation.seen = unknown;
    const next = element.value - equation.multiple * value;
    if (abs(next) > CANCELLED * abs(element.value)) setValue(element, next);
    else remove(program, element);
  }
  for (let element = column.first; element; element = element.nextInColumn) {
    const equation = element.equation;
    if (equation.seen != unknown) insert(program, equation, unknown, -equation.multiple * value);
    equation.seen = column;
  }
  program.spent += 2 * unknown.count + 10 * column.count;
}

/** For the new entries of a substitution, which are made before the column's own are freed. */
function hasRoom(program: Reducible, column: Unknown): bool {
  return program.entries + column.count + MOST_FILL <= program.capacity;
}

/** Eliminates the pivot's unknown, without regard to its bounds. */
function substitute(program: Reducible, pivot: Element): void {
  const row = pivot.equation;
  const column = pivot.unknown;
  const inverse = 1 / pivot.value;
  remove(program, pivot);
  for (let element = column.first; element; element = element.nextInColumn) {
    element.equation.multiple = element.value * inverse;
    element.equation.rhs -= element.value * inverse * row.rhs;
  }
  while (row.first) {
    const unknown = row.first.unknown;
    const cost = unknown.cost - column.cost * inverse * row.first.value;
    unknown.cost = abs(cost) > CANCELLED * abs(unknown.cost) ? cost : 0;
    updateColumn(program, row.first, column);
  }
  for (let element = column.first; element; element = element.nextInColumn) element.equation.multiple = 0;
  fixAt(program, column, 0);
  row.defined = column;
  row.earlier = program.last;
  program.last = row;
  program.rows--;
}

function isStable(program: Reducible, pivot: Element): bool {
  const most = abs(pivot.value) / SUBSTITUTION_THRESHOLD;
  program.spent += pivot.equation.count;
  for (let element = pivot.equation.first; element; element = element.nextInRow)
    if (abs(element.value) > most) return false;
  return true;
}

/** Substitutes an unknown whose bounds are implied, by its shortest row that gives a stable pivot and little fill. */
function aggregate(program: Reducible, unknown: Unknown): void {
  const count = unknown.count;
  if (!count || count > LONGEST_SUBSTITUTED || !hasRoom(program, unknown)) return;
  program.spent += 3 * count;
  if (!isImplied(unknown, -1) || !isImplied(unknown, 1)) return;
  let best = changetype<Element>(0);
  for (let element = unknown.first; element; element = element.nextInColumn) {
    const length = element.equation.count;
    const fill = (length - 1) * (count - 1) - (length + count - 1);
    if (fill > MOST_FILL || isFaint(element) || (best && length >= best.equation.count)) continue;
    if (count == 1 || isStable(program, element)) best = element;
  }
  if (best) substitute(program, best);
}

/** In an equation of two unknowns, the one that stays takes the bounds of the other. */
function mergePair(program: Reducible, equation: Equation): void {
  const first = equation.first;
  const second = first.nextInRow;
  let pivot = first.unknown.count < second.unknown.count ? first : second;
  let other = pivot == first ? second : first;
  if (abs(pivot.value) < SUBSTITUTION_THRESHOLD * abs(other.value)) {
    other = pivot;
    pivot = pivot == first ? second : first;
  }
  if (isFaint(pivot) || isFaint(other) || !hasRoom(program, pivot.unknown)) return;
  const kept = other.unknown;
  const together = pivot.value * other.value < 0;
  const lower = (equation.rhs - pivot.value * (together ? pivot.unknown.lower : pivot.unknown.upper)) / other.value;
  const upper = (equation.rhs - pivot.value * (together ? pivot.unknown.upper : pivot.unknown.lower)) / other.value;
  // Were it fixed by the two together, only its reduced cost could tell which of them is basic.
  if (!(min(upper, kept.upper) - max(lower, kept.lower) > PRIMAL_TOLERANCE)) return;
  equation.partner = kept;
  equation.sense = together ? 1 : -1;
  equation.tookLower = i32(lower > kept.lower);
  equation.tookUpper = i32(upper < kept.upper);
  if (equation.tookLower || equation.tookUpper)
    setBounds(program, kept, max(lower, kept.lower), min(upper, kept.upper));
  substitute(program, pivot);
}

function shorten(program: Reducible, equation: Equation): void {
  const element = equation.first;
  if (equation.count == 2) mergePair(program, equation);
  else if (equation.count == 1 && !isFaint(element)) {
    const value = equation.rhs / element.value;
    const unknown = element.unknown;
    if (max(unknown.lower - value, value - unknown.upper) <= IMPLIED_TOLERANCE) substitute(program, element);
  }
}

/** What contradicts the rest is left in place, for the simplex method to find. */
export function reduceProgram(program: Reducible): void {
  const limit = program.spent * MOST_PRESOLVE_WORK;
  for (let at = program.unknowns; at < program.unknownsEnd; at += UNKNOWN) {
    const unknown = changetype<Unknown>(at);
    if (unknown.lower == unknown.upper) fixAt(program, unknown, unknown.lower);
  }
  for (let before = i32.MAX_VALUE; program.rows < (1 - LEAST_PASS_GAIN) * before;) {
    before = program.rows;
    for (let at = program.equations; at < program.equationsEnd && program.spent < limit; at += EQUATION)
      shorten(program, changetype<Equation>(at));
    for (let at = program.unknowns; at < program.unknownsEnd && program.spent < limit; at += UNKNOWN)
      aggregate(program, changetype<Unknown>(at));
    program.spent += (program.unknownsEnd - program.unknowns) >> 4;
  }
}
