import { checkNumber } from '../input/check.js';
import type { BoundMap } from '../ir/map.js';
import { createMap, type LinearMap, type MapDefinition, type MapDescription } from './bind.js';
import { composeMaps, scaleMap } from './combine.js';
import { checkMaps } from './shape.js';

const MAX_FACTORS = 16;

export const composeDefinition: MapDefinition<{ maps: readonly LinearMap[] }> = {
  kind: 'compose',
  fields: ['maps'],
  check: ({ maps }, place) => checkMaps(maps, place, MAX_FACTORS),
  bind({ maps }, place, { part, budget }) {
    const factors = checkMaps(maps, place, MAX_FACTORS);
    // Numbers commute with everything, and are applied once, on the shorter side.
    const numbers = factors.filter(({ map }) => typeof map === 'number');
    const scale = numbers.reduce((product, { map, field }) => product * checkNumber(map, field), 1);
    checkNumber(scale, `${place.field}.maps`);
    const shaped = factors.filter(({ map }) => typeof map !== 'number');
    if (!shaped.length) return part(scale, place);
    // Sizes pass from each factor to the next, starting from an end where one is known.
    const fromLeft = place.cols === undefined && place.rows !== undefined;
    let result: BoundMap | undefined;
    (fromLeft ? shaped : shaped.reverse()).forEach(({ map, field }, k) => {
      const rows = fromLeft ? (result?.cols ?? place.rows) : k === shaped.length - 1 ? place.rows : undefined;
      const next = part(map, { field, rows, cols: fromLeft ? undefined : (result?.size ?? place.cols) });
      result = !result ? next : fromLeft ? composeMaps(result, next, budget) : composeMaps(next, result, budget);
    });
    return scaleMap(scale, result as BoundMap);
  },
};

/**
 * The product of up to 16 maps, in the order of matrices: the last is applied first.
 *
 * @example
 * ```ts
 * applyMap(compose(10, differences({ shape: [3] })), [1, 4, 9]); // [30, 50]
 * ```
 */
export function compose(...maps: LinearMap[]): MapDescription {
  return createMap(composeDefinition, { maps });
}
