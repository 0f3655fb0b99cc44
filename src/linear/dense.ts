import { checkLength, type Vector } from '../input/check.js';
import type { Table } from '../ir/map.js';
import { createMap, type MapDefinition, type MapDescription } from './bind.js';
import { checkShape, type Place } from './shape.js';
import { settle, tableMap } from './table.js';

interface Parameters {
  shape: readonly number[];
  values: Vector;
}

function check({ shape, values }: Parameters, place: Place): Table {
  const [rows, cols] = checkShape(shape, place);
  const field = `${place.field}.values`;
  checkLength(values, field, rows * cols);
  return { rows, cols, step: 1, line: () => values, start: (i) => i * cols, field: () => field };
}

export const denseDefinition: MapDefinition<Parameters> = {
  kind: 'dense',
  fields: ['shape', 'values'],
  check,
  bind: (parameters, place) => tableMap(settle(check(parameters, place))),
};

/**
 * A matrix of `shape` [rows, columns] whose `values` are listed row after row.
 *
 * @example
 * ```ts
 * applyMap(dense({ shape: [2, 2], values: [1, 2, 3, 4] }), [1, 0]); // [1, 3]
 * ```
 */
export function dense(parameters: { shape: readonly number[]; values: Vector }): MapDescription {
  return createMap(denseDefinition, parameters);
}
