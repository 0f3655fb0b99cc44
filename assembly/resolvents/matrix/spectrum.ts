// The workspace of an eigenvalue or singular value decomposition of a matrix A, with rows ≤ cols.
// Reflections H reduce A to a band T, and rotations G make that diagonal, so the (left) vectors are the columns of
// H₁H₂…G₁G₂…. Both are recorded, and later applied in reverse to just the columns that are wanted.
import { bytes } from '../../base/simd';

/** A header, followed by the arrays below. In all it takes 3·rows² + 16·cols + 256 doubles. */
@unmanaged
export class Spectrum {
  /** A, and then the reflections. */
  matrix: usize;
  rows: i32;
  cols: i32;
  /** 1 when T is tridiagonal, 0 when it is upper bidiagonal. */
  symmetric: i32;
  /** The end of the rotations on the tape, and how often the tape was filled and begun again before them. */
  head: usize;
  laps: i32;

  /** Arrays 0 and 1 are the diagonal of T and the entries beside it. Arrays 2 to 9 are scratch. */
  array(index: i32): usize {
    return changetype<usize>(this) + 32 + bytes(index * (this.cols + 1));
  }

  /** For each sweep, the cosine and sine of each rotation, then its first and last row. Every item takes 16 bytes. */
  tape(): usize {
    return this.array(10);
  }

  tapeEnd(): usize {
    return this.array(16) + bytes(3 * this.rows * this.rows);
  }

  /** The vector u of the reflection I − uuᵀ of the first `count` rows. It replaces row `count`, as that then lay. */
  reflection(count: i32): usize {
    return this.matrix + bytes(count * (this.cols - this.rows + count + 1));
  }
}
