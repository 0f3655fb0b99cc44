/** A solver's private copy of its problem, and updates to that copy. What an update leaves alone keeps its identity. */
import { checkObject, isArray } from '../input/check.js';
import { InputError, member, refuse } from '../input/error.js';
import { bindMap } from '../linear/bind.js';
import { dense } from '../linear/index.js';
import { put } from '../solver/result.js';

/** The fields of a problem that are to change. Lists, such as `terms`, are addressed by position. */
export type Changes<T> = T extends number | string | ArrayLike<number> | { kind: string } | readonly ArrayLike<number>[]
  ? T
  : T extends readonly (infer Item)[]
    ? { readonly [index: number]: Changes<Item> | undefined }
    : { readonly [Field in keyof T]?: Changes<T[Field]> };

const MAX_DEPTH = 200;

function isPlain(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

/** A matrix of another package, as one of ours. Anything else is left for its front end to judge. */
function copyForeign(value: object): unknown {
  try {
    const { size, cols, writeDense } = bindMap(value, 'map');
    const values = new Float64Array(size * cols);
    writeDense?.(values, cols);
    return writeDense ? dense({ shape: [size, cols], values }) : value;
  } catch (error) {
    if (error instanceof InputError) return value;
    throw error;
  }
}

/** A deep copy in which whatever was shared stays shared. */
export function snapshot(value: unknown, copies = new Map<unknown, unknown>(), depth = 0): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  if (depth > MAX_DEPTH) throw new InputError('problem', `expected data nested at most ${MAX_DEPTH} deep`);
  let copy: unknown;
  if (Array.isArray(value)) {
    copy = typeof value[0] === 'number' ? value.slice() : value.map((entry) => snapshot(entry, copies, depth + 1));
  } else if (isArray(value)) copy = Float64Array.prototype.slice.call(value);
  else if (!isPlain(value)) copy = copyForeign(value);
  else {
    const members: Record<string, unknown> = (copy = {});
    for (const name of Object.keys(value)) put(members, name, snapshot(value[name], copies, depth + 1));
  }
  copies.set(value, copy);
  return copy;
}

/** Operators and maps are replaced whole. */
const isRecord = (value: unknown): value is Record<string, unknown> => isPlain(value) && typeof value.kind !== 'string';

function mergeList(list: unknown[], changes: object, field: string): unknown[] {
  const merged = list.slice();
  for (const [key, change] of Object.entries(changes)) {
    const index = /^\d+$/.test(key) ? Number(key) : list.findIndex((item) => isRecord(item) && item.name === key);
    if (index < 0 || index > merged.length)
      refuse(field, `a position up to ${merged.length}, or the name of a member`, key);
    if (change !== undefined) merged[index] = merge(list[index], change, `${field}[${index}]`);
  }
  return merged;
}

function merge(current: unknown, change: unknown, field: string): unknown {
  if (Array.isArray(current) && isRecord(current[0]) && (isRecord(change) || Array.isArray(change))) {
    return mergeList(current, change, field);
  }
  if (!isRecord(current) || !isRecord(change)) return change;
  const merged = { ...current };
  for (const name of Object.keys(change)) {
    if (change[name] === undefined) continue;
    put(
      merged,
      name,
      merge(Object.hasOwn(current, name) ? current[name] : undefined, change[name], member(field, name)),
    );
  }
  return merged;
}

export function revised(problem: unknown, changes: unknown): unknown {
  return merge(problem, snapshot(checkObject(changes, 'changes')), '');
}
