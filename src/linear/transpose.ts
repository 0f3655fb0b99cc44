import { refuse } from '../input/error.js';
import { createMap, type LinearMap, type MapDefinition, type MapDescription } from './bind.js';
import { transposeMap } from './combine.js';

export const transposeDefinition: MapDefinition<{ map: LinearMap }> = {
  kind: 'transpose',
  fields: ['map'],
  check: ({ map }, { field }) => map ?? refuse(`${field}.map`, 'a map', map),
  bind: ({ map }, { field, rows, cols }, { part }) =>
    transposeMap(part(map, { field: `${field}.map`, rows: cols, cols: rows })),
};

/**
 * The adjoint of a map.
 *
 * @example
 * ```ts
 * applyMap(transpose([[1, 2]]), [3]); // [3, 6]
 * ```
 */
export function transpose(map: LinearMap): MapDescription {
  return createMap(transposeDefinition, { map });
}
