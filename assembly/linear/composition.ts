// M = A B. Slots: A (map), B (map), scratch for B u.
// The squares are taken as (A∘A)(B∘B), which is M∘M when no entry of M is a sum of several products.
import { Kernel } from '../base/kernel';
import { clear } from '../base/vector';
import { isAdjoint, multiply, Product } from './map';

export function composition(product: Product, map: Kernel, out: usize, u: usize): void {
  const last = isAdjoint(product) ? 1 : 0;
  const between = map.pointer(2);
  clear(between, map.length(2));
  multiply(product, map.child(1 - last), between, u);
  multiply(product, map.child(last), out, between);
}
