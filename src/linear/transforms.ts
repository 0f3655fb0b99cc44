/** The cosine and Fourier transforms. The slots are those of assembly/linear/fft.ts and transforms.ts. */
import { checkChoice } from '../input/check.js';
import type { Argument, Filled } from '../ir/kernel.js';
import type { BoundMap } from '../ir/map.js';
import { createMap, type MapDefinition, type MapDescription } from './bind.js';
import { checkFit, checkGrid, checkImage, type Place } from './shape.js';

/** A pass of prime radix p takes p products for each entry. Beyond this many in all, a convolution is quicker. */
const MOST_PRODUCTS = 48;

/** The complex numbers radius(k)·exp(−πi·angle(k)). */
function circle(count: number, angle: (k: number) => number, radius: (k: number) => number = () => 1): Filled {
  return {
    doubles: 2 * count,
    write(target) {
      for (let k = 0; k < count; k++) {
        target[2 * k] = radius(k) * Math.cos(Math.PI * angle(k));
        target[2 * k + 1] = -radius(k) * Math.sin(Math.PI * angle(k));
      }
    },
  };
}

function axisOf(n: number): Argument[] {
  let [rest, products] = [n, 0];
  for (let p = 2; p <= MOST_PRODUCTS; p++) for (; rest % p === 0; rest /= p) products += p > 2 ? p : 0;
  const direct = rest === 1 && products <= MOST_PRODUCTS;
  const m = direct ? n : 2 ** Math.ceil(Math.log2(2 * n - 1));
  const chirp = circle(direct ? 0 : n, (k) => ((k * k) % (2 * n)) / n);
  return [n, circle(m, (k) => (2 * k) / m), { doubles: 4 * m }, chirp, { doubles: direct ? 0 : 2 * m + 1 }];
}

const costOf = (size: number): number => Math.ceil(size * (4 + Math.log2(size)));

/** The orthonormal DCT-II of a row-major image. One for `cosineInPlace` alone needs no `scratch`. */
export function cosineMap(height: number, width: number, scratch = true): BoundMap {
  const size = height * width;
  const rotations = (n: number): Filled =>
    circle(
      n,
      (k) => k / (2 * n),
      (k) => Math.sqrt((k ? 0.5 : 0.25) / n),
    );
  const args = [
    ...axisOf(width),
    ...axisOf(height),
    { doubles: scratch ? size : 0 },
    rotations(width),
    rotations(height),
  ];
  return { kernel: 'cosineMap', size, cols: size, args, cost: costOf(size), orthogonal: true };
}

function bindCosine({ shape }: { shape: readonly number[] }, place: Place): BoundMap {
  const { height, width } = checkImage(shape, place);
  return cosineMap(height, width);
}

export const dctDefinition: MapDefinition<{ shape: readonly number[] }> = {
  kind: 'dct',
  fields: ['shape'],
  check: bindCosine,
  bind: bindCosine,
};

/**
 * The orthonormal discrete cosine transform (type II) of a signal of `shape` [length] or a row-major image of `shape`
 * [height, width]. Its transpose is its inverse. Any size takes time n·log n.
 *
 * @example
 * ```ts
 * applyMap(dct({ shape: [4] }), [1, 1, 1, 1]); // [2, 0, 0, 0]
 * ```
 */
export function dct(parameters: { shape: readonly number[] }): MapDescription {
  return createMap(dctDefinition, parameters);
}

interface FourierParameters {
  shape: readonly number[];
  /** Whether the argument is complex, and laid out as the result is. */
  complex?: boolean;
}

function bindFourier({ shape, complex = false }: FourierParameters, place: Place): BoundMap {
  const [width, height = 1] = checkGrid(shape, `${place.field}.shape`).reverse();
  const size = 2 * height * width;
  const cols = checkChoice(complex, `${place.field}.complex`, [true, false]) ? size : size / 2;
  checkFit(place, size, cols);
  return {
    kernel: 'fourierMap',
    size,
    cols,
    args: [...axisOf(width), ...axisOf(height), { doubles: size }],
    cost: costOf(size),
    orthogonal: cols === size,
  };
}

export const fourierDefinition: MapDefinition<FourierParameters> = {
  kind: 'fourier',
  fields: ['shape', 'complex'],
  check: bindFourier,
  bind: bindFourier,
};

/**
 * The unitary discrete Fourier transform of a signal of `shape` [length] or a row-major image of `shape`
 * [height, width]. Each coefficient is two numbers, its real and then its imaginary part. The transpose undoes it. Any
 * size takes time n·log n.
 *
 * @example
 * ```ts
 * applyMap(fourier({ shape: [4] }), [0, 2, 0, 0]); // [1, 0, 0, -1, -1, 0, 0, 1]
 * ```
 */
export function fourier(parameters: FourierParameters): MapDescription {
  return createMap(fourierDefinition, parameters);
}
