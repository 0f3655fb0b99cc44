// M = diag(values). Slots: values.
import { Kernel } from '../base/kernel';
import { add, bytes, get, get2, mul, set, set2 } from '../base/simd';
import { isSquares, Product } from './map';

export function diagonal(product: Product, map: Kernel, out: usize, u: usize): void {
  const values = map.pointer(0);
  const end = bytes(map.size);
  const squared = isSquares(product);
  let at: usize = 0;
  if (!squared) for (; at + 8 < end; at += 16) set2(out, at, add(get2(out, at), mul(get2(values, at), get2(u, at))));
  for (; at < end; at += 8) {
    const value = get(values, at);
    set(out, at, get(out, at) + (squared ? value * value : value) * get(u, at));
  }
}
