/** The evidence for `'infeasible'` and `'unbounded'`, in the user's terms. */
import type { Blocks } from '../solver/result.js';

/**
 * Why there is no solution. An infeasible problem has `v` and `normal`, an unbounded one `x` and `point`.
 *
 * @example
 * ```ts
 * const { status, certificate } = minimize(problem);
 * if (status === 'unbounded') console.log('the objective falls for ever along', certificate?.x);
 * ```
 */
export interface Certificate<Variable extends string = string, Coupling extends string = string> {
  /** Weights under which the couplings' constraints add up to a contradiction. */
  readonly v?: Blocks<Coupling>;
  /** −Σ Lᵀv: the weights on each variable's own constraint. */
  readonly normal?: Blocks<Variable>;
  /** A direction that stays feasible, and along which the objective falls for ever. */
  readonly x?: Blocks<Variable>;
  /** A feasible point. */
  readonly point?: Blocks<Variable>;
}

/** Flat: the normals (g, y) that prove infeasibility; or a direction of descent, with a feasible `point`. */
export interface Finding {
  readonly proof: Float64Array;
  readonly point?: Float64Array;
}
