/** Checks on users' values. Each returns the value, typed, or throws an `InputError` that names the field. */
import { InputError, member, refuse } from './error.js';

/** Any array or typed array of numbers. */
export type Vector = ArrayLike<number>;

/** One number for all coordinates, or one for each. */
export type PerCoordinate = number | Vector;

/** The longest vector whose doubles fit in half of Wasm's 4 GiB. */
export const MAX_SIZE = 2 ** 28;

/** A closed interval of doubles and its name in messages. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly text: string;
}

const LARGEST = Number.MAX_VALUE;
const FINITE: Range = { min: -LARGEST, max: LARGEST, text: 'a finite number' };
export const NONNEGATIVE: Range = { min: 0, max: LARGEST, text: 'a finite number ≥ 0' };
export const POSITIVE: Range = { min: Number.MIN_VALUE, max: LARGEST, text: 'a finite number > 0' };
export const LOWER_BOUND: Range = { min: -Infinity, max: LARGEST, text: 'a finite number or -Infinity' };
export const UPPER_BOUND: Range = { min: -LARGEST, max: Infinity, text: 'a finite number or Infinity' };

export function checkNumber(value: unknown, field: string, range = FINITE): number {
  return typeof value === 'number' && value >= range.min && value <= range.max
    ? value
    : refuse(field, range.text, value);
}

export function checkInteger(value: unknown, field: string, min = 1, max = MAX_SIZE): number {
  return typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max
    ? value
    : refuse(field, `a whole number from ${min} to ${max}`, value);
}

export function isArray(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** A checked copy. Any length will do when `size` is undefined. */
export function checkVector(value: unknown, field: string, size?: number, range = FINITE): Float64Array {
  if (!isArray(value) || (size === undefined ? value.length > MAX_SIZE : value.length !== size)) {
    refuse(field, `an array of ${size ?? `at most ${MAX_SIZE}`} numbers`, value);
  }
  const { min, max } = range;
  const copy = new Float64Array(value.length);
  for (let j = 0; j < copy.length; j++) {
    const entry = value[j];
    copy[j] =
      typeof entry === 'number' && entry >= min && entry <= max ? entry : checkNumber(entry, `${field}[${j}]`, range);
  }
  return copy;
}

export function checkEach(value: unknown, field: string, size?: number, range = FINITE): number | Float64Array {
  return isArray(value) ? checkVector(value, field, size, range) : checkNumber(value, field, range);
}

/** An object that is not an array. With `known`, any other field is refused, so that a typo cannot be ignored. */
export function checkObject(value: unknown, field: string, known?: readonly string[]): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || isArray(value)) refuse(field, 'an object', value);
  const stray = known && Object.keys(value).find((key) => !known.includes(key));
  if (known && stray !== undefined) {
    throw new InputError(member(field, stray), `unknown field; expected ${known.join(', ') || 'none'}`);
  }
  return value as Record<string, unknown>;
}

export function checkFunction<F>(value: F, field: string): F {
  return typeof value === 'function' ? value : refuse(field, 'a function', value);
}

export function checkChoice<const T>(value: unknown, field: string, choices: readonly T[]): T {
  return choices.includes(value as T)
    ? (value as T)
    : refuse(field, choices.map((choice) => JSON.stringify(choice)).join(' or '), value);
}
