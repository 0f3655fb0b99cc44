// M = Aᵀ. Slots: A (map).
import { Kernel } from '../base/kernel';
import { flipped, multiply, Product } from './map';

export function transposed(product: Product, map: Kernel, out: usize, u: usize): void {
  multiply(flipped(product), map.child(0), out, u);
}
