// Changes to the matrix and to the bounds, which keep each row's least and most up to date.
import { LEAST_RATE } from '../tuning';
import { Element, Equation, Reducible, Unknown } from './record';

/** An entry that the ratio test would pass over may be noise for a zero. */
export function isFaint(element: Element): bool {
  return abs(element.value) <= LEAST_RATE;
}

export function insert(program: Reducible, equation: Equation, unknown: Unknown, value: f64): void {
  let element = program.freed;
  if (element) program.freed = element.nextInRow;
  else {
    element = changetype<Element>(program.fresh);
    program.fresh += offsetof<Element>();
  }
  const at = changetype<usize>(element);
  const right = equation.first;
  const below = unknown.first;
  element.value = value;
  element.equation = equation;
  element.unknown = unknown;
  element.nextInRow = right;
  element.nextInColumn = below;
  element.rowLink = changetype<usize>(equation) + offsetof<Equation>('first');
  element.columnLink = changetype<usize>(unknown) + offsetof<Unknown>('first');
  if (right) right.rowLink = at + offsetof<Element>('nextInRow');
  if (below) below.columnLink = at + offsetof<Element>('nextInColumn');
  equation.first = unknown.first = element;
  equation.count++;
  unknown.count++;
  program.entries++;
  equation.account(value, unknown, 1);
}

/** Its `nextInColumn` can still be read until the next insertion. */
export function remove(program: Reducible, element: Element): void {
  const right = element.nextInRow;
  const below = element.nextInColumn;
  store<Element>(element.rowLink, right);
  store<Element>(element.columnLink, below);
  if (right) right.rowLink = element.rowLink;
  if (below) below.columnLink = element.columnLink;
  element.equation.count--;
  element.unknown.count--;
  program.entries--;
  element.equation.account(element.value, element.unknown, -1);
  element.nextInRow = program.freed;
  program.freed = element;
  program.spent += 8;
}

export function setValue(element: Element, value: f64): void {
  element.equation.account(element.value, element.unknown, -1);
  element.equation.account((element.value = value), element.unknown, 1);
}

export function setBounds(program: Reducible, unknown: Unknown, lower: f64, upper: f64): void {
  for (let element = unknown.first; element; element = element.nextInColumn)
    element.equation.account(element.value, unknown, -1);
  unknown.lower = lower;
  unknown.upper = upper;
  for (let element = unknown.first; element; element = element.nextInColumn)
    element.equation.account(element.value, unknown, 1);
  program.spent += 6 * unknown.count;
}

/** Takes an unknown out of the program at a value. */
export function fixAt(program: Reducible, unknown: Unknown, value: f64): void {
  for (let element = unknown.first; element; element = element.nextInColumn) {
    element.equation.rhs -= element.value * value;
    remove(program, element);
  }
  unknown.gone = 1;
  program.columns--;
}
