// The linear program as the simplex method's presolve sees it. In equilibrated units it is
//   minimise cᵀz   subject to   M z = b,   lower ≤ z ≤ upper,
// where z holds the variables and then the values of the rows, so that at first M is [L −I] and b is 0.
import { FAR_BOUND } from '../tuning';

/** An entry of M, in the lists of its row and of its column. Both end in the address 0. */
@unmanaged
export class Element {
  value: f64;
  equation: Equation;
  unknown: Unknown;
  nextInRow: Element;
  nextInColumn: Element;
  /** The addresses of the pointers to this one. */
  rowLink: usize;
  columnLink: usize;
}

/** A coordinate of z. */
@unmanaged
export class Unknown {
  lower: f64;
  upper: f64;
  cost: f64;
  /** Where it ends if it is nonbasic, as in `Simplex.moves`. */
  move: f64;
  first: Element;
  count: i32;
  basic: i32;
  /** It is no column of the reduced program. */
  gone: i32;
  /** Its bound is in truth infinite. */
  closedBelow: i32;
  closedAbove: i32;
}

/** A row of M z = b. */
@unmanaged
export class Equation {
  rhs: f64;
  /** The least and the most that the row can be, as the sum of its finite terms and the number of the others. */
  least: f64;
  most: f64;
  openBelow: i32;
  openAbove: i32;
  first: Element;
  count: i32;
  /** The row's own value in z. */
  own: Unknown;
  /** During a substitution, the multiple of the pivot row that it loses, and the last column that had an entry in it. */
  seen: Unknown;
  multiple: f64;

  /** Once it has been eliminated: the unknown that it defines, and the equation that was eliminated before. */
  defined: Unknown;
  earlier: Equation;
  /** If that left one unknown, whose `sense` is 1 if the two rise together: which bounds it took from the other. */
  partner: Unknown;
  sense: i32;
  tookLower: i32;
  tookUpper: i32;

  /** If it stays: its place, and its slack, if it has one, with that one's entry. */
  place: usize;
  slack: Unknown;
  slackEntry: f64;

  /** Adds a term to the least and the most, or takes it away if `sign` is −1. */
  account(value: f64, unknown: Unknown, sign: i32): void {
    const low = value > 0 ? unknown.lower : unknown.upper;
    const high = value > 0 ? unknown.upper : unknown.lower;
    if (abs(low) < FAR_BOUND) this.least += sign * value * low;
    else this.openBelow += sign;
    if (abs(high) < FAR_BOUND) this.most += sign * value * high;
    else this.openAbove += sign;
  }
}

@unmanaged
export class Reducible {
  /** Arrays of records, with the ends of those of z and of the rows. */
  unknowns: usize;
  unknownsEnd: usize;
  equations: usize;
  equationsEnd: usize;
  /** The elements that have never been used, a list of those that have been freed, and how many there are in all. */
  fresh: usize;
  freed: Element;
  capacity: i32;
  /** The equation that was eliminated last. */
  last: Equation;
  /** The rows, the columns and the entries that are left. */
  rows: i32;
  columns: i32;
  entries: i32;
  /** How many infinite bounds have been replaced by implied ones. */
  closed: i32;
  /** Rough nanoseconds so far. */
  spent: f64;

  /** By its byte offset in a vector of doubles. */
  unknown(at: usize): Unknown {
    return changetype<Unknown>(this.unknowns + (at >> 3) * UNKNOWN);
  }

  equation(at: usize): Equation {
    return changetype<Equation>(this.equations + (at >> 3) * EQUATION);
  }
}

export const UNKNOWN: usize = (offsetof<Unknown>() + 7) & ~7;
export const EQUATION: usize = (offsetof<Equation>() + 7) & ~7;
