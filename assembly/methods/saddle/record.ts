// The workspace of the saddle method. Its state is (x, v).
import { Engine } from '../../state/engine';

@unmanaged
export class Saddle extends Engine {
  /** (a, e*) and (g, b), from each block's latest activation. */
  point: usize;
  partner: usize;
  /** The state and the steps that it read. */
  origin: usize;
  used: usize;
  /** The latest resolvent's output, until its block takes it in. */
  arrival: usize;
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
  /** The candidate's `decrement`, where the host has written the point and knows it; otherwise 0. */
  decrement: f64;
}
