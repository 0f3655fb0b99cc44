import { checkVector, type Vector } from '../input/check.js';
import { createMap, type MapDefinition, type MapDescription } from './bind.js';
import { diagonalMap } from './elementary.js';
import { checkFit, checkLength } from './shape.js';

export const diagonalDefinition: MapDefinition<{ values: Vector }> = {
  kind: 'diagonal',
  fields: ['values'],
  check({ values }, place) {
    const { length } = checkLength(values, `${place.field}.values`);
    checkFit(place, length, length);
  },
  bind(parameters, place) {
    this.check(parameters, place);
    return diagonalMap(checkVector(parameters.values, `${place.field}.values`));
  },
};

/**
 * Multiplies each coordinate by its own value.
 *
 * @example
 * ```ts
 * applyMap(diagonal({ values: [2, -1] }), [3, 4]); // [6, -4]
 * ```
 */
export function diagonal(parameters: { values: Vector }): MapDescription {
  return createMap(diagonalDefinition, parameters);
}
