/** Between users' nested arrays and objects, and flat arrays with axes. */
import { checkNumber, type Range } from '../input/check.js';
import { type Fields, isArray, isObject, isRecord, tagOf } from '../input/data.js';
import { InputError, member, refuse } from '../input/error.js';
import { put } from '../solver/result.js';
import { checkAxis, checkShape, lengthOf, positionOf, sizeOf } from './axes.js';
import { Node } from './node.js';
import type { Axes, Axis } from './types.js';

const isMap = (value: unknown): value is Map<unknown, unknown> => tagOf(value) === 'Map';

const keysOf = (table: object): unknown[] => (isMap(table) ? [...table.keys()] : Object.keys(table));

function entryOf(table: object, key: string): unknown {
  if (isMap(table)) return table.get(key);
  // A getter of the user's class counts, but what every object inherits does not.
  return Object.hasOwn(table, key) || !(key in Object.prototype) ? (table as Fields)[key] : undefined;
}

/** The axes of nested data, from its first entries. An object takes the labels of an axis in `like` that it has. */
export function axesOf(data: unknown, like: Axes, field: string, depth = 33): Axes {
  const axes: Axis[] = [];
  for (let level = data; isObject(level) && axes.length < depth;) {
    const table: object = level;
    if (isArray(table)) {
      axes.push(table.length || refuse(field, 'at least one number', table));
      level = table[0];
      continue;
    }
    if (!isRecord(table) && !isMap(table)) refuse(field, 'numbers, in arrays or in objects by label', table);
    const has = (label: string): boolean => entryOf(table, label) !== undefined;
    const known = (axis?: Axis): axis is readonly string[] => typeof axis === 'object' && axis.some(has);
    const complete = (axis?: Axis): axis is readonly string[] => typeof axis === 'object' && axis.every(has);
    // Of several that fit, prefer the one at this depth.
    const candidates = [like[axes.length], ...like];
    const labels =
      candidates.find(complete) ?? candidates.find(known) ?? (checkAxis(keysOf(table), field) as readonly string[]);
    axes.push(labels);
    level = entryOf(table, labels.find(has) as string);
  }
  return axes;
}

/** Nested data as a flat array. In bounds, which have a `range`, a label that is left out is open. */
export function flatten(data: unknown, axes: Axes, field: string, range?: Range): Float64Array {
  checkShape(axes.map(lengthOf), field);
  const flat = new Float64Array(sizeOf(axes));
  const open = range && (range.min === -Infinity ? -Infinity : Infinity);
  let count = 0;
  const read = (level: unknown, depth: number, path: string): void => {
    const axis = axes[depth];
    if (axis === undefined) return void (flat[count++] = checkNumber(level ?? open ?? level, path, range));
    const length = lengthOf(axis);
    if (open && (level ?? undefined) === undefined)
      return void flat.fill(open, count, (count += sizeOf(axes.slice(depth))));
    const listed = isArray(level);
    if (listed ? level.length !== length : typeof axis === 'number' || !isObject(level))
      refuse(path, `an array of ${length} entries${typeof axis === 'number' ? '' : ', or an object by label'}`, level);
    const stray =
      open &&
      !listed &&
      keysOf(level as object).find((key) => typeof key !== 'string' || positionOf(axis, key) === undefined);
    if (stray) throw new InputError(member(path, String(stray)), 'expected a label of the expression');
    for (let k = 0; k < length; k++) {
      const label = listed ? '' : (axis as readonly string[])[k];
      const entry = listed ? level[k] : entryOf(level as object, label);
      if (depth + 1 === axes.length && Number.isFinite(entry)) flat[count++] = entry as number;
      else read(entry, depth + 1, listed ? `${path}[${k}]` : member(path, label));
    }
  };
  read(data, 0, field);
  return flat;
}

export const scalar = (value: number): Node => new Node('constant', [], [], { values: Float64Array.of(value) });

/** Data that is to go with an expression whose axes are `like`. */
export function constantOf(data: unknown, like: Axes, field: string, range?: Range): Node {
  if (Number.isFinite(data)) return scalar(data as number);
  const axes = axesOf(data, like, field);
  const values = flatten(data, axes, field, range);
  const isFlat = like.length > 1 && axes.length === 1 && axes[0] === sizeOf(like);
  // An object has no order, so its labels cannot stand for positions.
  const unknown = like.length ? axes.find((axis) => typeof axis === 'object' && !like.includes(axis)) : undefined;
  if (unknown) refuse(field, 'an array, or an object with the labels of an axis', (unknown as string[])[0]);
  return new Node('constant', isFlat ? like : axes, [], { values });
}

/** A flat array as nested arrays, with objects along the axes that have labels. */
export function nest(flat: ArrayLike<number>, axes: Axes): unknown {
  let count = 0;
  const write = (depth: number): unknown => {
    const axis = axes[depth];
    // Adding 0 turns −0 into 0.
    if (axis === undefined) return flat[count++] + 0;
    if (typeof axis === 'number') return Array.from({ length: axis }, () => write(depth + 1));
    const record = {};
    for (const label of axis) put(record, label, write(depth + 1));
    return record;
  };
  return write(0);
}
