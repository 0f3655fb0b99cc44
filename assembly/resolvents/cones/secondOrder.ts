// The cone ‖z‖₂ ≤ t of blocks (t, z), and the rotated cone ‖z‖₂² ≤ 2ab, a ≥ 0, b ≥ 0 of blocks (a, b, z).
import { Kernel } from '../../base/kernel';
import { get, set } from '../../base/simd';
import { clear, dot, scale } from '../../base/vector';
import { euclidean } from '../common';
import { Task } from '../operator';
import { coneProduct, gradeMean } from './product';

function projectSecondOrder(block: usize, size: i32, _parameter: f64, _ratio: f64): void {
  const t = get(block, 0);
  const norm = euclidean(block + 8, size - 1);
  if (norm <= t) return;
  if (norm <= -t) return clear(block, size);
  const height = 0.5 * (t + norm);
  scale(block, height / norm, block, size);
  set(block, 0, height);
}

/** The reflection (a, b) ↦ (a + b, a − b)/√2, which exchanges the two cones. */
function reflect(block: usize): void {
  const a = get(block, 0);
  const b = get(block, 8);
  set(block, 0, Math.SQRT1_2 * (a + b));
  set(block, 8, Math.SQRT1_2 * (a - b));
}

function projectRotated(block: usize, size: i32, parameter: f64, ratio: f64): void {
  const a = get(block, 0);
  const b = get(block, 8);
  if (min(a, b) >= 0 && dot(block + 16, block + 16, size - 2) <= 2 * a * b) return;
  reflect(block);
  projectSecondOrder(block, size, parameter, ratio);
  reflect(block);
}

function gradeRotated(values: usize, size: i32, _parameter: f64): void {
  gradeMean(values, size, 0.5);
}

export function secondOrderCone(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return coneProduct(task, op, out, u, steps, projectSecondOrder, null);
}

export function rotatedCone(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return coneProduct(task, op, out, u, steps, projectRotated, gradeRotated);
}
