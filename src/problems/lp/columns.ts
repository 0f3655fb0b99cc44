/** The coefficients of a named LP, a variable to a line. */
import { claim } from '../../input/allowance.js';
import { checkNumber } from '../../input/check.js';
import { isLiteral, isObject } from '../../input/data.js';
import { tidyCsr } from '../../ir/csr.js';
import type { Csr } from '../../ir/map.js';
import { pooledDoubles, pooledInts } from '../../ir/pool.js';
import { fieldOf, isIterable, type tableOf } from './fields.js';
import type { Names } from './names.js';
import { FIRST_ENTRIES } from './tuning.js';

/** What depends on `variables`, and on the names of the constraints and the objective. */
export class Columns {
  /** A list of pairs may repeat a name, and each is then a column of its own, as in yalps. */
  readonly variables: readonly unknown[];
  readonly repeats: boolean;
  /** A model without variables has one column, which is empty. */
  readonly costs: Float64Array;
  /** Whether any variable has the objective's coefficient. */
  priced = false;
  /** Where each column starts in `rows` and `values`, which have room to spare. */
  readonly starts = [0];
  rows: Int32Array;
  values: Float64Array;
  count = 0;
  /**
   * The names that the last variable listed, at first the constraints', and their rows, or −1 for a name that is not
   * just a constraint. Variables mostly list the same names in the same order, which saves looking them up.
   */
  private readonly keys: unknown[];
  private readonly keyRows: number[];
  private readonly objectiveRow: number;

  constructor(
    table: unknown,
    readonly constraints: Names,
    readonly objective: unknown,
    read: typeof tableOf,
  ) {
    const { keys: variables, values: lists } = read(table, 'variables');
    const { list } = constraints;
    this.variables = variables;
    this.repeats = isIterable(table) && new Set(variables).size < variables.length;
    this.costs = pooledDoubles(variables.length || 1);
    const room = Math.min(variables.length * list.length, FIRST_ENTRIES);
    this.rows = pooledInts(room);
    this.values = pooledDoubles(room);
    this.objectiveRow = list.indexOf(objective);
    this.keys = list.slice();
    this.keyRows = list.map((_, row) => (row === this.objectiveRow ? -1 : row));
    const inherits = Object.keys(Object.prototype).length > 0;
    let latest: Int32Array | undefined;
    for (let j = 0; j < variables.length; j++) {
      const given = lists[j];
      this.reserve(list.length);
      if (isObject(given) && isLiteral(given) && !inherits && !(Symbol.iterator in given)) this.readLiteral(j, given);
      else this.readPairs(j, read(given, fieldOf('variables', variables[j])), (latest ??= pooledInts(list.length)));
      claim(2 * (this.count - this.starts[j]));
      this.starts.push(this.count);
    }
    if (!variables.length) this.starts.push(0);
  }

  /** The coefficients of the constraints. */
  entries(): Csr {
    const [indices, values] = [this.rows.slice(0, this.count), this.values.slice(0, this.count)];
    return tidyCsr({ starts: Int32Array.from(this.starts), indices, values }, this.constraints.list.length);
  }

  private reserve(more: number): void {
    const { rows, values, count } = this;
    if (count + more <= rows.length) return;
    const room = Math.max(count + more, 2 * count, 2 * rows.length);
    (this.rows = pooledInts(room)).set(rows);
    (this.values = pooledDoubles(room)).set(values);
  }

  /** `for…in` is the quickest way through an object's fields. Its names cannot repeat. */
  private readLiteral(j: number, given: object): void {
    const { keys, keyRows, rows, values } = this;
    let { count } = this;
    let k = 0;
    for (const key in given) {
      const value = (given as Record<string, unknown>)[key];
      const usual = k < keys.length && key === keys[k] && typeof value === 'number' && value - value === 0;
      let row = usual ? keyRows[k] : -1;
      if (row < 0) row = this.rowOf(j, k, key, value);
      k++;
      if (row < 0 || value === 0) continue;
      rows[count] = row;
      values[count++] = value as number;
    }
    this.count = count;
  }

  /** A repeated name replaces the earlier coefficient, as in yalps. `latest` has the end of each row's latest entry. */
  private readPairs(j: number, given: ReturnType<typeof tableOf>, latest: Int32Array): void {
    given.keys.forEach((key, k) => {
      const value = given.values[k] as number;
      const row = this.rowOf(j, k, key, value);
      if (row < 0) return;
      if (latest[row] <= this.starts[j]) {
        if (!value) return;
        this.rows[this.count] = row;
        latest[row] = ++this.count;
      }
      this.values[latest[row] - 1] = value;
    });
  }

  /** Checks the `k`th entry of a variable, and takes it if it is a cost. Returns its row, or −1 if it has none. */
  private rowOf(j: number, k: number, key: unknown, value: unknown): number {
    const { keys, keyRows } = this;
    const isCost = key === this.objective;
    if (k === keys.length || key !== keys[k]) {
      keys[k] = key;
      keyRows[k] = isCost ? -1 : this.constraints.placeOf(key);
    }
    const row = isCost ? this.objectiveRow : keyRows[k];
    if (value === undefined || (row < 0 && !isCost)) return -1;
    if (!Number.isFinite(value)) checkNumber(value, fieldOf(fieldOf('variables', this.variables[j]), key));
    if (isCost) {
      this.costs[j] = value as number;
      this.priced = true;
    }
    return row;
  }
}
