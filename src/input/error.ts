import { adviceOn } from './advice.js';
import { isArray, isObject, isPromise, tagOf } from './data.js';

/**
 * Thrown for a problem or an option that cannot be used. The message names the field, what was found there and
 * what was expected.
 *
 * @example
 * ```ts
 * try {
 *   l1({ weight: -1 });
 * } catch (error) {
 *   if (error instanceof InputError) console.log(error.field); // 'l1.weight'
 * }
 * ```
 */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** The path of the field at fault, such as `terms[1].of.w`. */
  readonly field: string;

  constructor(field: string, detail: string) {
    super(`${field}: ${detail}`);
    this.field = field;
  }
}

/** A short, single-line rendering of any value, safe to put in a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (!isObject(value)) return String(value);
  if (isArray(value)) return `an array of length ${value.length}`;
  const tag = isPromise(value) ? 'Promise' : tagOf(value);
  return tag !== 'Object' && /^[\w<>]{1,40}$/.test(tag) ? `an object (${tag})` : 'an object';
}

/** The path of a member whose name the user chose. */
export function member(field: string, name: string): string {
  if (!/^[\w$]{1,40}$/.test(name)) return `${field}[${show(name)}]`;
  return field ? `${field}.${name}` : name;
}

/** `advice` says what was probably meant. */
export function refuse(field: string, expected: string, found: unknown, advice = adviceOn(found)): never {
  throw new InputError(field, `expected ${expected}, found ${show(found)}${advice ? `; ${advice}` : ''}`);
}

/** The result of optional work, or undefined if it does not fit in memory. */
export function withinMemory<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError && error.field === 'problem') return undefined;
    throw error;
  }
}
