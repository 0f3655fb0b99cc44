import { checkChoice, checkInteger } from '../input/check.js';
import type { BoundMap } from '../ir/map.js';
import { createMap, type MapDefinition, type MapDescription } from './bind.js';
import { checkImage, type Place } from './shape.js';

/** The parameters of `wavelet`. */
export interface Wavelet {
  /** [length] of a signal, or [height, width] of a row-major image. Any sizes will do. */
  shape: readonly number[];
  /** Daubechies filters with 1 (`'haar'`, the default), 2 or 4 vanishing moments. */
  family?: 'haar' | 'db2' | 'db4';
  /** By default as many as the shortest side longer than 1 has room for, given the length of the filter. */
  levels?: number;
}

const LOW_PASS = {
  haar: [0.7071067811865476, 0.7071067811865476],
  db2: [0.48296291314453416, 0.8365163037378079, 0.2241438680420134, -0.12940952255126037],
  db4: [
    0.2303778133088965, 0.7148465705529157, 0.6308807679298589, -0.027983769416859854, -0.18703481171909309,
    0.030841381835560764, 0.0328830116668852, -0.010597401785069032,
  ],
};

const halvings = (size: number): number => Math.max(1, Math.floor(Math.log2(size)));

function bind({ shape, family = 'haar', levels }: Wavelet, place: Place): BoundMap {
  const { field } = place;
  const { height, width } = checkImage(shape, place);
  const low = LOW_PASS[checkChoice(family, `${field}.family`, ['haar', 'db2', 'db4'])];
  const high = low.map((_, t) => (t % 2 ? -1 : 1) * low[low.length - 1 - t]);
  const size = height * width;
  const shortest = height > 1 && width > 1 ? Math.min(height, width) : size;
  const depth =
    levels === undefined
      ? halvings(shortest / (low.length - 1))
      : checkInteger(levels, `${field}.levels`, 1, halvings(Math.max(height, width)));
  const scratch = { doubles: size };
  const args = [Float64Array.of(...low, ...high), width, depth, scratch, scratch];
  return { kernel: 'waveletMap', size, cols: size, args, cost: 3 * low.length * size, orthogonal: true };
}

export const waveletDefinition: MapDefinition<Wavelet> = {
  kind: 'wavelet',
  fields: ['shape', 'family', 'levels'],
  check: bind,
  bind,
};

/**
 * An orthogonal wavelet transform with periodic edges; its transpose is its inverse. Each level replaces the
 * averages of the level before by half as many averages followed by their details, so the coarsest come first (in
 * an image, top left). An odd last sample passes through a level unchanged.
 *
 * @example
 * ```ts
 * applyMap(wavelet({ shape: [4] }), [1, 1, 1, 1]); // [2, 0, 0, 0]
 * ```
 */
export function wavelet(parameters: Wavelet): MapDescription {
  return createMap(waveletDefinition, parameters);
}
