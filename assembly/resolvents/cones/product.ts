// A product of cones on consecutive blocks. Slots: the size of a block, a parameter (each block), scratch for a block.
import { Kernel } from '../../base/kernel';
import { bytes } from '../../base/simd';
import { combine, scale } from '../../base/vector';
import { average, binade, indicator, peak } from '../common';
import { Task } from '../operator';

/** Projects in place a block whose largest entry is near 1. */
export type Projection = (block: usize, size: i32, parameter: f64) => void;

export function coneProduct(task: Task, op: Kernel, out: usize, u: usize, project: Projection): f64 {
  const size = <i32>op.number(0);
  const block = op.pointer(2);
  let result: f64 = 0;
  for (let at: usize = 0, cone = 0; at < bytes(op.size); at += bytes(size), cone++) {
    if (task == Task.Pool) {
      average(out + at, size);
      continue;
    }
    const unit = binade(peak(u + at, size));
    scale(block, 1 / unit, u + at, size);
    project(block, size, op.each(1).get(bytes(cone)));
    if (task == Task.Resolve) scale(out + at, unit, block, size);
    else {
      combine(block, u + at, -unit, block, size);
      result += indicator(peak(block, size), unit);
    }
  }
  return result;
}
