/** The `start` option of the front ends that have their own names for the blocks. */
import { checkObject, checkVector } from '../input/check.js';
import { member, refuse } from '../input/error.js';
import { type Blocks, put } from '../solver/result.js';
import { namedEntries } from './frontend.js';

/** The fields of a `start` written by hand; undefined when there is none, or it is an earlier result. */
export function writtenStart(start: unknown, fields: readonly string[]): Record<string, unknown> | undefined {
  if (start === undefined || 'state' in checkObject(start, 'options.start')) return undefined;
  return checkObject(start, 'options.start', fields);
}

/** A vector for some of `blocks`, each of which the user knows as a `noun`. */
export function checkBlocks(
  value: unknown,
  field: string,
  blocks: readonly { readonly name: string; readonly size: number }[],
  noun: string,
): Blocks {
  const sizes = new Map(blocks.map(({ name, size }) => [name, size]));
  const checked: Blocks = {};
  for (const [name, vector] of namedEntries(value, field, false)) {
    const path = member(field, name);
    const size = sizes.get(name) ?? refuse(path, `the name of a ${noun}`, name);
    if (vector !== undefined) put(checked, name, checkVector(vector, path, size));
  }
  return checked;
}
