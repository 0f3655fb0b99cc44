// The workspace of the primal-dual method. Its state is (x, v, Lᵀv).
import { Engine } from '../../state/engine';

@unmanaged
export class PrimalDual extends Engine {
  /** (a, e*) */
  point: usize;
  /** θ, the length of the last half-space step. */
  theta: f64;
  /** θ again, while the state has yet to move by it: the next iteration does that within its own passes. */
  pending: f64;
}
