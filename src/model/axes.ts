/** Axes: their checks, and the positions of entries, which are stored with the last axis running fastest. */
import { checkInteger, checkList, MAX_SIZE } from '../input/check.js';
import { refuse, show } from '../input/error.js';
import type { Axes, Axis } from './types.js';

export const lengthOf = (axis: Axis): number => (typeof axis === 'number' ? axis : axis.length);

export const sizeOf = (axes: Axes): number => axes.reduce<number>((size, axis) => size * lengthOf(axis), 1);

export function showAxes(axes: Axes): string {
  const showAxis = (axis: Axis): string =>
    typeof axis === 'number'
      ? `${axis}`
      : `${axis.length} (${axis.slice(0, 2).map(show).join(', ')}${axis.length > 2 ? ', …' : ''})`;
  return axes.length ? `shape [${axes.map(showAxis).join(', ')}]` : 'a scalar';
}

export function checkAxis(axis: unknown, field: string): Axis {
  if (!Array.isArray(axis)) return checkInteger(axis, field);
  const seen = new Set<string>();
  for (const label of checkList(axis, field, 'at least one label', 1)) {
    if (typeof label !== 'string' || seen.has(label))
      refuse(`${field}[${seen.size}]`, 'a string that no other label is', label);
    seen.add(label);
  }
  return [...seen];
}

export function checkShape(shape: unknown = [], field: string): Axes {
  const axes =
    Array.isArray(shape) && typeof shape[0] !== 'string'
      ? checkList(shape, field, 'at most 32 axes', 0, 32).map((axis, k) => checkAxis(axis, `${field}[${k}]`))
      : [checkAxis(shape, field)];
  return sizeOf(axes) > MAX_SIZE ? refuse(field, `at most ${MAX_SIZE} entries`, sizeOf(axes)) : axes;
}

/** Whether two axes have the same length, and the same labels in the same order if both have labels. */
export const agree = (a: Axis, b: Axis): boolean =>
  a === b ||
  (lengthOf(a) === lengthOf(b) &&
    (typeof a === 'number' || typeof b === 'number' || a.every((label, k) => label === b[k])));

const directories = new WeakMap<readonly string[], Map<unknown, number>>();

/** Undefined if the axis has no such label or position. */
export function positionOf(axis: Axis, place: unknown): number | undefined {
  const length = lengthOf(axis);
  if (typeof place === 'number')
    return Number.isInteger(place) && place >= -length && place < length ? (place + length) % length : undefined;
  if (typeof axis === 'number') return undefined;
  if (!directories.has(axis)) directories.set(axis, new Map(axis.map((label, k) => [label, k])));
  return directories.get(axis)?.get(place);
}

/** How far apart neighbours along each axis are stored. */
export const stridesOf = (axes: Axes): number[] => axes.map((_, k) => sizeOf(axes.slice(k + 1)));

/** For each entry of a new array: `first` plus, for each of its axes, what its place along that axis adds. */
export function spread(steps: readonly (readonly number[])[], first = 0): Int32Array {
  let positions = Int32Array.of(first);
  for (const along of steps) {
    const longer = new Int32Array(positions.length * along.length);
    for (let i = 0, k = 0; i < positions.length; i++)
      for (let j = 0; j < along.length; j++) longer[k++] = positions[i] + along[j];
    positions = longer;
  }
  return positions;
}

/** 0, `stride`, 2·`stride` and so on, along an axis. */
export function stepsOf(axis: Axis, stride: number): number[] {
  const steps = new Array<number>(lengthOf(axis));
  for (let k = 0; k < steps.length; k++) steps[k] = k * stride;
  return steps;
}
