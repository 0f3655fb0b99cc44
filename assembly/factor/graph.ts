// The records of the ordering (order.ts) and of the symbolic factorisation (symbolic.ts). Lists hold their addresses.
import { int } from '../base/simd';
import { Entries } from './entries';

/** A row of K. While ordering it is a variable, and once eliminated an element: the clique of its neighbours. */
@unmanaged
export class Node {
  /** Its list: of a variable, elements up to `split` and then variables; of an element, variables. */
  start: usize;
  split: usize;
  end: usize;
  /** The number of rows a variable stands for; negated while it is in the newest element; at most 0 once gone. */
  weight: i32;
  /** Of a variable, a bound on the weight of its neighbours; of an element, its weight, or 0 once absorbed. */
  degree: i32;
  /** Of an element, its weight outside the newest one; of a variable, a hash of its list. */
  outside: i32;
  stamp: u32;
  next: usize;
  previous: usize;
  /** The ring of the rows it stands for. */
  ring: Node;
  column: Column;
}

/** A column of L. They are stored in the order that the ordering chose. */
@unmanaged
export class Column {
  label: usize;
  /** The earlier columns in which this row of K has entries. */
  start: usize;
  end: usize;
  /** Its parent in the elimination tree. */
  parent: usize;
  /** Its entries below the diagonal. */
  count: i32;
  stamp: usize;
  /** The child with the most entries; later, the leader of its twin children. */
  heir: usize;
  /** How many children could be twins. */
  twins: i32;
  /** The last column of its panel, which holds the fields below for all of it. */
  leader: Column;
  width: i32;
  /** Zeros stored to keep a chain going; −1 among twins. */
  padding: i32;
  panel: usize;
}

@unmanaged
export class Analysis {
  /** Running estimates of the entries of L and of the multiply-adds to compute it. */
  fill: f64;
  flops: f64;
  /** The same for the columns that the ordering has yet to reach. */
  fillAhead: f64;
  flopsAhead: f64;
  /** Entries of lists that the ordering has gone through. */
  visited: f64;
  /** What the panels need. */
  valueCount: f64;
  rowCount: f64;
  panelCount: i32;
  tallest: i32;
  /** The entries and the multiply-adds of panels of one column. */
  scalarFill: f64;
  scalarFlops: f64;
  /** Of the short ones among them: their links in a solve, and the entries that they update off the diagonal. */
  linkCount: f64;
  targetCount: f64;

  size: i32;
  entries: Entries;
  /** 0, or a word for each row: see `early` in src/ir/system.ts. */
  early: usize;
  nodes: usize;
  columns: usize;
  /** size + 1 words each: the first variable of each score, and of each hash. */
  byScore: usize;
  byHash: usize;
  /** 4·entries + 2·size words: the lists of variables, then from `cliques` to `top` those of elements. */
  pool: usize;
  cliques: usize;
  top: usize;
  /** Columns ordered so far, and then `size` plus the rows counted so far. */
  done: i32;
  /** Rows that are not set aside as dense. */
  sparse: i32;
  /** No variable has a lower score. */
  least: i32;
  stamp: u32;

  node(index: i32): Node {
    return changetype<Node>(this.nodes + <usize>index * offsetof<Node>());
  }

  column(index: i32): Column {
    return changetype<Column>(this.columns + <usize>index * offsetof<Column>());
  }

  rowOf(entry: i32): Node {
    return this.node(int(this.entries.rows, entry));
  }

  colOf(entry: i32): Node {
    return this.node(int(this.entries.cols, entry));
  }
}

export function nodeAt(list: usize): Node {
  return changetype<Node>(load<usize>(list));
}

export function columnAt(list: usize): Column {
  return changetype<Column>(load<usize>(list));
}
