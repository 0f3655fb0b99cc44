// Dense factorisation. One side of K, the outer, is diagonal with pivots p, and is eliminated by hand:
//   [ A   Mᵀ      ] [x]   [a]          (A − Mᵀ diag(p)⁻¹ M) x = a − Mᵀ (b/p)
//   [ M   diag(p) ] [y] = [b]    ⇔     y = (b − M x)/p
// Either M = L and p = −d₂, or H is diagonal, M = Lᵀ and p = H + d₁. What remains is definite, and is one panel;
// when H is not symmetric it goes to lu.ts.
import { bytes, get, set, setInt } from '../base/simd';
import { combine, scale, times } from '../base/vector';
import { denseAdjoint, denseApply } from '../linear/dense';
import { Job } from './factor';
import { beginGram, Gram, proceedGram } from './gram';
import { factorLu, solveLu, startLu } from './lu';
import { Elimination, Panel } from './panel';
import { factorPanel } from './pivot';
import { backwardPanel, forwardPanel } from './substitute';

/** What an attempt does next. */
const enum DenseStage {
  Product,
  Hessian,
  Pivots,
}

@unmanaged
export class Dense extends Elimination {
  stage: DenseStage;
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
  outerInverses: usize;
  outer: usize;
  gram: Gram;
  /** Room for a square matrix when H is not symmetric, and otherwise 0. */
  square: usize;
}

function beginDense(work: Dense, outerLabel: usize): void {
  const panel = work.panel;
  const outer = work.size - panel.width;
  for (let k = 0; k < panel.width; k++) setInt(panel.rows, k, (work.first + k) << 3);
  work.focus(panel);
  work.register(panel);
  for (let at: usize = 0, label = outerLabel; at < bytes(outer); at += 8, label += 8) {
    set(work.outerInverses, at, work.sign(label) / (get(work.curvature, label) + get(work.shifts, label)));
  }
  beginGram(work.gram, panel, work.outerInverses, outer);
  work.stage = outer ? DenseStage.Product : DenseStage.Hessian;
}

function addHessian(work: Dense): void {
  const panel = work.panel;
  const inner = panel.width;
  for (let k = 0; k < inner; k++) {
    const label = panel.label(k);
    const at = work.diagonal(label);
    store<f64>(at, load<f64>(at) + work.sign(label) * (get(work.curvature, label) + get(work.shifts, label)));
    if (work.hessian) combine(at, at, 1, work.hessian + bytes(k) * <usize>(inner + 1), work.square ? 1 : inner - k);
    set(work.magnitudes, label, abs(load<f64>(at)));
  }
  if (work.square) startLu(work, panel, work.hessian, work.square);
}

function proceedDense(work: Dense): bool {
  const panel = work.panel;
  const outer = work.size - panel.width;
  if (
    work.stage == DenseStage.Product &&
    !proceedGram(work, work.gram, panel, work.coupling, work.outerInverses, outer)
  )
    return false;
  if (work.stage != DenseStage.Pivots) addHessian(work);
  work.stage = DenseStage.Pivots;
  return work.square ? factorLu(work, panel, work.square) : factorPanel(work, panel);
}

function solveDense(work: Dense, x: usize, y: usize): void {
  const panel = work.panel;
  const inner = panel.width;
  const outer = work.size - inner;
  const negated = work.scratch;
  // With everything inner negated, both products add.
  scale(negated, -1, x, inner);
  times(work.outer, y, work.outerInverses, outer);
  denseAdjoint(work.coupling, outer, inner, negated, work.outer);
  if (work.square) solveLu(panel, work.square, negated);
  else {
    forwardPanel(panel, negated);
    times(negated, negated, work.inverses + bytes(work.first), inner);
    backwardPanel(panel, negated);
  }
  denseApply(work.coupling, outer, inner, y, negated);
  times(y, y, work.outerInverses, outer);
  scale(x, -1, negated, inner);
}

export function dense(job: Job, work: Dense, vector: usize): bool {
  const outerLabel = bytes(work.first ? 0 : work.primal);
  if (job == Job.Proceed) return proceedDense(work);
  if (job == Job.Solve) solveDense(work, vector + bytes(work.first), vector + outerLabel);
  else beginDense(work, outerLabel);
  return true;
}
