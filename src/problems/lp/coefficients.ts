/** The matrix of a named LP, which is filled a variable at a time. */
import { claim } from '../../input/allowance.js';
import { tidyCsr, transposeCsr } from '../../ir/csr.js';
import type { BoundMap, Csr } from '../../ir/map.js';
import { pooledDoubles } from '../../ir/pool.js';
import { compressedMap } from '../../linear/compressed.js';
import { checkedTable, tableEntries, tableMap } from '../../linear/table.js';
import { DENSE_SHARE, SMALL_TABLE } from './tuning.js';

export abstract class Coefficients {
  private map?: BoundMap;

  constructor(
    protected readonly m: number,
    protected readonly n: number,
  ) {}

  /** Columns come in order. A repeated entry replaces the earlier one, as in yalps. */
  abstract set(row: number, column: number, value: number): void;

  abstract byColumns(): Csr;

  /** The product with x. */
  abstract totals(x: Float64Array): Float64Array;

  /** As a map of `rows` rows, of which any beyond its own are empty. A solver keeps its factor while this is the same. */
  mapOf(rows: number): BoundMap {
    if (this.map?.size === rows) return this.map;
    const table = rows === this.m && this.table();
    if (table) return (this.map = tableMap(checkedTable(table, rows, this.n)));
    const lines = this.byColumns();
    return (this.map = compressedMap(() => lines, true, rows, this.n, lines.values.length));
  }

  /** Row after row, if it is best stored in full. */
  protected abstract table(): Float64Array | undefined;
}

class Tabled extends Coefficients {
  private readonly values = pooledDoubles(this.m * this.n);

  set(row: number, column: number, value: number): void {
    this.values[row * this.n + column] = value;
  }

  byColumns(): Csr {
    return transposeCsr(tableEntries(checkedTable(this.values, this.m, this.n), 0), this.n);
  }

  totals(x: Float64Array): Float64Array {
    const { m, n, values } = this;
    const totals = pooledDoubles(m);
    for (let j = 0; j < n; j++) {
      const amount = x[j];
      if (amount !== 0) for (let i = 0; i < m; i++) totals[i] += values[i * n + j] * amount;
    }
    return totals;
  }

  protected table(): Float64Array {
    return this.values;
  }
}

class Listed extends Coefficients {
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];
  /** Where each row's latest entry stands. */
  private readonly latest = new Int32Array(this.m).fill(-1);

  set(row: number, column: number, value: number): void {
    const at = this.latest[row];
    if (at >= 0 && this.columns[at] === column) this.values[at] = value;
    else if (value) {
      this.latest[row] = this.rows.push(row) - 1;
      this.columns.push(column);
      this.values.push(value);
    }
  }

  byColumns(): Csr {
    const starts = new Int32Array(this.n + 1);
    for (const column of this.columns) starts[column + 1]++;
    for (let j = 0; j < this.n; j++) starts[j + 1] += starts[j];
    return tidyCsr({ starts, indices: Int32Array.from(this.rows), values: Float64Array.from(this.values) }, this.m);
  }

  totals(x: Float64Array): Float64Array {
    const { rows, columns, values } = this;
    const totals = new Float64Array(this.m);
    for (let k = 0; k < values.length; k++) totals[rows[k]] += values[k] * x[columns[k]];
    return totals;
  }

  protected table(): Float64Array | undefined {
    const { m, n, rows, columns, values } = this;
    if (values.length < DENSE_SHARE * m * n) return undefined;
    claim(m * n);
    const table = new Float64Array(m * n);
    for (let k = 0; k < values.length; k++) table[rows[k] * n + columns[k]] = values[k];
    return table;
  }
}

export const coefficientsOf = (m: number, n: number): Coefficients =>
  new (m * n <= SMALL_TABLE ? Tabled : Listed)(m, n);
