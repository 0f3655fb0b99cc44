/** Checks on users' values. Each returns the value, typed, or throws an `InputError` that names the field. */
import { adviceOnField } from './advice.js';
import { claim } from './allowance.js';
import { type Fields, isArray, isLiteral, isRecord, readInherited } from './data.js';
import { InputError, member, refuse } from './error.js';

export { isArray };

/** Any array or typed array of numbers. */
export type Vector = ArrayLike<number>;

/** One number for all coordinates, or one for each. */
export type PerCoordinate = number | Vector;

/** One bound for all coordinates, or one for each. `null` is an open bound, as JSON writes an infinite one. */
export type Limit = number | null | ArrayLike<number | null>;

/** The longest vector whose doubles fit in half of Wasm's 4 GiB. */
export const MAX_SIZE = 2 ** 28;

/** A closed interval of doubles and its name in messages. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly text: string;
  /** What `null` stands for, where it is allowed. */
  readonly open?: number;
}

const LARGEST = Number.MAX_VALUE;
const FINITE: Range = { min: -LARGEST, max: LARGEST, text: 'a finite number' };
export const NONNEGATIVE: Range = { min: 0, max: LARGEST, text: 'a finite number ≥ 0' };
export const POSITIVE: Range = { min: Number.MIN_VALUE, max: LARGEST, text: 'a finite number > 0' };
export const LOWER_BOUND: Range = {
  min: -Infinity,
  max: LARGEST,
  text: 'a finite number or -Infinity',
  open: -Infinity,
};
export const UPPER_BOUND: Range = { min: -LARGEST, max: Infinity, text: 'a finite number or Infinity', open: Infinity };

export function checkNumber(value: unknown, field: string, range = FINITE): number {
  if (value === null && range.open) return range.open;
  return typeof value === 'number' && value >= range.min && value <= range.max
    ? value
    : refuse(field, range.text, value);
}

export function checkInteger(value: unknown, field: string, min = 1, max = MAX_SIZE): number {
  return typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max
    ? value
    : refuse(field, `a whole number from ${min} to ${max}`, value);
}

/** A whole number that may be a bigint, as 64-bit indices and shapes are. */
export function checkIndex(value: unknown, field: string, min = 0, max = MAX_SIZE): number {
  return checkInteger(typeof value === 'bigint' ? Number(value) : value, field, min, max);
}

/** The length of an array, read once; −1 for any other value. */
export function lengthOf(value: unknown): number {
  const length = isArray(value) ? value.length : -1;
  return Number.isInteger(length) ? length : -1;
}

/** The length of an array of `size` values, or of any number within the limit. The values are not looked at. */
export function checkLength(value: unknown, field: string, size?: number): number {
  const length = lengthOf(value);
  if (size === undefined ? length >= 0 && length <= MAX_SIZE : length === size) return length;
  const expected = `an array of ${size ?? `at most ${MAX_SIZE}`} numbers`;
  if (length < 0) refuse(field, expected, value);
  throw new InputError(field, `expected ${expected}, found an array of length ${length}`);
}

/** A copy of an array of `min` to `max` entries, for the caller to check. It ends at the first hole. */
export function checkList(value: unknown, field: string, expected: string, min = 0, max = MAX_SIZE): unknown[] {
  const length = lengthOf(value);
  if (length < min || length > max) refuse(field, expected, value);
  const copy = [];
  for (let k = 0; k < length; k++) {
    copy.push((value as ArrayLike<unknown>)[k]);
    if (copy[k] === undefined) break;
  }
  return copy;
}

function checkEntry(entry: unknown, field: string, range: Range): number {
  if (isArray(entry)) refuse(field, range.text, entry, 'a vector is one flat array, as from .flat()');
  return checkNumber(entry, field, range);
}

const ownDoubles = (length: number): Float64Array => new Float64Array(length);

/** A checked copy. Any length will do when `size` is undefined. */
export function checkVector(
  value: unknown,
  field: string,
  size?: number,
  range = FINITE,
  allocate = ownDoubles,
): Float64Array {
  const { min, max, open } = range;
  const copy = allocate(checkLength(value, field, size));
  for (let j = 0; j < copy.length; j++) {
    const entry = (value as ArrayLike<unknown>)[j];
    if (typeof entry === 'number' && entry >= min && entry <= max) copy[j] = entry;
    else copy[j] = entry === null && open ? open : checkEntry(entry, `${field}[${j}]`, range);
  }
  return copy;
}

export function checkEach(
  value: unknown,
  field: string,
  size?: number,
  range = FINITE,
  allocate = ownDoubles,
): number | Float64Array {
  return isArray(value) ? checkVector(value, field, size, range, allocate) : checkNumber(value, field, range);
}

/** A vector, or one number for all its coordinates. Undefined if it was left out. */
export function checkOffset(value: unknown, field: string, size: number): Float64Array | undefined {
  if (typeof value !== 'number') return value === undefined ? undefined : checkVector(value, field, size);
  claim(size);
  return new Float64Array(size).fill(checkNumber(value, field));
}

/**
 * A record. With `known`, any other field is refused, so that a typo cannot be ignored, and the result is a shallow
 * copy for which each field, inherited ones too, was read once.
 */
export function checkObject(value: unknown, field: string, known?: readonly string[]): Fields {
  if (!isRecord(value)) refuse(field, 'an object', value);
  if (!known) return value;
  const copy = { ...value };
  const names = Object.keys(copy);
  for (const name of names) {
    if (known.includes(name)) continue;
    const advice = adviceOnField(name, known);
    const detail = `unknown field; expected ${known.join(', ') || 'none'}${advice ? `; ${advice}` : ''}`;
    throw new InputError(member(field, name), detail);
  }
  if (isLiteral(value) && Object.getOwnPropertyNames(value).length === names.length) return copy;
  for (const name of known) if (name in value && !(name in copy)) copy[name] = readInherited(value, name);
  return copy;
}

export function checkFunction<F>(value: F, field: string): F {
  return typeof value === 'function' ? value : refuse(field, 'a function', value);
}

export function checkChoice<const T>(value: unknown, field: string, choices: readonly T[]): T {
  return choices.includes(value as T)
    ? (value as T)
    : refuse(field, choices.flatMap((choice) => JSON.stringify(choice) ?? []).join(' or '), value);
}
