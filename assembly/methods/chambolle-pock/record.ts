// The records of the accelerated method for denoising.
import { Each } from '../../base/kernel';
import { Engine } from '../../state/engine';

/**
 * The images of the method, in one precision. They have lines of `stride` bytes, padded to whole SIMD vectors, and a line
 * of zeros before the first. The channels lie one below the other, and are kept apart by the zeros in each one's last
 * line of `down`.
 */
@unmanaged
export class Planes {
  x: usize;
  down: usize;
  across: usize;
  gradient: usize;
  stride: usize;
  /** Of the dual ball. In single precision it is one number for all pixels. */
  radius: Each;
}

@unmanaged
export class Denoising extends Engine {
  doubles: Planes;
  singles: Planes;
  /** The memory of the singles, which is also that of the doubles but for their gradient. */
  shared: usize;
  sharedBytes: usize;
  /** The iterations that are still to be taken in single precision. While there are any, `singles` has the state. */
  rough: i32;
  /** About the Fenchel gap that their rounding alone would leave. */
  roughGap: f64;
  /** For each channel, two lines of σ (a + θ (a − x)), each with a spare vector. */
  lines: usize;
  /** For a line of pixels, the squares of v summed over the channels. */
  sums: usize;
  width: i32;
  height: i32;
  channels: i32;
  slope: f64;
  tau: f64;
}
