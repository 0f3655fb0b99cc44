// Dense factorisation. One side of K, the outer, is diagonal with pivots p, and is eliminated by hand:
//   [ A   Mᵀ      ] [x]   [a]          (A − Mᵀ diag(p)⁻¹ M) x = a − Mᵀ (b/p)
//   [ M   diag(p) ] [y] = [b]    ⇔     y = (b − M x)/p
// Either M = L and p = −d₂, or H is diagonal, M = Lᵀ and p = H + d₁. What remains is definite, and is one panel;
// when H is not symmetric it goes to lu.ts.
import { bytes, get, set, setInt } from '../base/simd';
import { clear, combine, copy, scale, times } from '../base/vector';
import { denseAdjoint, denseApply } from '../linear/dense';
import { Job } from './factor';
import { factorLu, solveLu } from './lu';
import { Elimination, Panel } from './panel';
import { factorPanel, firstAttempt, tryAgain } from './pivot';
import { backwardPanel, forwardPanel } from './substitute';
import { subtractProduct } from './update';

@unmanaged
export class Dense extends Elimination {
  /** The index of the first inner row of K: 0 or `primal`. */
  first: i32;
  panel: Panel;
  /** M, by rows. */
  coupling: usize;
  /** H in full, or 0 when it is diagonal. */
  hessian: usize;
  /** By label: H when it is diagonal, and otherwise zeros. */
  curvature: usize;
  /** 1/p, and a vector as long. */
  weights: usize;
  outer: usize;
  /** −Mᵀ diag(gramWeights) M, stored like the panel. A first weight of 0 marks it as stale. */
  gram: usize;
  gramWeights: usize;
  /** Room for a square matrix when H is not symmetric, and otherwise 0. */
  square: usize;
}

/** The factor that takes the weights of the kept Gram matrix to the present ones, up to rounding, or 0. */
function commonFactor(work: Dense, count: i32): f64 {
  const factor = load<f64>(work.weights) / load<f64>(work.gramWeights);
  for (let at: usize = 0; at < bytes(count); at += 8) {
    if (!(abs((factor * get(work.gramWeights, at)) / get(work.weights, at) - 1) < 1e-15)) return 0;
  }
  return factor;
}

/** Writes −Mᵀ diag(p)⁻¹ M to the panel. */
function formGram(work: Dense, outerLabel: usize): void {
  const panel = work.panel;
  const inner = panel.width;
  const outer = work.size - inner;
  const count = <i32>((panel.diagonal(inner) - panel.values) >> 3);
  for (let at: usize = 0, label = outerLabel; at < bytes(outer); at += 8, label += 8) {
    set(work.weights, at, work.sign(label) / (get(work.curvature, label) + get(work.shifts, label)));
  }
  const factor = outer ? commonFactor(work, outer) : 0;
  if (factor) return scale(panel.values, factor, work.gram, count);
  clear(panel.values, count);
  if (!outer) return;
  subtractProduct(work, panel.rows, inner, inner, work.coupling, bytes(inner), 0, work.weights, outer);
  copy(work.gram, panel.values, count);
  copy(work.gramWeights, work.weights, outer);
}

function factoriseDense(work: Dense, outerLabel: usize): void {
  const panel = work.panel;
  const inner = panel.width;
  for (let k = 0; k < inner; k++) setInt(panel.rows, k, (work.first + k) << 3);
  work.focus(panel);
  work.register(panel);
  formGram(work, outerLabel);
  for (let k = 0; k < inner; k++) {
    const label = panel.label(k);
    const at = work.diagonal(label);
    store<f64>(at, load<f64>(at) + work.sign(label) * (get(work.curvature, label) + get(work.shifts, label)));
    if (work.hessian) combine(at, at, 1, work.hessian + bytes(k) * <usize>(inner + 1), work.square ? 1 : inner - k);
    set(work.magnitudes, label, abs(load<f64>(at)));
  }
  if (work.square) factorLu(work, panel, work.hessian, work.square);
  else factorPanel(work, panel);
}

function solveDense(work: Dense, x: usize, y: usize): void {
  const panel = work.panel;
  const inner = panel.width;
  const outer = work.size - inner;
  const negated = work.scratch;
  // With everything inner negated, both products add.
  scale(negated, -1, x, inner);
  times(work.outer, y, work.weights, outer);
  denseAdjoint(work.coupling, outer, inner, negated, work.outer);
  if (work.square) solveLu(panel, work.square, negated);
  else {
    forwardPanel(panel, negated);
    times(negated, negated, work.inverses + bytes(work.first), inner);
    backwardPanel(panel, negated);
  }
  denseApply(work.coupling, outer, inner, y, negated);
  times(y, y, work.weights, outer);
  scale(x, -1, negated, inner);
}

export function dense(job: Job, work: Dense, vector: usize): i32 {
  const outerLabel = bytes(work.first ? 0 : work.primal);
  if (job == Job.Solve) solveDense(work, vector + bytes(work.first), vector + outerLabel);
  else {
    firstAttempt(work, vector);
    do factoriseDense(work, outerLabel);
    while (tryAgain(work));
  }
  return work.repaired;
}
