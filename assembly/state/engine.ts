// The state of one run, which each method extends with a workspace of its own. Symbols follow the paper:
//   U = (x, v)    the state             p = (a, e*)   the point that the resolvents give
//   t = (p*, e)   the normal of the half-space through p that holds every solution
// and g ∈ A a, b ∈ B⁻¹e* complete p to a point of the graph.
import { Inclusion } from '../problem/inclusion';
import { Anderson } from './anderson';
import { Metric } from './metric';
import { Candidate, Termination } from './termination';

export const enum Outcome {
  Running,
  Solved,
  Stalled,
  Diverged,
}

/** What a Newton-type method says of its step. It knows when its point is final, and is tested only then. */
export const enum Readiness {
  /** For a splitting method, which the driver tests at times of its own choosing. */
  None,
  /** The point is not worth testing yet. */
  Going,
  /** It should pass. If not, the method goes on. */
  Ready,
  /** The method can do no better. */
  Exhausted,
}

@unmanaged
export class Engine {
  /** Index of the method's function in the Wasm table: see method.ts. */
  code: u32;
  problem: Inclusion;
  /** 1 for the paper's iteration to the letter: Euclidean projections and no adaptation. */
  plain: i32;
  /** 1 when a step leaves the state where it was, for the driver to accept or undo. */
  deferred: i32;
  readiness: Readiness;
  /** Set by a step that stopped part-way, so that the host can look at its limits. The next step goes on with it. */
  paused: i32;
  iterations: i32;
  /** λ */
  relaxation: f64;
  metric: Metric;
  anderson: Anderson;
  candidate: Candidate;
  termination: Termination;

  // The method owns these during a run. Before one starts they hold nothing, and equilibration works in them.
  /** U. Each method says how it lays U out; x comes first wherever forward operators are evaluated. */
  state: usize;
  /** The half-space step from U, laid out like U. */
  move: usize;
  /** The input of the resolvents. */
  argument: usize;
  /** Their output (a, b). */
  output: usize;
  /** (Lᵀe*, La), or in a method that never forms them, the input of its linear solve. */
  cross: usize;
  /** Forward operators at x and at a. */
  before: usize;
  after: usize;
  /** The size of `move` in the metric. */
  residual: f64;
  /** |x|² + |F x|² in the metric. */
  magnitude: f64;

  /** Two flat vectors for methods and scaling, which keep nothing from one function to the next. */
  scratch: usize;
  spare: usize;

  // The driver owns the rest.
  /** The residual at the last state that was kept, and at the one before. */
  accepted: f64;
  previous: f64;
  /** `magnitude` plus the squared residual at the last state kept, or 0. */
  keptMagnitude: f64;
  /** The last iteration at which a forward operator was not finite at the state, and how many in a row. */
  rescuedAt: i32;
  rescues: i32;
  /** The iteration last tested, and the one to test at the latest. */
  testedAt: i32;
  dueAt: i32;
  /** The residual at which the test is expected to pass. */
  target: f64;
  /** The size in the metric of the largest row at the last test. */
  largestRow: f64;
  /** The best point tested, followed by its partner; what the test found; its merit; and its iteration, or 0. */
  best: usize;
  bestTest: Termination;
  bestMerit: f64;
  bestAt: i32;
  /** The error at the last clear gain, and its iteration. */
  gainError: f64;
  gainAt: i32;
}
