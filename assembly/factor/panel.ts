// How the factors of K = LDLᵀ are stored. A row or column of K is named by its label: 8 × its index, which is its
// byte offset in a vector. Lists of rows hold labels in order of elimination, so no vector is ever permuted.
import { bytes } from '../base/simd';
import { Entries } from './entries';
import { TALLEST_LISTED } from './tuning';

/**
 * Consecutive columns of L that share one list of rows, the first `width` of which are their own. Each column is
 * stored from the diagonal down, though the diagonal entry serves only while it is being formed. A panel is a chain, whose columns fill a
 * trapezoid, or a set of twins, which have no entries in each other's rows and store none.
 */
@unmanaged
export class Panel {
  rows: usize;
  values: usize;
  width: i32;
  height: i32;
  /** Bytes by which each column is shorter than the one before: 8 in a chain, 0 among twins. */
  shrink: usize;
  /** Its entries of D. */
  pivots: usize;
  /** During a factorisation: its first row that has yet to update a later panel. */
  cursor: i32;
  /** During a factorisation: the first panel waiting to update this one, and the next in the queue it waits in. */
  queue: usize;
  next: usize;
  /** The end of the links that come before it in a solve. */
  links: usize;

  label(row: i32): usize {
    return load<usize>(this.rows + ((<usize>row) << 2));
  }

  /** A short single column, which updates later ones at once through a list of their entries, and never waits in a queue. */
  get listed(): bool {
    return this.width == 1 && this.height <= TALLEST_LISTED;
  }

  /** The row that lines up with the top of the first column. */
  top(): i32 {
    return this.shrink ? 0 : this.width - 1;
  }

  /** Bytes from an entry in column `k` to the same row in the next column. */
  stride(k: i32): usize {
    return bytes(this.height - this.top()) - this.shrink * <usize>(k + 1);
  }

  /** The entry of column `k` in row i, below the diagonal, lies at this address plus 8i. */
  origin(k: i32): usize {
    const count = <usize>k;
    return this.values - bytes(this.top()) + count * (this.stride(0) - (this.shrink >> 1) * (count - 1));
  }

  diagonal(k: i32): usize {
    return this.origin(k) + bytes(max(k, this.top()));
  }
}

/** What every backend keeps. It starts as a `Kernel` does. */
@unmanaged
export class Elimination {
  code: u32;
  size: i32;
  /** The first `primal` pivots of K are positive and the rest negative. */
  primal: i32;
  repaired: i32;
  /** The share of its magnitude added to each pivot, the most it may become, and whether it proved too small. */
  margin: f64;
  widestMargin: f64;
  failed: i32;
  /** The diagonal d of the factorisation under way. */
  shifts: usize;
  /** By label: the sum of the sizes of the terms that make up the pivot. */
  magnitudes: usize;
  /** By label: 1/D. */
  inverses: usize;
  /** By label, two words: see `position` and `diagonal`. */
  places: usize;
  /** For each thread's share of an update, 4·height + 256 doubles for the tallest panel: a DEPTH of up to 60. */
  scratch: usize;
  /** The work left in this slice. */
  budget: f64;
  /** Where the last slice ended: the next column of the panel being formed, and the part done of the update under way. */
  column: i32;
  depthDone: i32;
  widthDone: i32;
  /** The part of that update which is offered to threads: see `updateStrips`. */
  rows: usize;
  height: i32;
  width: i32;
  source: usize;
  stride: usize;
  shrink: usize;
  weights: usize;
  depth: i32;

  /** The byte offset of a row within the panel being formed. */
  position(label: usize): usize {
    return load<usize>(this.places + label);
  }

  /** The address of a column's diagonal entry. */
  diagonal(label: usize): usize {
    return load<usize>(this.places + label, 4);
  }

  /** The entry of a column of the panel being formed lies at this address plus the position of its row. */
  origin(label: usize): usize {
    return this.diagonal(label) - this.position(label);
  }

  sign(label: usize): f64 {
    return label < bytes(this.primal) ? 1 : -1;
  }

  /** Makes `panel` the one being formed. */
  focus(panel: Panel): void {
    const top = panel.top();
    for (let i = 0; i < panel.height; i++) store<usize>(this.places + panel.label(i), bytes(max(i - top, 0)));
  }

  /** Records where the columns of `panel` lie. */
  register(panel: Panel): void {
    for (let k = 0; k < panel.width; k++) store<usize>(this.places + panel.label(k), panel.diagonal(k), 4);
  }
}

@unmanaged
export class Sparse extends Elimination {
  panels: usize;
  panelsEnd: usize;
  /** The panel being formed. */
  current: usize;
  /** The addresses that the listed columns update, in order, and the next of them. */
  targets: usize;
  target: usize;
  values: usize;
  valueCount: i32;
  /** By label, two words: see `rank` and `owner`. */
  ranks: usize;
  /** K without d, located by `locateEntries`. */
  entries: Entries;
  /** What a solve goes through (see sweep.ts): the links, and the addresses of the large panels. */
  links: usize;
  linksEnd: usize;
  large: usize;
  largeEnd: usize;

  /** The place of a column in the order of elimination. */
  rank(label: usize): i32 {
    return load<i32>(this.ranks + label);
  }

  owner(label: usize): Panel {
    return changetype<Panel>(load<usize>(this.ranks + label, 4));
  }
}
