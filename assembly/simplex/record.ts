// The records of the sparse dual simplex method. docs/simplex.md describes it.
//
// In equilibrated units the program is
//   minimise cᵀz   subject to   [L −I] z = 0,   lower ≤ z ≤ upper,
// where z holds the variables and then the values of the rows. A variable, a row or a slot of the factor is named by
// eight times its index, which is its byte offset in a vector of doubles.
import { List } from './lists';

export const NONE = <usize>-1;

/** What the next slice of work begins with. */
export const enum SimplexTask {
  Factorise,
  Eliminate,
  Iterate,
}

/** A basic variable. */
@unmanaged
export class Basic {
  value: f64;
  lower: f64;
  upper: f64;
  /** The squared length of its row of the inverse basis. */
  weight: f64;
}

@unmanaged
export class Simplex {
  /** The byte lengths of a vector over the variables of the problem, over all of z, and over the rows. */
  split: usize;
  end: usize;
  height: usize;
  /** Rough nanoseconds so far, and where the slice ends. */
  spent: f64;
  limit: f64;
  task: SimplexTask;
  pivots: i32;
  /** 1 while the bounds are those of the auxiliary problem, whose optimum is a dual feasible basis. */
  auxiliary: i32;
  /** 1 once that has been looked for. */
  started: i32;
  /** 1 while some infinite bounds are replaced by implied ones. */
  closed: i32;
  /** The basic variable whose row shows that there is no feasible point. */
  blocked: usize;
  /** 1 if it is above its upper bound, and −1 if below its lower. */
  blockedSide: f64;

  /** Memory for the factor. Each factorisation starts again at `poolStart`. */
  poolStart: usize;
  pool: usize;
  poolEnd: usize;
  wanted: usize;

  /**
   * The matrix as `List`s, by columns and by rows. A row lists the variables that may enter the basis, and between
   * its `end` and its `limit` the others.
   */
  columns: usize;
  rows: usize;
  entries: usize;

  /** The end of the slots in use, and of their room. The first `height` are the factorisation's, and each update adds one. */
  slotsEnd: usize;
  slotsLimit: usize;
  /** The first slot that has a column in L. */
  firstLower: usize;
  /** What the factor cost, and what solves have since spent on its updates. */
  factorWork: f64;
  overhead: f64;
  /** From this much work on, a new factor is followed by new values and reduced costs. */
  rebuildAt: f64;
  /** The pivots when those were last computed. */
  rebuiltAfter: i32;
  /** The rows and the columns that elimination has left, in lists by their counts. */
  rowBuckets: usize;
  columnBuckets: usize;
  stamp: i32;

  /** The ends of the entries in `packed` and in `candidates`. */
  packedEnd: usize;
  candidatesEnd: usize;
  /** 1 if the last pivot row was left in `pivotRow`, and 0 if it was packed. */
  denseRow: i32;

  // Vectors over z.
  givenLower: usize;
  givenUpper: usize;
  /** The bounds in force, and the costs with their perturbations and shifts. */
  lower: usize;
  upper: usize;
  costs: usize;
  /**
   * Of nonbasic variables: the value, the reduced cost, and the way it can move: ±1, 0 if fixed or basic, NaN if free.
   * During a factorisation `values` keeps those of the basic ones too.
   */
  values: usize;
  reduced: usize;
  moves: usize;
  /** Positive for a basic variable. Between two factorisations its `Basic` has the true weight. */
  weights: usize;
  /** Two words for the factorisation: a column's entries in the rows that are left, and its slot. */
  counts: usize;
  /** The pivot row: in full, with a bit for each entry that may not be zero; and as entries. */
  pivotRow: usize;
  pivotMarks: usize;
  packed: usize;
  candidates: usize;

  // Vectors over the rows.
  /** Two words: a row's entries in the columns that are left, and its slot. */
  rowCounts: usize;
  nucleusRows: usize;

  // Vectors over the slots.
  /** Two words: the variable and the row. */
  owners: usize;
  basics: usize;
  /** 1 over the diagonal of U. It is 0 in a slot that an update has replaced, which makes that slot's entries harmless. */
  inverses: usize;
  /** `List`s. In a slot of an update, `lowerRows` has the row operation. */
  lowerColumns: usize;
  lowerRows: usize;
  upperColumns: usize;
  upperRows: usize;
  /** Two right-hand sides, interleaved, which are zero between uses, with a bit for each pair that may not be. */
  pairs: usize;
  marks: usize;
  /** A word that ranks each slot's infeasibility, and the highest of each 64. */
  merits: usize;
  topMerits: usize;

  column(at: usize): List {
    return List.at(this.columns, at);
  }

  row(at: usize): List {
    return List.at(this.rows, at);
  }

  basic(slot: usize): Basic {
    return changetype<Basic>(this.basics + 4 * slot);
  }

  variableIn(slot: usize): usize {
    return load<usize>(this.owners + slot);
  }

  rowIn(slot: usize): usize {
    return load<usize>(this.owners + slot, 4);
  }

  slotOfRow(row: usize): usize {
    return load<usize>(this.rowCounts + row, 4);
  }

  /** Whether the pool has `bytes` left. */
  has(bytes: usize): bool {
    this.wanted = bytes;
    return this.poolEnd - this.pool >= bytes;
  }

  /** Makes a list empty, with `bytes` of room from the pool. */
  open(list: List, bytes: usize): void {
    list.start = list.end = this.pool;
    list.limit = this.pool += bytes;
  }
}
