/** Dense matrices, read where the user keeps them. Entries are checked as they are copied, in the same pass. */
import { checkNumber } from '../input/check.js';
import { allocateCsr, collectCsr, once } from '../ir/csr.js';
import type { BoundMap, Csr, Table } from '../ir/map.js';
import { pooledDoubles } from '../ir/pool.js';
import { areFinite } from '../ir/vectors.js';
import { storedMatrix } from './stored.js';

/**
 * Smaller tables stay out of `copyFour`. V8 specialises it to the kinds of array that it has seen, and it runs several
 * times slower once it has seen the many kinds that small literals come in.
 */
const LARGE = 4096;

/** From this length a row of doubles is quicker to copy by one call. */
const LONG_ROW = 24;

/** Copies entry (i, j) to `target[to + j * stride]` for each j, and names a bad one. */
function copyRow(table: Table, i: number, target: Float64Array, to: number, stride: number): void {
  const { cols, step, picks } = table;
  const line = table.line(i);
  const start = table.start(i);
  for (let j = 0; j < cols; j++) {
    const at = start + (picks ? picks[j] : j) * step;
    const value = line[at];
    if (typeof value === 'number' && value - value === 0) target[to + j * stride] = value;
    else checkNumber(value, `${table.field(i)}[${at}]`);
  }
}

/** Plain data for `copyFour`, whose compiled code would be thrown away if it called each new table's functions. */
interface Copy {
  readonly lines: readonly ArrayLike<unknown>[];
  readonly starts: readonly number[];
  /** Of each column, from the start of a row. */
  readonly offsets: Int32Array;
  readonly target: Float64Array;
  readonly down: number;
  readonly across: number;
}

/** Four rows from i at once, which shares the work of the loop. False if it meets anything but finite numbers. */
function copyFour({ lines, starts, offsets, target, down, across }: Copy, i: number): boolean {
  const lineA = lines[i];
  const lineB = lines[i + 1];
  const lineC = lines[i + 2];
  const lineD = lines[i + 3];
  const startA = starts[i];
  const startB = starts[i + 1];
  const startC = starts[i + 2];
  const startD = starts[i + 3];
  // Indices stay below 2³¹, and `| 0` spares V8 from checking that.
  for (let j = 0, to = i * down; j < offsets.length; j++, to = (to + across) | 0) {
    const at = offsets[j];
    const a = lineA[(startA + at) | 0];
    const b = lineB[(startB + at) | 0];
    const c = lineC[(startC + at) | 0];
    const d = lineD[(startD + at) | 0];
    if (typeof a !== 'number' || typeof b !== 'number' || typeof c !== 'number' || typeof d !== 'number') return false;
    if (a * 0 + b * 0 + (c * 0 + d * 0) !== 0) return false;
    target[to] = a;
    target[(to + down) | 0] = b;
    target[(to + down + down) | 0] = c;
    target[(to + down + down + down) | 0] = d;
  }
  return true;
}

/** Copies rows four at a time. Returns how many were copied before one that is left over or holds a bad entry. */
function copyLarge(table: Table, target: Float64Array, down: number, across: number): number {
  const { cols, step, picks } = table;
  const rows = table.rows - (table.rows % 4);
  const lines = [];
  const starts = [];
  for (let i = 0; i < rows; i++) {
    lines.push(table.line(i));
    starts.push(table.start(i));
  }
  const offsets = new Int32Array(cols);
  for (let j = 0; j < cols; j++) offsets[j] = (picks ? picks[j] : j) * step;
  const copy = { lines, starts, offsets, target, down, across };
  let done = 0;
  while (done < rows && copyFour(copy, done)) done += 4;
  return done;
}

function copyChecked(values: Float64Array, cols: number, target: Float64Array, down: number, across: number): void {
  if (down === cols && across === 1) return target.set(values);
  for (let k = 0, row = 0; k < values.length; row += down) {
    for (let to = row, end = k + cols; k < end; to += across) target[to] = values[k++];
  }
}

/** Copies whole rows of doubles at once. Returns how many were copied before one of another kind, or with a bad entry. */
function copyTyped(table: Table, target: Float64Array, down: number): number {
  const { rows, cols } = table;
  for (let i = 0; i < rows; i++) {
    const line = table.line(i);
    if (!(line instanceof Float64Array)) return i;
    const start = table.start(i);
    if (start + cols > line.length) return i;
    target.set(line.length === cols ? line : line.subarray(start, start + cols), i * down);
    if (!areFinite(target, i * down, i * down + cols)) return i;
  }
  return rows;
}

/** Writes entry (i, j) to `target[i * down + j * across]`. */
export function writeTable(table: Table, target: Float64Array, down: number, across: number): void {
  const { rows, cols, checked } = table;
  if (checked) return copyChecked(checked, cols, target, down, across);
  const typed =
    across === 1 && table.step === 1 && !table.picks && cols >= LONG_ROW ? copyTyped(table, target, down) : 0;
  const done = typed || (rows * cols < LARGE ? 0 : copyLarge(table, target, down, across));
  for (let i = done; i < rows; i++) copyRow(table, i, target, i * down, across);
}

/**
 * A small table as a checked copy, so that the user's entries are read once. A large one stays where it is, since a
 * copy would double its memory, and is checked at each reading.
 */
export function settle(table: Table): Table {
  const { rows, cols, field } = table;
  if (rows * cols >= LARGE) return table;
  const values = pooledDoubles(rows * cols);
  if (cols) writeTable(table, values, cols, 1);
  return checkedTable(values, rows, cols, field);
}

/** `values` are finite, listed row after row, and must not change afterwards. */
export function checkedTable(
  values: Float64Array,
  rows: number,
  cols: number,
  field: Table['field'] = () => '',
): Table {
  return { rows, cols, step: 1, checked: values, line: () => values, start: (i) => i * cols, field };
}

function checkedEntries(checked: Float64Array, rows: number, cols: number): Csr {
  let count = 0;
  for (let k = 0; k < checked.length; k++) if (checked[k] !== 0) count++;
  const { starts, indices, values } = allocateCsr(rows, count);
  for (let i = 0, k = 0, at = 0; i < rows; starts[++i] = at) {
    for (let j = 0; j < cols; j++, k++) {
      if (checked[k] === 0) continue;
      indices[at] = j;
      values[at++] = checked[k];
    }
  }
  return { starts, indices, values };
}

/** The nonzero entries, of which about `expected` are foreseen. */
export function tableEntries(table: Table, expected: number): Csr {
  const { rows, cols, checked } = table;
  if (checked) return checkedEntries(checked, rows, cols);
  const values = new Float64Array(cols);
  return collectCsr(rows, expected, (i, put) => {
    copyRow(table, i, values, 0, 1);
    for (let j = 0; j < cols; j++) if (values[j] !== 0) put(j, values[j]);
  });
}

/**
 * A wide matrix is stored by columns. Its product is then a sum of columns that skips the zeros of u, and it is
 * the solutions of wide problems that tend to be sparse.
 */
export function tableMap(table: Table): BoundMap {
  const { rows, cols } = table;
  const wide = cols > rows;
  const doubles = rows * cols;
  const write = (target: Float64Array): void => writeTable(table, target, wide ? 1 : cols, wide ? rows : 1);
  const { kernel, args, splittable } = storedMatrix('denseMap', [{ doubles, write }], rows, cols, wide);
  return {
    kernel,
    size: rows,
    cols,
    args,
    splittable,
    cost: doubles,
    table,
    entries: once(() => tableEntries(table, doubles)),
    writeDense: (target, stride) => writeTable(table, target, stride, 1),
  };
}
