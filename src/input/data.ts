/**
 * What kind of thing a user's value is. Values come from other realms (a `vm` context, an iframe, an edge runtime's
 * `request.json()`) and from users' classes, so they are told apart by what they have, never by `instanceof`.
 */

export type Fields = Record<string, unknown>;

export const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** An array or a typed array. */
export function isArray(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

/** The name of a built-in type, such as `'Map'` or `'Float64Array'`, in any realm. Otherwise `'Object'`. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export const hasOwn = (value: object, name: string): boolean => Object.prototype.hasOwnProperty.call(value, name);

/** Built-in types whose content is not in their fields, so that they would pass for empty. */
const OPAQUE =
  /^((Weak)?(Map|Set)|(Shared)?ArrayBuffer|DataView|Date|RegExp|Error|URL|Request|Response|Number|String|Boolean|.*(Iterator|Generator))$/;

/** How to make arrays of another package's array or matrix. Undefined for any other value. */
export function conversionOf(value: object): string | undefined {
  const { arraySync, toArray, get, size, length, strides } = value as Fields;
  // TensorFlow.js
  if (typeof arraySync === 'function') return 'its arraySync()';
  if (typeof toArray !== 'function' && typeof get !== 'function') return undefined;
  // stdlib
  if (isArray(strides)) return 'ndarray2array(…) from @stdlib/ndarray-to-array';
  // Apache Arrow, whose own toArray() would turn nulls into numbers.
  if (typeof length === 'number') return 'Array.from(…)';
  // math.js
  return typeof toArray === 'function' && typeof size === 'function' ? 'its toArray()' : undefined;
}

/** A matrix of the ml-matrix or ndarray package. */
export function isForeignMatrix(value: object): boolean {
  const { to2DArray, stride } = value as Fields;
  return typeof to2DArray === 'function' || (isArray(stride) && typeof stride[0] === 'number' && 'data' in value);
}

/** A literal of this realm. Only for short cuts: no value may be treated differently for failing this. */
export const isLiteral = (value: object): boolean => Object.getPrototypeOf(value) === Object.prototype;

/** An object whose content is its fields: a literal of any realm, one without a prototype, or an instance of a class. */
export function isRecord(value: unknown): value is Fields {
  if (!isObject(value)) return false;
  if (isLiteral(value)) return true;
  if (isArray(value) || isPromise(value) || conversionOf(value)) return false;
  // A literal with the fields of an ndarray is no more than those fields.
  if (isForeignMatrix(value) && inheritedNames(value).length) return false;
  return !OPAQUE.test(tagOf(value));
}

const NONE: readonly string[] = [];

/** The getters, methods and defaults that a record has from its class or prototype. */
export function inheritedNames(record: object): readonly string[] {
  let names = NONE;
  // Every realm's Object.prototype has `isPrototypeOf`. This realm's is merely quicker to recognise.
  for (let from = Object.getPrototypeOf(record); from && from !== Object.prototype;) {
    if (hasOwn(from, 'isPrototypeOf')) break;
    names = names.concat(Object.getOwnPropertyNames(from));
    from = Object.getPrototypeOf(from);
  }
  return names.length ? [...new Set(names)].filter((name) => name !== 'constructor' && !hasOwn(record, name)) : NONE;
}

/** An inherited field. A method keeps its `this`. */
export function readInherited(record: Fields, name: string): unknown {
  const value = record[name];
  return typeof value === 'function' ? value.bind(record) : value;
}
