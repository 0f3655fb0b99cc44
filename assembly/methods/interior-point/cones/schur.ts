// The Schur complement of a semidefinite cone: ⟨Aᵢ, G Aⱼ G⟩ for its constraint matrices. They are the rows of a sparse
// map, densest first, in which entry (a, b) of a matrix, with a ≥ b, has the column 2¹⁶a + b and stands for both
// (a, b) and (b, a).
//
// If Aⱼ has entries in r rows, then G Aⱼ G = UᵀT, where U and T are those rows of G and of AⱼG. Each entry of it takes
// r multiplications, and is computed only if a later matrix asks for it, and only once.
import { Kernel } from '../../../base/kernel';
import { bytes, get, int, set, setInt } from '../../../base/simd';
import { clear, combine, copy, dot } from '../../../base/vector';
import { transpose } from '../../../resolvents/matrix/product';
import { Cone } from './cone';

/** `work` holds six matrices. */
export function writeSchur(cone: Cone, work: usize): void {
  const matrices = changetype<Kernel>(cone.pattern);
  const starts = matrices.pointer(0);
  const indices = matrices.pointer(1);
  const values = matrices.pointer(2);
  const side = <i32>cone.parameter;
  const g = cone.data;
  const square = bytes(cone.size);
  // U and T by rows; then by columns, while the entries of G Aⱼ G take the place of the first.
  const rowsU = work;
  const rowsT = rowsU + square;
  const u = rowsT + square;
  const t = u + square;
  const product = rowsU;
  // For each entry and each row, the last matrix for which it was set; and each row's place in U.
  const stamps = t + square;
  const seen = stamps + square;
  const places = seen + 4 * side;
  clear(stamps, 2 * cone.size);
  let out = cone.entries;
  for (let j = 1; j <= matrices.size; j++) {
    let rank = 0;
    for (let e = 2 * int(starts, j - 1); e < 2 * int(starts, j); e++) {
      const index = rotl(int(indices, e >> 1), 16 * e);
      const a = index >> 16;
      if (int(seen, a) != j) {
        setInt(seen, a, j);
        setInt(places, a, rank);
        copy(rowsU + bytes(rank * side), g + bytes(a * side), side);
        clear(rowsT + bytes(rank++ * side), side);
      }
      const row = rowsT + bytes(int(places, a) * side);
      combine(row, row, 0.5 * get(values, bytes(e >> 1)), g + bytes((index & 0xffff) * side), side);
    }
    transpose(u, rowsU, rank, side);
    transpose(t, rowsT, rank, side);
    for (let i = j, e = int(starts, j - 1); i <= matrices.size; i++, out += 8) {
      let sum: f64 = 0;
      for (const end = int(starts, i); e < end; e++) {
        const a = int(indices, e) >> 16;
        const b = int(indices, e) & 0xffff;
        const place = a * side + b;
        if (int(stamps, place) != j) {
          setInt(stamps, place, j);
          set(product, bytes(place), dot(u + bytes(a * rank), t + bytes(b * rank), rank));
        }
        sum += get(values, bytes(e)) * get(product, bytes(place));
      }
      store<f64>(out, cone.sign * sum);
    }
  }
}
