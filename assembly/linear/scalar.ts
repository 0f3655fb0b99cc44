// M = factor·Id. Slots: factor (number).
import { Kernel } from '../base/kernel';
import { combine } from '../base/vector';
import { Product } from './map';

export function scalar(product: Product, map: Kernel, out: usize, u: usize): void {
  const factor = map.number(0);
  combine(out, out, product >= Product.Squares ? factor * factor : factor, u, map.size);
}
