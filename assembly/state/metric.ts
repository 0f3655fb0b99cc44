// The metric: a weight ρ for each coordinate, in units of dual per primal. A resolvent's step is 1/ρ on either
// side, so γ = 1/ρ and σ = ρ. Nothing is ever rescaled: data and iterates stay in the user's units.
import { Scales } from './termination';
import { MOST_RESTARTS } from './tuning';

@unmanaged
export class Metric extends Scales {
  /** 1 when each weight adapts on its own, as a factorisation allows; 0 when all are ω times the base weights. */
  coordinatewise: i32;
  weights: usize;
  steps: usize;
  /** The least weights that the forward operators allow. */
  least: usize;
  /** For each dual block, a factor on ω and the squared norm of its map (scaling/block-weights.ts); or null. */
  blockFactors: usize;
  blockNorms: usize;
  /** 1 once those norms have been measured, at the first restart. */
  normsKnown: i32;
  /** A factor of at most 1 on each change of the weights of large norms, from the last test. */
  restraint: f64;
  /** Primal and dual values at the last restart. With `blockFactors`, the latter are inverse slopes. */
  lastPrimal: usize;
  lastDual: usize;
  /** 1 when `least` or `normEstimate` has changed and the weights have not followed. */
  stale: i32;
  /** 1 when a step has proved too long since the last restart. */
  shortened: i32;
  /** 1 when an earlier run adapted the weights. */
  inherited: i32;
  restarts: i32;
  /** The least number of iterations between restarts. */
  period: i32;
  /** The iteration at which weights that adapt on their own are next reset. */
  resetAt: i32;
  /** The iteration and the residual at the last restart. */
  restartedAt: i32;
  restartResidual: f64;
  /** ω, the factor on all base weights that balances primal and dual progress. */
  primalWeight: f64;
  /** |L| under the base weights, as far as the run has seen. Steps on both sides are divided by it. */
  normEstimate: f64;
  /** Residuals below this are rounding noise. */
  noise: f64;

  get adapting(): bool {
    return this.restarts < MOST_RESTARTS;
  }

  /** The size in the metric of a primal and a dual size, given in the units of the base weights. */
  magnitudeOf(primal: f64, dual: f64): f64 {
    const root = sqrt(this.primalWeight);
    return primal * root + dual / root;
  }
}
