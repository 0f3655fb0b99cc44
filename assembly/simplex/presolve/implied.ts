// The bounds that a row implies for each of its unknowns, given those of the others.
import { BOX_MARGIN, BOX_PASSES, FAR_BOUND, IMPLIED_TOLERANCE } from '../tuning';
import { setBounds } from './elements';
import { Element, Reducible, Unknown, UNKNOWN } from './record';

/** The most that `side` times an element's unknown can be, if its row is missed by `margin` at most. */
function reachOf(element: Element, side: f64, margin: f64): f64 {
  const equation = element.equation;
  // The unknown is furthest out when the rest of the row is at its least, or else at its most.
  const atLeast = side * element.value > 0;
  const own = side > 0 ? element.unknown.lower : element.unknown.upper;
  const open = abs(own) >= FAR_BOUND;
  if ((atLeast ? equation.openBelow : equation.openAbove) > i32(open)) return Infinity;
  const rest = (atLeast ? equation.least : equation.most) - (open ? 0 : element.value * own);
  return ((atLeast ? equation.rhs - rest : rest - equation.rhs) + margin) / abs(element.value);
}

/** Whether the rows keep an unknown within its bound on `side`. */
export function isImplied(unknown: Unknown, side: f64): bool {
  const bound = side > 0 ? unknown.upper : -unknown.lower;
  if (bound == Infinity) return true;
  for (let element = unknown.first; element; element = element.nextInColumn)
    if (reachOf(element, side, 0) - bound <= IMPLIED_TOLERANCE) return true;
  return false;
}

/** Replaces an infinite bound by one that lies just beyond every feasible point, if a row gives one. */
function close(program: Reducible, unknown: Unknown, side: f64): void {
  let reach = FAR_BOUND;
  for (let element = unknown.first; element; element = element.nextInColumn)
    reach = min(reach, reachOf(element, side, BOX_MARGIN));
  program.spent += 3 * unknown.count;
  if (reach == FAR_BOUND || reach <= (side > 0 ? unknown.lower : -unknown.upper)) return;
  if (side > 0) unknown.closedAbove = 1;
  else unknown.closedBelow = 1;
  setBounds(program, unknown, side > 0 ? unknown.lower : -reach, side > 0 ? reach : unknown.upper);
  program.closed++;
}

/** A boxed variable is dual feasible at one bound or the other, and a long step can flip it in place of a pivot. */
export function closeBounds(program: Reducible): void {
  for (let pass = 0, before = -1; pass < BOX_PASSES && program.closed > before; pass++) {
    before = program.closed;
    for (let at = program.unknowns; at < program.unknownsEnd; at += UNKNOWN) {
      const unknown = changetype<Unknown>(at);
      if (unknown.gone) continue;
      if (unknown.upper == Infinity) close(program, unknown, 1);
      if (unknown.lower == -Infinity) close(program, unknown, -1);
    }
  }
}
