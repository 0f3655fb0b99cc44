/** Dense matrices, read where the user keeps them. Entries are checked as they are copied, in the same pass. */
import { checkNumber } from '../input/check.js';
import type { BoundMap, Csr } from './bound.js';
import { collectCsr, once } from './csr.js';

/** Entry (i, j) is `line(i)[start(i) + j * step]`. */
export interface Table {
  readonly rows: number;
  readonly cols: number;
  readonly step: number;
  line(i: number): ArrayLike<unknown>;
  start(i: number): number;
  /** The field that holds `line(i)`. */
  field(i: number): string;
}

/** A transposing copy goes tile by tile, so that the lines being written stay in cache. */
const TILE_ROWS = 32;
const TILE_COLS = 128;

/** Copies `count` numbers. Returns the position of the first value that is not a finite number, or -1. */
function copyRun(
  line: ArrayLike<unknown>,
  from: number,
  step: number,
  count: number,
  target: Float64Array,
  to: number,
  stride: number,
): number {
  for (; count > 0; count--, from += step, to += stride) {
    const value = line[from];
    if (typeof value !== 'number' || value - value !== 0) return from;
    target[to] = value;
  }
  return -1;
}

/** Writes entry (i, j) to `target[i * rowStride + j * colStride]`. */
export function writeTable(table: Table, target: Float64Array, rowStride: number, colStride: number): void {
  const { rows, cols, step } = table;
  const width = colStride === 1 ? cols : TILE_COLS;
  for (let top = 0; top < rows; top += TILE_ROWS) {
    for (let j = 0; j < cols; j += width) {
      const count = Math.min(width, cols - j);
      for (let i = top; i < Math.min(top + TILE_ROWS, rows); i++) {
        const line = table.line(i);
        const bad = copyRun(
          line,
          table.start(i) + j * step,
          step,
          count,
          target,
          i * rowStride + j * colStride,
          colStride,
        );
        if (bad >= 0) checkNumber(line[bad], `${table.field(i)}[${bad}]`);
      }
    }
  }
}

/** The nonzero entries. */
export function tableEntries(table: Table): Csr {
  const { rows, cols, step } = table;
  let count = 0;
  for (let i = 0; i < rows; i++) {
    const line = table.line(i);
    for (let j = 0, at = table.start(i); j < cols; j++, at += step) if (line[at] !== 0) count++;
  }
  return collectCsr(rows, count, (i, put) => {
    const line = table.line(i);
    for (let j = 0, at = table.start(i); j < cols; j++, at += step) {
      const value = line[at];
      if (value === 0) continue;
      put(j, Number.isFinite(value) ? (value as number) : checkNumber(value, `${table.field(i)}[${at}]`));
    }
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
