import { checkChoice, checkLength, checkVector, type Vector } from '../input/check.js';
import { InputError, refuse } from '../input/error.js';
import { buckets, once, tidyCsr } from '../ir/csr.js';
import type { BoundMap, Csr } from '../ir/map.js';
import { pooledDoubles, pooledInts } from '../ir/pool.js';
import { createMap, type MapDefinition, type MapDescription } from './bind.js';
import { compressedMap, storedByColumns } from './compressed.js';
import { checkIndices, checkShape, type Place } from './shape.js';

/** Entry (`rows[k]`, `cols[k]`) is `values[k]`. */
export interface Triplets {
  shape: readonly number[];
  rows: Vector;
  cols: Vector;
  values: Vector;
}

/** As in SciPy: row (`'csr'`) or column (`'csc'`) i has the `indices` and `data` from `indptr[i]` to `indptr[i + 1]`. */
export interface Compressed {
  shape: readonly number[];
  format: 'csr' | 'csc';
  indptr: Vector;
  indices: Vector;
  data: Vector;
}

type Parameters = Partial<Triplets & Compressed>;

const TRIPLETS = ['rows', 'cols', 'values'] as const;
const COMPRESSED = ['format', 'indptr', 'indices', 'data'] as const;

/** Sorting takes memory for each row or column. With far more of those than entries, it waits until it is needed. */
const mostlyEmpty = (lines: number, count: number): boolean => lines > 4 * count + 256;

interface Extent {
  readonly rows: number;
  readonly cols: number;
  /** Of entries. */
  readonly count: number;
}

function check(parameters: Parameters, place: Place): Extent {
  const { field } = place;
  const [rows, cols] = checkShape(parameters.shape, place);
  const length = (name: keyof Parameters, wanted?: number): number =>
    checkLength(parameters[name], `${field}.${name}`, wanted);
  if (COMPRESSED.every((name) => parameters[name] === undefined)) {
    return { rows, cols, count: length('cols', length('rows', length('values'))) };
  }
  const stray = TRIPLETS.find((name) => parameters[name] !== undefined);
  if (stray) {
    const detail = `expected either ${TRIPLETS.join(', ')} or ${COMPRESSED.join(', ')}, found fields of both`;
    throw new InputError(`${field}.${stray}`, detail);
  }
  length('indptr', (checkChoice(parameters.format, `${field}.format`, ['csr', 'csc']) === 'csr' ? rows : cols) + 1);
  return { rows, cols, count: length('indices', length('data')) };
}

function inOrder(keys: Int32Array): boolean {
  for (let k = 1; k < keys.length; k++) if (keys[k] < keys[k - 1]) return false;
  return true;
}

/** A stable counting sort by `keys`. Input that is in order already is kept as it is. */
function group(keys: Int32Array, others: Int32Array, values: Float64Array, lines: number): Csr {
  if (inOrder(keys)) {
    const starts = pooledInts(lines + 1);
    for (let i = 0, k = 0; i < lines; starts[++i] = k) while (k < keys.length && keys[k] === i) k++;
    return { starts, indices: others, values };
  }
  const csr = buckets(keys, lines);
  const { starts, indices, values: moved } = csr;
  for (let k = 0; k < keys.length; k++) {
    const place = starts[keys[k] + 1]++;
    indices[place] = others[k];
    moved[place] = values[k];
  }
  return csr;
}

/** Repeats are finite one by one, but their sum may not be. */
function tidy(csr: Csr, width: number, field: string): Csr {
  const result = tidyCsr(csr, width);
  const { values } = result;
  for (let k = 0; values !== csr.values && k < values.length; k++) {
    if (!Number.isFinite(values[k])) refuse(field, 'repeated entries with a finite sum', values[k]);
  }
  return result;
}

/** Checks and copies triplets. The function returned sorts them, by columns if `byColumns`. */
function readTriplets(given: Triplets, field: string, { rows, cols, count }: Extent, byColumns: boolean): () => Csr {
  const i = checkIndices(given.rows, `${field}.rows`, count, rows, pooledInts);
  const j = checkIndices(given.cols, `${field}.cols`, count, cols, pooledInts);
  const values = checkVector(given.values, `${field}.values`, count, undefined, pooledDoubles);
  const [major, minor, lines, width] = byColumns ? [j, i, cols, rows] : [i, j, rows, cols];
  return () => tidy(group(major, minor, values, lines), width, field);
}

function checkStarts(starts: Int32Array, count: number, field: string): void {
  for (let i = 0; i < starts.length; i++) {
    const start = starts[i];
    const fault =
      i === 0 && start > 0
        ? '0'
        : i === starts.length - 1 && start < count
          ? `${count}, the number of entries`
          : i > 0 && start < starts[i - 1] && `at least ${starts[i - 1]}, the number before it`;
    if (fault) refuse(`${field}.indptr[${i}]`, fault, start);
  }
}

/** Checks and copies compressed arrays. The function returned puts each line in order. */
function readCompressed(
  { indptr, indices, data }: Compressed,
  field: string,
  { rows, cols, count }: Extent,
  byColumns: boolean,
): () => Csr {
  const [lines, width] = byColumns ? [cols, rows] : [rows, cols];
  const starts = checkIndices(indptr, `${field}.indptr`, lines + 1, count + 1, pooledInts);
  checkStarts(starts, count, field);
  const csr = {
    starts,
    indices: checkIndices(indices, `${field}.indices`, count, width, pooledInts),
    values: checkVector(data, `${field}.data`, count, undefined, pooledDoubles),
  };
  return () => tidy(csr, width, field);
}

function bind(parameters: Parameters, place: Place): BoundMap {
  const { field } = place;
  const { format } = parameters;
  const extent = check(parameters, place);
  const { rows, cols, count } = extent;
  const byColumns = format ? format === 'csc' : storedByColumns(rows, cols, count);
  const sort = format
    ? readCompressed(parameters as Compressed, field, extent, byColumns)
    : readTriplets(parameters as Triplets, field, extent, byColumns);
  const lines = once(sort);
  const bound = mostlyEmpty(rows + cols, count) ? count : lines().indices.length;
  return compressedMap(lines, byColumns, rows, cols, bound);
}

export const sparseDefinition: MapDefinition<Parameters> = {
  kind: 'sparse',
  fields: ['shape', 'rows', 'cols', 'values', 'format', 'indptr', 'indices', 'data'],
  check,
  bind,
};

/**
 * A sparse matrix of `shape` [rows, columns], from triplets or from CSR or CSC arrays. Indices start at 0 and may
 * come in any order. Repeated entries are summed.
 *
 * @example
 * ```ts
 * sparse({ shape: [2, 3], rows: [0, 1], cols: [2, 0], values: [5, 7] });
 * sparse({ shape: [2, 3], format: 'csr', indptr: [0, 1, 2], indices: [2, 0], data: [5, 7] }); // the same
 * ```
 */
export function sparse(parameters: Triplets | Compressed): MapDescription {
  return createMap(sparseDefinition, parameters);
}
