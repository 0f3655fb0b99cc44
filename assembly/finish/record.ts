// The records of the exact finish. docs/exact-finish.md has the theory.
//
// With z = (x, v) and w = (g, b), a piecewise affine inclusion is the linear system
//   [ H  Lᵀ ] z + [  g ] + constant = 0,      with each pair (z_j, w_j) on a monotone polyline.
//   [ L  0  ]     [ −b ]
// Choosing one segment of each polyline leaves one unknown, its parameter, for each coordinate. Their columns are the
// basis. Coordinates are named by their byte offset `at` in a flat vector. Linked lists end in the address 0.
import { Line } from '../linear/line';
import { Segment } from '../problem/segment';

/** Why a slice of work ended. */
export const enum Pause {
  Done,
  /** It has reached `limit`. */
  Limit,
  /** It needs `wanted` bytes in the pool. */
  Room,
  /** The basis should be factorised anew. */
  Stale,
  /** The path leads off to infinity. */
  Ray,
}

/** An elimination step: t = inverse·x[pivot], x ← x − t·line, x[pivot] ← t. That entry then changes places with `other`. */
@unmanaged
export class Eta {
  pivot: usize;
  other: usize;
  line: Line;
  inverse: f64;
}

@unmanaged
export class Coordinate {
  segment: Segment;
  lines: Line;
  /** Its row and column in the factor, if z_j is an unknown. */
  slot: Slot;
  /** 1 while z_j is held at the parameter `pin` to keep the basis regular. The unknown is then w_j's distance from the graph. */
  pinned: i32;
  /** 1 once the path has ended in a ray at it. */
  waived: i32;
  /** 1 if the parameter is a slope, and 0 if it is a value. */
  side: i32;
  pin: f64;
  /** The end of the segment from which the path measures the parameter. */
  origin: f64;
  /** Equilibrates row and column j. */
  scale: f64;
  /** Takes the parameter to equilibrated units. */
  unit: f64;
  /** How far outside its segment the parameter may lie. */
  tolerance: f64;
}

/** An entry of the matrix being factorised. */
@unmanaged
export class Cell {
  value: f64;
  row: Slot;
  column: Slot;
  down: Cell;
  across: Cell;
}

/** Row k and column k of the matrix being factorised. */
@unmanaged
export class Slot {
  /** The coordinate, and 8·k. */
  at: usize;
  local: usize;
  /** The column's cells, and those of them that have been found to lie in rows already pivoted on. */
  columnCells: Cell;
  upperCells: Cell;
  rowCells: Cell;
  /** Entries in rows not yet pivoted on, and in columns still in the sparse matrix. */
  columnCount: i32;
  rowCount: i32;
  /** 1 while the column is in the sparse matrix. */
  sparse: i32;
  /** Columns wait in lists by count. `link` is the address of the pointer to this one. */
  link: usize;
  next: Slot;
  /** The stack of rows that had one entry. */
  stacked: i32;
  below: Slot;
  /** The row's entry in the column last updated. */
  mark: Cell;
  /** 1 if the row was a pivot of the sparse phase, and 2 if of the dense one. */
  phase: i32;
  /** The row's scale, and the column's dz/dp. */
  scale: f64;
  gain: f64;
}

/** What the path keeps for values, and again for slopes, in equilibrated units. */
@unmanaged
export class PathSide {
  /** The perturbation that keeps the point off the ends of segments. */
  margin: f64;
  /** The rounding that updates have left in the basic solution. */
  drift: f64;
  /** The largest entry of the latest direction. */
  largest: f64;
  /** The largest parameter of the basic solution. */
  extent: f64;
}

@unmanaged
export class Pivoting {
  /** The byte lengths of the primal part of a flat vector, and of all of it. */
  split: usize;
  end: usize;
  coordinates: usize;
  sides: usize;
  /** Rough nanoseconds so far, and where the slice ends. */
  spent: f64;
  limit: f64;
  /** Memory for cells and eta vectors. */
  pool: usize;
  poolEnd: usize;
  wanted: usize;
  seed: u32;

  /** The factor: its slots, their lists by count and the first that may not be empty, and the columns loaded and left. */
  slots: usize;
  slotCount: i32;
  lists: usize;
  shortest: i32;
  loaded: i32;
  remaining: i32;
  singles: Slot;
  /** 1 if variables' columns have entries only in the rows of multipliers, and the reverse, as in a linear program. */
  bipartite: i32;
  /** The rows of variables that have not been pivoted on, and those of multipliers. */
  primalRows: i32;
  dualRows: i32;
  /** A column whose equilibrated pivot is no larger is dependent. */
  leastPivot: f64;
  dependent: i32;
  /**
   * One array of steps. Those of L go up from `forward` to `forwardEnd`, and those of U down from `updates` to
   * `backward`. The changes of basis since follow up to `updatesEnd`, and have room up to `etasEnd`.
   */
  forward: usize;
  forwardEnd: usize;
  backward: usize;
  updates: usize;
  updatesEnd: usize;
  etasEnd: usize;
  /** What solves have spent on updates. */
  overhead: f64;
  /** The vector being packed into a line. */
  packed: i32;
  /** The end of `support`. */
  supportEnd: usize;

  /** Coordinates from `pushed` up to `pushEnd` are still to be unpinned. */
  pushed: usize;
  pushEnd: usize;
  pivots: i32;
  /** Until this count of pivots, slopes do not block the path. It is then a primal active-set method. */
  greedyUntil: i32;
  /** The coordinate at which the path met a ray, or at which one is `expected` because the simplex method met it. */
  blocked: usize;
  expected: i32;
  /** The strength of the proof that the ray gives, as a share of its terms. */
  descent: f64;
  /** The same, with each entry of the ray as large as the terms that it came from. */
  firmDescent: f64;
  /** 0 if the ray does meet a bound, though only one that stands for none. */
  endless: i32;
  /** 1 if `noise` and `terms` belong to the latest refined solution. */
  measured: i32;
  /** The equilibrated error of that solution if it was not refined, and otherwise 0. */
  rough: f64;

  // Flat vectors, in the order in which src/strategies/finish/workspace.ts lays them out.
  constant: usize;
  /** (z, w): a guess on the way in, and an answer or a ray on the way out. */
  point: usize;
  partner: usize;
  /** From each origin: the path's point, the basic solution, and the ends of the segment. */
  here: usize;
  goal: usize;
  lower: usize;
  upper: usize;
  /** A solution in double-double, its residual likewise, and its last correction. */
  high: usize;
  low: usize;
  residual: usize;
  residualLow: usize;
  correction: usize;
  /** The sum of the sizes of each row's terms, and the response of each parameter to changes of that size. */
  terms: usize;
  noise: usize;
  /** A vector by slots, which is zero between uses. */
  local: usize;
  /** By slots: 1 over each pivot of the sparse phase; and two words, the coordinate and the `local` of its pivot row. */
  inverses: usize;
  places: usize;
  /** The coordinates at which the latest direction is not zero, a word each. */
  support: usize;
  packedIndices: usize;
  packedValues: usize;

  coordinate(at: usize): Coordinate {
    return changetype<Coordinate>(this.coordinates + at * (offsetof<Coordinate>() >> 3));
  }

  slot(local: usize): Slot {
    return changetype<Slot>(this.slots + local * (offsetof<Slot>() >> 3));
  }

  side(index: i32): PathSide {
    return changetype<PathSide>(this.sides + index * offsetof<PathSide>());
  }

  /** Whether the pool has `bytes` left. */
  has(bytes: usize): bool {
    this.wanted = bytes;
    return this.poolEnd - this.pool >= bytes;
  }

  take(bytes: usize): usize {
    const at = this.pool;
    this.pool += (bytes + 7) & ~7;
    return at;
  }

  /** Uniform between 1 and 2. */
  random(): f64 {
    this.seed = this.seed * 1664525 + 1013904223;
    return 1 + <f64>this.seed / 4294967296;
  }
}
