// The cone |z| ≤ x^α·y^(1−α), x ≥ 0, y ≥ 0.
//
// After Hien: if the projection's last coordinate has size r, its first solves p² = x·p + α·r·(|z| − r), and its
// second likewise with 1 − α. The unknown here is k = (|z| − r)/r, which keeps both r and |z| − r accurate.
import { Kernel } from '../../base/kernel';
import { get, set } from '../../base/simd';
import { log } from '../elementary';
import { Task } from '../operator';
import { findRoot, positiveRoot } from '../roots';
import { coneProduct, gradeMean } from './product';

const WIDEST: f64 = 1e200;

function side(x: f64, share: f64, k: f64, r: f64): f64 {
  return positiveRoot(x, r * sqrt(share * k));
}

/** log(x^α·y^(1−α)/r) at the candidate for k. */
function powerResidual(k: f64, block: usize, alpha: f64): f64 {
  const r = abs(get(block, 16)) / (1 + k);
  const first = log(side(get(block, 0), alpha, k, r) / r);
  return alpha * first + (1 - alpha) * log(side(get(block, 8), 1 - alpha, k, r) / r);
}

function projectPower(block: usize, _size: i32, alpha: f64, _ratio: f64): void {
  const x = get(block, 0);
  const y = get(block, 8);
  const z = get(block, 16);
  if (powerResidual(0, block, alpha) >= 0) return;
  const k = abs(z) < 1e-100 ? WIDEST : findRoot(powerResidual, block, alpha, 1 / WIDEST, WIDEST);
  const r = k == WIDEST ? 0 : abs(z) / (1 + k);
  set(block, 0, side(x, alpha, k, r));
  set(block, 8, side(y, 1 - alpha, k, r));
  set(block, 16, copysign(r, z));
}

export function powerCone(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return coneProduct(task, op, out, u, steps, projectPower, gradeMean);
}
