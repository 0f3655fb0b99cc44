/** Reads an object of options. */
import { checkObject } from '../input/check.js';

/** A copy of the `known` fields, each read once. Unlike a spread, it keeps those that are inherited or getters. */
export function readFields<T extends object>(value: T, field: string, known: readonly string[]): T {
  const source = checkObject(value, field, known);
  const copy: Record<string, unknown> = {};
  for (const name of known) {
    const entry = source[name];
    if (entry !== undefined) copy[name] = entry;
  }
  return copy as T;
}
