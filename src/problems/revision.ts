/** A solver's private copy of its problem, and updates to that copy. What an update leaves alone keeps its identity. */
import { checkObject } from '../input/check.js';
import {
  type Fields,
  hasOwn,
  inheritedNames,
  isArray,
  isForeignMatrix,
  isObject,
  isRecord,
  readInherited,
  tagOf,
} from '../input/data.js';
import { InputError, member, refuse } from '../input/error.js';
import { once } from '../ir/csr.js';
import { bindMap } from '../linear/bind.js';
import { dense } from '../linear/index.js';
import type { MlMatrix } from '../linear/matrix.js';
import { put } from '../solver/result.js';

/** The fields of a problem that are to change. Lists, such as `terms`, are addressed by position. */
export type Changes<T> = T extends number | string | ArrayLike<number> | { kind: string } | readonly ArrayLike<number>[]
  ? T
  : T extends readonly (infer Item)[]
    ? { readonly [index: number]: Changes<Item> | undefined }
    : { readonly [Field in keyof T]?: Changes<T[Field]> };

const MAX_DEPTH = 200;

/** A `Map` or a list of pairs, either of which a named LP takes in place of an object. */
type Pairs = Iterable<[unknown, unknown]>;

/**
 * An empty record that inherits `names`. Each is read when it is first asked for, since a class may have getters that
 * are no part of the problem.
 */
function inheriting(names: readonly string[], read: (name: string) => unknown): Fields {
  if (!names.length) return {};
  const inherited = {};
  for (const name of names) Object.defineProperty(inherited, name, { get: once(() => read(name)) });
  return Object.create(inherited);
}

/** A matrix of another package, as one of ours. A faulty one is left for its front end to refuse. */
function copyForeign(value: object): unknown {
  try {
    const { size, cols, writeDense } = bindMap(value, 'map');
    // Only an ml-matrix that is mostly zeros is not dense, and its rows will be found sparse again.
    if (!writeDense) return snapshot((value as MlMatrix).to2DArray());
    const values = new Float64Array(size * cols);
    writeDense(values, cols);
    return dense({ shape: [size, cols], values });
  } catch (error) {
    if (error instanceof InputError) return value;
    throw error;
  }
}

/** A deep copy in which whatever was shared stays shared. */
export function snapshot(value: unknown, copies = new Map<unknown, unknown>(), depth = 0): unknown {
  if (!isObject(value)) return value;
  if (copies.has(value)) return copies.get(value);
  if (depth > MAX_DEPTH) throw new InputError('problem', `expected data nested at most ${MAX_DEPTH} deep`);
  let copy: unknown = value;
  if (Array.isArray(value)) {
    const entries: unknown[] = value.slice();
    copy = typeof entries[0] === 'number' ? entries : entries.map((entry) => snapshot(entry, copies, depth + 1));
  } else if (isArray(value)) copy = Float64Array.prototype.slice.call(value);
  else if (isRecord(value)) copy = copyRecord(value, copies, depth + 1);
  else if (isForeignMatrix(value)) copy = copyForeign(value);
  else if (tagOf(value) === 'Map') copy = new Map(snapshot([...(value as Pairs)], copies, depth) as Pairs);
  copies.set(value, copy);
  return copy;
}

function copyRecord(record: Fields, copies: Map<unknown, unknown>, depth: number): Fields {
  const copy = inheriting(inheritedNames(record), (name) => snapshot(readInherited(record, name), copies, depth));
  for (const name of Object.keys(record)) put(copy, name, snapshot(record[name], copies, depth));
  return copy;
}

/** Operators and maps are replaced whole. */
const isMergeable = (value: unknown): value is Fields =>
  isRecord(value) && typeof value.kind !== 'string' && !isForeignMatrix(value);

function mergeList(list: unknown[], changes: object, field: string): unknown[] {
  const merged = list.slice();
  for (const [key, change] of Object.entries(changes)) {
    const index = /^\d+$/.test(key) ? Number(key) : list.findIndex((item) => isMergeable(item) && item.name === key);
    if (index < 0 || index > merged.length)
      refuse(field, `a position up to ${merged.length}, or the name of a member`, key);
    if (change !== undefined) merged[index] = merge(list[index], change, `${field}[${index}]`);
  }
  return merged;
}

function mergeRecord(current: Fields, change: Fields, field: string): Fields {
  const [kept, given] = [inheritedNames(current), inheritedNames(change)];
  const read = (name: string): unknown => {
    const before = hasOwn(current, name) || kept.includes(name) ? current[name] : undefined;
    const after = hasOwn(change, name) || given.includes(name) ? change[name] : undefined;
    return after === undefined ? before : merge(before, after, member(field, name));
  };
  const own = Object.keys(current);
  for (const name of Object.keys(change)) if (change[name] !== undefined && !hasOwn(current, name)) own.push(name);
  const inherited = given.length ? [...new Set([...kept, ...given])] : kept;
  const merged = inheriting(inherited.length ? inherited.filter((name) => !own.includes(name)) : inherited, read);
  for (const name of own) put(merged, name, read(name));
  return merged;
}

function mergePairs(pairs: Pairs, change: Fields, field: string): Pairs {
  const changes = new Map(Object.entries(change).filter(([, value]) => value !== undefined));
  const added = new Map(changes);
  const merged = Array.from(pairs, ([key, value]): [unknown, unknown] => {
    const name = String(key);
    added.delete(name);
    return [key, changes.has(name) ? merge(value, changes.get(name), member(field, name)) : value];
  });
  return [...merged, ...added];
}

const isPairs = (value: object): value is Pairs =>
  Array.isArray(value) ? Array.isArray(value[0]) && typeof value[0][0] === 'string' : tagOf(value) === 'Map';

function merge(current: unknown, change: unknown, field: string): unknown {
  if (!isObject(current) || !isObject(change)) return change;
  if (isPairs(current) && isMergeable(change)) return mergePairs(current, change, field);
  if (Array.isArray(current)) {
    const isList = isMergeable(current[0]) && (Array.isArray(change) || isMergeable(change));
    return isList ? mergeList(current, change, field) : change;
  }
  return isMergeable(current) && isMergeable(change) ? mergeRecord(current, change, field) : change;
}

export function revised(problem: unknown, changes: unknown): unknown {
  return mergeRecord(problem as Fields, snapshot(checkObject(changes, 'changes')) as Fields, '');
}
