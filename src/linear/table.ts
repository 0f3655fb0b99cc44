/** Dense matrices, read where the user keeps them. Entries are checked as they are copied, in the same pass. */
import { checkNumber } from '../input/check.js';
import type { BoundMap, Csr } from './bound.js';
import { collectCsr, once } from './csr.js';

/** Entry (i, j) is `line(i)[start(i) + j * step]`, or `line(i)[start(i) + picks[j] * step]` if there are `picks`. */
export interface Table {
  readonly rows: number;
  readonly cols: number;
  readonly step: number;
  readonly picks?: Int32Array;
  line(i: number): ArrayLike<unknown>;
  start(i: number): number;
  /** The field that holds `line(i)`. */
  field(i: number): string;
}

/** A transposing copy goes tile by tile, so that the lines being written stay in cache. */
const TILE_ROWS = 32;
const TILE_COLS = 128;

/** Copies columns `from` up to `end` of row i to `target[to + j * stride]`. */
function copyRun(
  table: Table,
  i: number,
  from: number,
  end: number,
  target: Float64Array,
  to: number,
  stride: number,
): void {
  const { step, picks } = table;
  const line = table.line(i);
  const start = table.start(i);
  for (let j = from; j < end; j++) {
    const at = start + (picks ? picks[j] : j) * step;
    const value = line[at];
    if (typeof value === 'number' && value - value === 0) target[to + j * stride] = value;
    else checkNumber(line[at], `${table.field(i)}[${at}]`);
  }
}

/** Writes entry (i, j) to `target[i * rowStride + j * colStride]`. */
export function writeTable(table: Table, target: Float64Array, rowStride: number, colStride: number): void {
  const { rows, cols } = table;
  const width = colStride === 1 ? cols : TILE_COLS;
  for (let top = 0; top < rows; top += TILE_ROWS) {
    for (let j = 0; j < cols; j += width) {
      for (let i = top; i < Math.min(top + TILE_ROWS, rows); i++) {
        copyRun(table, i, j, Math.min(j + width, cols), target, i * rowStride, colStride);
      }
    }
  }
}

/** The nonzero entries. */
export function tableEntries(table: Table): Csr {
  const { rows, cols } = table;
  const row = new Float64Array(cols);
  return collectCsr(rows, Math.min(rows * cols, 4 * (rows + cols)), (i, put) => {
    copyRun(table, i, 0, cols, row, 0, 1);
    for (let j = 0; j < cols; j++) if (row[j] !== 0) put(j, row[j]);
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
  const args = [{ doubles, write }];
  return {
    kernel: wide ? 'transposedMap' : 'denseMap',
    size: rows,
    cols,
    args: wide ? [{ kernel: 'denseMap', size: cols, cols: rows, args }] : args,
    cost: doubles,
    table,
    entries: once(() => tableEntries(table)),
    writeDense: (target, stride) => writeTable(table, target, stride, 1),
  };
}
