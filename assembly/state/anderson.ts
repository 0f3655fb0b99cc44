// The history that Anderson acceleration keeps (assembly/methods/anderson.ts).
import { bytes } from '../base/simd';

@unmanaged
export class Anderson {
  /** The number of columns kept; 0 turns acceleration off. */
  memory: i32;
  /** Entries of the state, and how many of them the metric weighs; the rest are carried along. */
  length: i32;
  weighed: i32;
  /** Iterations seen since the last reset. */
  seen: i32;
  /** 1 when the state is an extrapolation, which `retreat` can undo. */
  extrapolated: i32;
  /** The weight of each entry in the inner product. */
  metric: usize;
  lastMove: usize;
  lastTarget: usize;
  moves: usize;
  targets: usize;
  /** The newest column of ΔF times the metric. */
  weighted: usize;
  /** ΔFᵀΔF and its Cholesky factor, each memory × memory; ΔFᵀf; c. */
  gram: usize;
  cholesky: usize;
  products: usize;
  coefficients: usize;

  move(column: i32): usize {
    return this.moves + <usize>column * bytes(this.weighed);
  }

  target(column: i32): usize {
    return this.targets + <usize>column * bytes(this.length);
  }

  row(matrix: usize, index: i32): usize {
    return matrix + bytes(index * this.memory);
  }

  reset(): void {
    this.seen = this.extrapolated = 0;
  }
}
