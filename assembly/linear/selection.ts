// (M u)ᵢ = u[indicesᵢ]. Slots: indices (i32). Entries are 0 or 1, so M∘M = M.
import { Kernel } from '../base/kernel';
import { bytes, get, int, set } from '../base/simd';
import { isAdjoint, Product } from './map';

export function selection(product: Product, map: Kernel, out: usize, u: usize): void {
  const indices = map.pointer(0);
  const adjoint = isAdjoint(product);
  for (let i = 0, rows = map.size; i < rows; i++) {
    const column = bytes(int(indices, i));
    const at = adjoint ? column : bytes(i);
    set(out, at, get(out, at) + get(u, adjoint ? bytes(i) : column));
  }
}
