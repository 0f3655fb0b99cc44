// A map made of the user's functions. Slots: apply (callback), adjoint (callback), scratch of the longer side.
// It has no squares of its own: see probed.ts.
import { callback } from '../base/host';
import { Kernel } from '../base/kernel';
import { combine } from '../base/vector';
import { flipped, isAdjoint, outputSize, Product } from './map';

export function hosted(product: Product, map: Kernel, out: usize, u: usize): void {
  const size = outputSize(product, map);
  const result = map.pointer(2);
  callback(map.pointer(isAdjoint(product) ? 1 : 0), u, outputSize(flipped(product), map), result, size, 0);
  combine(out, out, 1, result, size);
}
