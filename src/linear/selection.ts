import { checkInteger, checkLength, type Vector } from '../input/check.js';
import { createMap, type MapDefinition, type MapDescription } from './bind.js';
import { selectionMap } from './elementary.js';
import { checkFit, checkIndices } from './shape.js';

export const selectionDefinition: MapDefinition<{ indices: Vector; size?: number }> = {
  kind: 'selection',
  fields: ['indices', 'size'],
  check({ indices, size }, { field }) {
    checkLength(indices, `${field}.indices`);
    if (size !== undefined) checkInteger(size, `${field}.size`);
  },
  bind(parameters, place) {
    const { indices, size = place.cols } = parameters;
    const cols = checkInteger(size, `${place.field}.size`, parameters.size === undefined ? 0 : 1);
    const count = checkLength(indices, `${place.field}.indices`);
    checkFit(place, count, cols);
    return selectionMap(checkIndices(indices, `${place.field}.indices`, count, cols), cols);
  },
};

/**
 * Picks the coordinates at `indices`, which start at 0 and may repeat, from a vector of length `size`. Leave `size`
 * out where it is clear from what the map is applied to.
 *
 * @example
 * ```ts
 * applyMap(selection({ indices: [2, 0] }), [5, 6, 7]); // [7, 5]
 * ```
 */
export function selection(parameters: { indices: Vector; size?: number }): MapDescription {
  return createMap(selectionDefinition, parameters);
}
