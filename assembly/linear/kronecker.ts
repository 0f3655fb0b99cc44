// M = A ⊗ B, which takes a row-major matrix U to A U Bᵀ. Its squares are (A∘A) ⊗ (B∘B), and one factor is the identity:
// a product of two is a composition. Slots: the other factor, whether that is A, scratch for its rows and columns.
import { Kernel } from '../base/kernel';
import { bytes, get, set } from '../base/simd';
import { clear } from '../base/vector';
import { flipped, multiply, outputSize, Product } from './map';

export function kronecker(product: Product, map: Kernel, out: usize, u: usize): void {
  const factor = map.child(0);
  const inputs = outputSize(flipped(product), factor);
  const outputs = outputSize(product, factor);
  const column = map.pointer(2);
  const image = column + bytes(inputs);
  const count = map.cols / factor.cols;
  for (let k = 0; k < count; k++) {
    if (map.number(1) == 0) {
      multiply(product, factor, out + bytes(k * outputs), u + bytes(k * inputs));
      continue;
    }
    for (let i = 0; i < inputs; i++) set(column, bytes(i), get(u, bytes(i * count + k)));
    clear(image, outputs);
    multiply(product, factor, image, column);
    for (let i = 0, at = bytes(k); i < outputs; i++, at += bytes(count))
      set(out, at, get(out, at) + get(image, bytes(i)));
  }
}
