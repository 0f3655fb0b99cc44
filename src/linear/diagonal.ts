import { checkLength, checkVector, type Vector } from '../input/check.js';
import { createMap, type MapDefinition, type MapDescription } from './bind.js';
import { diagonalMap } from './elementary.js';
import { checkFit, type Place } from './shape.js';

function check({ values }: { values: Vector }, place: Place): number {
  const length = checkLength(values, `${place.field}.values`);
  checkFit(place, length, length);
  return length;
}

export const diagonalDefinition: MapDefinition<{ values: Vector }> = {
  kind: 'diagonal',
  fields: ['values'],
  check,
  bind: (parameters, place) =>
    diagonalMap(checkVector(parameters.values, `${place.field}.values`, check(parameters, place))),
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
