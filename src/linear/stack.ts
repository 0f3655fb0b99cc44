import type { BoundMap } from '../ir/map.js';
import { type Binder, createMap, type LinearMap, MAX_PARTS, type MapDefinition, type MapDescription } from './bind.js';
import { stackMaps, transposeMap } from './combine.js';
import { checkFit, checkMaps, type Place } from './shape.js';

interface Parameters {
  maps: readonly LinearMap[];
}

/** Maps side by side are the transpose of their transposes one below the other. */
function bind({ maps }: Parameters, place: Place, binder: Binder, sideBySide: boolean): BoundMap {
  const parts = checkMaps(maps, place, MAX_PARTS);
  const turn = (map: BoundMap): BoundMap => (sideBySide ? transposeMap(map) : map);
  const bound = new Array<BoundMap>(parts.length);
  let shared = sideBySide ? place.rows : place.cols;
  // Numbers go last, to take their size from the others.
  for (const numbers of [false, true]) {
    parts.forEach(({ map, field }, k) => {
      if ((typeof map === 'number') !== numbers) return;
      bound[k] = turn(binder.part(map, sideBySide ? { field, rows: shared } : { field, cols: shared }));
      shared = bound[k].cols;
    });
  }
  const result = turn(stackMaps(bound));
  checkFit(place, result.size, result.cols);
  return result;
}

const check = ({ maps }: Parameters, place: Place): unknown => checkMaps(maps, place, MAX_PARTS);

export const vstackDefinition: MapDefinition<Parameters> = {
  kind: 'vstack',
  fields: ['maps'],
  check,
  bind: (parameters, place, binder) => bind(parameters, place, binder, false),
};

export const hstackDefinition: MapDefinition<Parameters> = {
  kind: 'hstack',
  fields: ['maps'],
  check,
  bind: (parameters, place, binder) => bind(parameters, place, binder, true),
};

/**
 * Maps with the same number of columns, one below the other: u ↦ (A u, B u, …).
 *
 * @example
 * ```ts
 * applyMap(vstack([[1, 1]], -1), [2, 3]); // [5, -2, -3]
 * ```
 */
export function vstack(...maps: LinearMap[]): MapDescription {
  return createMap(vstackDefinition, { maps });
}

/**
 * Maps with the same number of rows, side by side: (u, w, …) ↦ A u + B w + ….
 *
 * @example
 * ```ts
 * applyMap(hstack([[1, 1]], -1), [2, 3, 4]); // [1]
 * ```
 */
export function hstack(...maps: LinearMap[]): MapDescription {
  return createMap(hstackDefinition, { maps });
}
