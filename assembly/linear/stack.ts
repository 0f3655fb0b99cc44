// Maps with the same columns, one below the other. Slots: the maps.
import { Kernel } from '../base/kernel';
import { bytes } from '../base/simd';
import { isAdjoint, multiply, Product } from './map';

export function stack(product: Product, map: Kernel, out: usize, u: usize): void {
  for (let k = 0; k < map.count; k++) {
    const part = map.child(k);
    multiply(product, part, out, u);
    if (isAdjoint(product)) u += bytes(part.size);
    else out += bytes(part.size);
  }
}
