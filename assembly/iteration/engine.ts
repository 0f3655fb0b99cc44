// The state of one run. Symbols follow the paper:
//   U = (x, v)    the state             p = (a, e*)   the point that the resolvents give
//   t = (p*, e)   the normal of the half-space through p that holds every solution
// and g ∈ A a, b ∈ B⁻¹e* complete p to a point of the graph.
import { Anderson } from './anderson';
import { Graph } from './graph';
import { Inclusion } from './inclusion';
import { Metric } from './metric';
import { Verdict } from './verdict';

/** The order in which resolvents are evaluated. Each ends in the same half-space step. */
export const enum Order {
  /** The paper's: all active blocks read a state, possibly an old one. */
  Parallel,
  /** Dual blocks read the primal blocks' new point. */
  Sequential,
  /** Sequential, with all blocks on the primal side and the factorised resolvent on the dual side. */
  Lifted,
  /** Lifted with no forward operator left, where the state reduces to one vector. */
  Paired,
}

@unmanaged
export class Engine {
  problem: Inclusion;
  order: Order;
  /** 1 for the paper's iteration to the letter: Euclidean projections and no adaptation. */
  plain: i32;
  iterations: i32;
  /** The last iteration at which a forward operator was not finite at the state, and how many in a row. */
  rescuedAt: i32;
  rescues: i32;
  metric: Metric;
  verdict: Verdict;
  anderson: Anderson;
  graph: Graph;
  /** U. Each order says how it lays U out. */
  state: usize;
  /** The half-space step from U, laid out like U. */
  move: usize;
  /** The input of the resolvents. */
  argument: usize;
  /** Their output (a, b). */
  output: usize;
  /** (a, e*) */
  point: usize;
  /** (Lᵀe*, La) */
  cross: usize;
  /** Forward operators at x and at a. */
  before: usize;
  after: usize;
  /** θ, in the sequential order. */
  theta: f64;
  /** The size of `move` in the metric. */
  residual: f64;
  /** The residual at the last state that was kept. */
  accepted: f64;
  /** |x|² + |F x|² in the metric; and that plus the squared residual at the last state kept, or 0. */
  magnitude: f64;
  keptMagnitude: f64;
  /** λ */
  relaxation: f64;

  // For the parallel order alone.
  /** The state and the steps that each block's latest activation read. */
  origin: usize;
  used: usize;
  /** The latest resolvent's output, until its block takes it in. */
  arrival: usize;
  /** (g, b) */
  partner: usize;
  /** R at the state in `interactionState`, and at a. */
  interactionBefore: usize;
  interactionAfter: usize;
  interactionState: usize;
  /** Activations since `cross` was computed afresh; negative while it is left to be. */
  drift: i32;
  /** U₀ for Algorithm 2; 0 for Algorithm 1. */
  start: usize;
  /** 1/(4α) */
  slack: f64;
  /** Σξ */
  xi: f64;
  /** Δ */
  delta: f64;
}
