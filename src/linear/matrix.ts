/** Matrices that users already have: arrays of rows, and the objects of the ml-matrix and ndarray packages. */
import { FLAT_MATRIX } from '../input/advice.js';
import { checkInteger, checkLength, checkList, lengthOf } from '../input/check.js';
import { isArray, tagOf } from '../input/data.js';
import { InputError, refuse } from '../input/error.js';
import type { BoundMap, Table } from '../ir/map.js';
import { csrMap } from './compressed.js';
import { checkFit, checkShape, type Place } from './shape.js';
import { settle, tableEntries, tableMap } from './table.js';

/** A matrix or a view from the ml-matrix package. */
export interface MlMatrix {
  readonly rows: number;
  readonly columns: number;
  to2DArray(): number[][];
}

/** A two-dimensional array from the ndarray package. */
export interface NdArray {
  readonly data: ArrayLike<number>;
  readonly shape: readonly number[];
  readonly stride: readonly number[];
  readonly offset: number;
}

const SAMPLES = 256;
/** Past this many entries a matrix is left dense, to be refused for its size before any of it is read. */
const MAX_SCAN = 2 ** 31;
/** A sparse product costs about five times as much for each entry as a dense one. */
const SPARSE_SHARE = 1 / 8;

/** Judged from entries spread by an additive recurrence, which no band or block pattern falls in step with. */
function mostlyZeros(table: Table): boolean {
  const { rows, cols, step } = table;
  if (rows * cols < 4 * SAMPLES || rows * cols > MAX_SCAN) return false;
  let nonzeros = 0;
  for (let k = 1; k <= SAMPLES; k++) {
    const i = Math.floor(((k * 0.7548776662) % 1) * rows);
    const j = Math.floor(((k * 0.569840291) % 1) * cols);
    if (table.line(i)[table.start(i) + j * step] !== 0 && ++nonzeros > SPARSE_SHARE * SAMPLES) return false;
  }
  return true;
}

export function bindRows(given: readonly unknown[], place: Place): BoundMap {
  const { field } = place;
  const rows = lengthOf(given);
  const first = rows > 0 ? given[0] : undefined;
  if (rows < 0) refuse(field, 'an array of rows', given);
  if (typeof first === 'number') refuse(`${field}[0]`, 'an array of numbers', first, FLAT_MATRIX);
  const cols = rows ? checkLength(first, `${field}[0]`) : (place.cols ?? 0);
  checkFit(place, rows, cols);
  const lines = [first];
  for (let i = 1; i < rows; i++) {
    const line = given[i];
    if (lengthOf(line) !== cols) checkLength(line, `${field}[${i}]`, cols);
    lines.push(line);
  }
  const line = (i: number): ArrayLike<unknown> => lines[i] as ArrayLike<unknown>;
  const table = settle({ rows, cols, step: 1, line, start: () => 0, field: (i) => `${field}[${i}]` });
  return mostlyZeros(table) ? csrMap(tableEntries(table, rows + cols), rows, cols) : tableMap(table);
}

function bindMlMatrix(matrix: MlMatrix & { data?: unknown }, place: Place): BoundMap {
  const [rows, cols] = checkShape([matrix.rows, matrix.columns], place);
  // A plain Matrix keeps its rows in `data`, where they can be read without a copy. Views must be asked.
  const { data } = matrix;
  const plain = Array.isArray(data) && data.length === rows && tagOf(data[0]) === 'Float64Array';
  const lines: unknown = plain && data[0].length === cols ? data : matrix.to2DArray();
  if (!Array.isArray(lines)) refuse(place.field, 'an array of rows from to2DArray()', lines);
  return bindRows(lines, { field: place.field, rows, cols });
}

function bindNdArray({ data, shape, stride, offset = 0 }: NdArray, place: Place): BoundMap {
  const { field } = place;
  const [rows, cols] = checkShape(shape, place);
  if (!isArray(data)) refuse(`${field}.data`, 'an array of numbers', data);
  const strides = checkList(stride, `${field}.stride`, 'an array of 2 numbers', 2, 2);
  const length = lengthOf(data);
  const [down, step] = [0, 1].map((k) => checkInteger(strides[k], `${field}.stride[${k}]`, -(2 ** 31), 2 ** 31));
  const first = checkInteger(offset, `${field}.offset`, 0, 2 ** 32);
  const corners = [0, down * (rows - 1)].flatMap((at) => [first + at, first + at + step * (cols - 1)]);
  if (rows && cols && corners.some((at) => at < 0 || at >= Math.min(length, 2 ** 31))) {
    throw new InputError(field, `expected shape, stride and offset to stay within the ${length} values of data`);
  }
  return tableMap(
    settle({ rows, cols, step, line: () => data, start: (i) => first + i * down, field: () => `${field}.data` }),
  );
}

/** Undefined for an object of neither package. */
export function bindForeign(value: object, place: Place): BoundMap | undefined {
  if (typeof (value as MlMatrix).to2DArray === 'function') return bindMlMatrix(value as MlMatrix, place);
  return 'stride' in value && 'data' in value ? bindNdArray(value as NdArray, place) : undefined;
}
