import type { BoundMap } from '../ir/map.js';
import { createMap, type MapDefinition, type MapDescription } from './bind.js';
import { differences1dMap, differences2dMap } from './elementary.js';
import { checkFit, checkGrid, type Place } from './shape.js';

function bind({ shape }: { shape: readonly number[] }, place: Place): BoundMap {
  const sides = checkGrid(shape, `${place.field}.shape`);
  const map = sides.length === 1 ? differences1dMap(sides[0]) : differences2dMap(sides[0], sides[1]);
  checkFit(place, map.size, map.cols);
  return map;
}

export const differencesDefinition: MapDefinition<{ shape: readonly number[] }> = {
  kind: 'differences',
  fields: ['shape'],
  check: bind,
  bind,
};

/**
 * Forward differences. A signal of `shape` [n] has n − 1. A row-major image of `shape` [height, width] has
 * 2·height·width: all the vertical ones, then all the horizontal ones, with zeros in the last row or column.
 *
 * @example
 * ```ts
 * applyMap(differences({ shape: [3] }), [1, 4, 9]); // [3, 5]
 * ```
 */
export function differences(parameters: { shape: readonly number[] }): MapDescription {
  return createMap(differencesDefinition, parameters);
}
