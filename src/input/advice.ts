/** What a user probably meant by a value or a field that is refused. */
import { conversionOf, isArray, isForeignMatrix, isObject, isPromise, tagOf } from './data.js';

/** How to turn a value into one that the library reads, wherever it stands. */
export function adviceOn(value: unknown): string | undefined {
  if (typeof value === 'bigint') return 'convert it with Number(…), or a whole array with Float64Array.from(…, Number)';
  if (!isObject(value) || isArray(value)) return undefined;
  if (isPromise(value)) return 'await it first';
  if (isForeignMatrix(value)) return undefined;
  const tag = tagOf(value);
  const conversion =
    conversionOf(value) ??
    (tag === 'Map'
      ? 'Object.fromEntries(…)'
      : Symbol.iterator in value || ('length' in value && 0 in value)
        ? 'Array.from(…)'
        : tag.endsWith('ArrayBuffer') && 'new Float64Array(…), or the typed array that it holds');
  if (conversion) return `convert it with ${conversion}`;
  return 0 in value ? 'JSON.stringify turns typed arrays into objects, so use serialize and deserialize' : undefined;
}

/** For data that names a constructor which this copy of the library has not run. */
export function adviceOnKind(kind: unknown, noun: string): string | undefined {
  if (typeof kind !== 'string' || !/^\w{1,40}$/.test(kind)) return undefined;
  return (
    `no ${noun} of kind "${kind}" has been made here. If the problem was cloned, as by postMessage or JSON, ` +
    'send serialize(problem) instead and restore it with deserialize'
  );
}

export const FLAT_MATRIX =
  'a matrix is an array of rows: write [[a, b]] for one row, [[a], [b]] for one column, or diagonal({ values })';

const DISCRETE = /^(is_?)?(int|integer|integral|integrality|binary|binarie|bool|boolean)s?$/i;

export const MIXED_INTEGER =
  'variables are real numbers, and integer ones need a mixed-integer solver, such as the package highs';

/** For a field that asks for whole numbers. */
export function adviceOnDiscrete(names: readonly string[]): string | undefined {
  return names.some((name) => DISCRETE.test(name)) ? MIXED_INTEGER : undefined;
}

/** Other solvers' names for our fields. */
const SYNONYMS: Readonly<Record<string, RegExp>> = {
  lower: /^(l|lb|min)$/,
  upper: /^(u|ub|max)$/,
  tolerance: /^(eps|epsilon)$/,
  weight: /^(lambda|alpha)$/,
  size: /^(n|dim|length)$/,
};

/** For a field that is not among the `known` ones. */
export function adviceOnField(name: string, known: readonly string[]): string | undefined {
  const given = name.toLowerCase().replace(/_/g, '');
  const meant = known.filter((candidate) => {
    const lower = candidate.toLowerCase();
    const abbreviated =
      Math.min(lower.length, given.length) > 2 && (lower.startsWith(given) || given.startsWith(lower));
    return lower === given || abbreviated || SYNONYMS[candidate]?.test(given);
  });
  return adviceOnDiscrete([name]) ?? (meant.length ? `did you mean ${meant.join(' or ')}?` : undefined);
}
