// What the engine asks of a factorisation of the quasi-definite matrix
//   K = [ H + diag(d₁)    Lᵀ       ]
//       [ L              −diag(d₂) ]      with d = (d₁, d₂) > 0 and H monotone.
// A kernel is one function (job: Job, factor: Kernel, vector: usize) => i32.
import { Kernel } from '../base/kernel';

export const enum Job {
  /** Factorises K for the diagonal d in `vector`. Returns the number of pivots that had to be repaired. */
  Factorise,
  /** vector ← K⁻¹ vector */
  Solve,
}

export function factorise(factor: Kernel, diagonal: usize): i32 {
  return call_indirect<i32>(factor.code, Job.Factorise, factor, diagonal);
}

export function backsolve(factor: Kernel, vector: usize): void {
  call_indirect<i32>(factor.code, Job.Solve, factor, vector);
}
