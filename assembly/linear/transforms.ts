// The orthonormal cosine and Fourier transforms of a row-major image. A signal is an image of one row.
// Slots: the axis along rows and the axis down columns (see fft.ts), scratch for the output, and for the cosine
// transform each axis's rotations. The squares of the entries are estimated as all equal.
import { Kernel } from '../base/kernel';
import { add, bytes, get, get2, set, set2 } from '../base/simd';
import { combine, copy } from '../base/vector';
import { AXIS_SLOTS, complexProduct, conjugated, fft, lineOf, mirrored } from './fft';
import { addEvenSquares, isAdjoint, isSquares, outputSize, Product } from './map';

const SCRATCH = 2 * AXIS_SLOTS;

function pairAt(first: usize, second: usize, at: usize): v128 {
  return v128.load64_lane(second + at, v128.load64_zero(first + at), 1);
}

/** Makhoul's order: the even samples, then the odd ones backwards. */
function placeOf(j: usize, end: usize): usize {
  return j & 1 ? end - 8 - 8 * j : 8 * j;
}

/**
 * Two real lines, whose samples lie `stride` bytes apart, as one complex line with the transform Z. Their coefficients
 * are Z[k]·ρ[k] + Z[−k]·conj ρ[k], where the rotation ρ[k] is exp(−πik/2n), times half the norming factor.
 */
function cosinePair(map: Kernel, down: i32, adjoint: bool, first: usize, second: usize, stride: usize): void {
  const n = <usize>map.number(down * AXIS_SLOTS);
  const rotations = map.pointer(SCRATCH + 1 + down);
  const line = lineOf(map, down * AXIS_SLOTS);
  const end = n << 4;
  for (let j: usize = 0; j < n; j++) {
    const pair = pairAt(first, second, j * stride);
    if (adjoint) {
      const other = mirrored(j, n);
      const opposite = complexProduct(pairAt(first, second, other * stride), conjugated(get2(rotations, other << 4)));
      set2(line, j << 4, add(complexProduct(pair, get2(rotations, j << 4)), opposite));
    } else set2(line, placeOf(j, end), pair);
  }
  const z = fft(map, down * AXIS_SLOTS);
  for (let j: usize = 0; j < n; j++) {
    const rotation = get2(rotations, j << 4);
    const pair = adjoint
      ? get2(z, placeOf(j, end))
      : add(
          complexProduct(get2(z, j << 4), rotation),
          complexProduct(get2(z, mirrored(j << 4, end)), conjugated(rotation)),
        );
    v128.store64_lane(second + j * stride, pair, 1);
    v128.store64_lane(first + j * stride, pair, 0);
  }
}

/** The DCT-II of `image` in place or, with `adjoint`, its inverse. `map` is a cosine map of the image's shape. */
export function cosineInPlace(map: Kernel, adjoint: bool, image: usize): void {
  const row = bytes(<i32>map.number(0));
  for (let down = 0; down < 2; down++) {
    const apart: usize = down ? 8 : row;
    const end = image + (down ? row : bytes(map.size));
    if (map.number(down * AXIS_SLOTS) == 1) continue;
    // An odd last line is paired with itself.
    for (let at = image; at < end; at += 2 * apart)
      cosinePair(map, down, adjoint, at, min(at + apart, end - apart), down ? row : 8);
  }
}

export function cosine(product: Product, map: Kernel, out: usize, u: usize): void {
  if (isSquares(product)) return addEvenSquares(product, map, out, u);
  const image = map.pointer(SCRATCH);
  copy(image, u, map.size);
  cosineInPlace(map, isAdjoint(product), image);
  combine(out, out, 1, image, map.size);
}

function fourierLine(map: Kernel, axis: i32, adjoint: bool, first: usize, stride: usize): void {
  const n = <usize>map.number(axis);
  for (let j: usize = 0; j < n; j++) set2(lineOf(map, axis), j << 4, get2(first, j * stride));
  const z = fft(map, axis);
  for (let j: usize = 0; j < n; j++) set2(first, j * stride, get2(z, (adjoint ? mirrored(j, n) : j) << 4));
}

/** The output is complex, with the real and the imaginary part side by side. So is the input, if it is as long. */
export function fourier(product: Product, map: Kernel, out: usize, u: usize): void {
  if (isSquares(product)) return addEvenSquares(product, map, out, u);
  const adjoint = isAdjoint(product);
  const real = map.cols < map.size;
  const image = map.pointer(SCRATCH);
  const end = bytes(map.size);
  const row = bytes(2 * <i32>map.number(0));
  if (real && !adjoint) for (let at: usize = 0; at < end; at += 16) set2(image, at, v128.load64_zero(u + (at >> 1)));
  else copy(image, u, map.size);
  for (let at: usize = 0; at < end; at += row) fourierLine(map, 0, adjoint, image + at, 16);
  for (let at: usize = 0; row < end && at < row; at += 16) fourierLine(map, AXIS_SLOTS, adjoint, image + at, row);
  if (real && adjoint) for (let at: usize = 0; at < end; at += 16) set(image, at >> 1, get(image, at));
  combine(out, out, sqrt(2 / <f64>map.size), image, outputSize(product, map));
}
