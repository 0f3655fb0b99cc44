// The record of coordinate descent, which docs/coordinate-descent.md describes. It minimises
//   ⟨c, x⟩ + ½⟨x, Px⟩ + Σ f(Lx − r) + Σ g(x_j)
// where each f is smooth and separable, or the indicator of an equation, and each g is piecewise quadratic.
// Coordinates are named by their byte offset `at` in a flat vector.
import { get } from '../../base/simd';
import { rowOf } from '../../factor/triangle';
import { Line } from '../../linear/line';
import { Inclusion } from '../../problem/inclusion';
import { Segment } from '../../problem/segment';
import { Engine } from '../../state/engine';

/** What an iteration does next. */
export const enum Pass {
  Survey,
  Sweep,
  Extend,
  Descend,
  Conclude,
}

@unmanaged
export class CoordinateDescent extends Engine {
  /** The blocks of the problem's dual, if it is that which has this form. */
  dual: Inclusion | null;
  split: usize;
  end: usize;
  /** 1 if no f has a curvature that changes. */
  quadratic: i32;
  pass: Pass;
  /** Rough nanoseconds: of the run, of its sweeps since the last Newton step, and after which it is given up. */
  spent: f64;
  credit: f64;
  patience: f64;
  seed: u32;

  /** For each variable, two words: its column of (P, L) as a list of lines, and the segment of g on which it lies. */
  variables: usize;
  /** Flat vectors: (c, −r), with the right-hand sides of equations among r; and x with Lx − r. */
  constant: usize;
  point: usize;
  /** The gradient of the smooth part, and the slopes of the f, at `point`. */
  slopes: usize;
  /** The slopes of the g that come nearest to balancing that gradient. */
  balances: usize;
  /** 1 for each variable, and the curvature of each row in the quadratic model. */
  weights: usize;
  /** The model's iterate; and there, c + Px and the model's slopes. */
  trial: usize;
  model: usize;
  /** For each variable, the model's diagonal entry, or a negative number until that is needed. */
  diagonal: usize;
  /** Flat scratch, and four more such vectors interleaved, which are zero between uses. */
  first: usize;
  second: usize;
  third: usize;
  batch: usize;

  /** The working set, a word for each variable; whether violated ones were left out; and how many are in it. */
  working: usize;
  workingEnd: usize;
  crowded: i32;
  violators: i32;
  /** The free variables at the last survey, and how many more it took in. */
  free: i32;
  room: i32;
  /** Lower bounds on what the model has gained in this iteration and in its last pass. */
  gain: f64;
  lastGain: f64;
  sweeps: i32;

  /** The rows of the Cholesky factor of the model on the `count` variables in `order`, with 1 over their diagonal. */
  triangle: usize;
  order: usize;
  count: i32;
  capacity: i32;
  /** For each variable, the curvature of g that the factor holds, or a negative number if it is not in the factor. */
  held: usize;
  /** The weights that the factor holds. */
  factorWeights: usize;
  /** The next place in the working set to look at for the factor. */
  cursor: usize;
  /** `count` while the factor's last column depends on the others, and otherwise 0; and 1 if such a column was left out. */
  singularAt: i32;
  deficient: i32;
  factorisations: i32;
  /** By places in `order`: the gradient that a Newton step has to cancel, and that step. */
  reduced: usize;
  direction: usize;

  /** 1 while the model's iterate is a Newton step's from the survey's own gradient, with no variable stopped short. */
  whole: i32;
  /** 1 once gradients are taken in double-double, and while the point is right to rounding. */
  accurate: i32;
  exact: i32;
  /** The sum of the smooth f at `point`. */
  value: f64;
  /** The worst relative violation of optimality; the least so far; and the iterations since that. */
  violation: f64;
  leastViolation: f64;
  idle: i32;
  /** The violation at which the point is next worth testing, as a multiple of the tolerance. */
  due: f64;
  /** The penalty of equations as a multiple of its first value, Σρu² at that first value, and its root relative to x. */
  penalty: f64;
  infeasibility: f64;
  imbalance: f64;
  /** Flat: the multiplier of each equation, and its first penalty; 0 if there are no equations. */
  multipliers: usize;
  penalties: usize;

  get form(): Inclusion {
    return this.dual ? this.dual! : this.problem;
  }

  lines(at: usize): Line {
    return load<Line>(this.variables + at);
  }

  segment(at: usize): Segment {
    return load<Segment>(this.variables + at, 4);
  }

  setSegment(at: usize, segment: Segment): void {
    store<Segment>(this.variables + at, segment, 4);
  }

  /** Row k of the factor, which has k + 1 entries. */
  row(k: i32): usize {
    return rowOf(this.triangle, 0, k);
  }

  listed(k: i32): usize {
    return load<usize>(this.order + 4 * k);
  }

  isHeld(at: usize): bool {
    return get(this.held, at) >= 0;
  }
}
