// A product of cones on consecutive blocks. Slots: the size of a block, a parameter (each block), scratch for a block.
// Under unequal steps the projection is the Euclidean one of u/√steps, on the cone scaled likewise. A cone grades its
// steps so that this keeps its form, which lets a metric follow a solution whose coordinates differ greatly in size.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { combine, fill, scale, sum, times } from '../../base/vector';
import { average, binade, indicator, peak } from '../common';
import { exp, log } from '../elementary';
import { Task } from '../operator';

/** Projects in place a block whose largest entry is near 1. Its last step is `ratio` times its first. */
export type Projection = (block: usize, size: i32, parameter: f64, ratio: f64) => void;
/** Replaces positive values by steps that the cone can take, and leaves such steps as they are. */
export type Grading = (values: usize, size: i32, parameter: f64) => void;

/** Scaling x by a, y by b and z by a^α·b^(1−α) keeps the cone ‖z‖ ≤ x^α·y^(1−α). The ratio a : b and the sum are kept. */
export function gradeMean(values: usize, size: i32, alpha: f64): void {
  const total = sum(values, size);
  const ratio = get(values, 0) / get(values, 8);
  if (!(ratio > 0 && ratio < Infinity)) return average(values, size);
  fill(values, exp(alpha * log(ratio)), size);
  set(values, 0, ratio);
  set(values, 8, 1);
  scale(values, total / sum(values, size), values, size);
}

export function coneProduct(
  task: Task,
  op: Kernel,
  out: usize,
  u: usize,
  steps: usize,
  project: Projection,
  grading: Grading | null,
): f64 {
  const size = <i32>op.number(0);
  const end = bytes(size);
  const block = op.pointer(2);
  let result: f64 = 0;
  for (let at: usize = 0, cone = 0; at < bytes(op.size); at += end, cone++) {
    const parameter = op.each(1).get(bytes(cone));
    if (task == Task.Pool) {
      result = <f64>(u != 0 && grading != null);
      if (result) grading!(out + at, size, parameter);
      else average(out + at, size);
      continue;
    }
    const ratio = task == Task.Resolve ? get(steps + at, end - 8) / get(steps, at) : 1;
    const graded = task == Task.Resolve && (ratio != 1 || get(steps + at, min<usize>(8, end - 8)) != get(steps, at));
    for (let j: usize = 0; graded && j < end; j += 8) {
      set(out + at, j, sqrt(get(steps + at, j) / get(steps, at)));
      set(block, j, get(u + at, j) / get(out + at, j));
    }
    const point = graded ? block : u + at;
    const unit = binade(peak(point, size));
    scale(block, 1 / unit, point, size);
    project(block, size, parameter, ratio);
    if (graded) times(block, block, out + at, size);
    if (task == Task.Resolve) scale(out + at, unit, block, size);
    else {
      combine(block, u + at, -unit, block, size);
      result += indicator(peak(block, size), unit);
    }
  }
  return result;
}
