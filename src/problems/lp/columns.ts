/** The coefficients of a named LP. */
import { claim } from '../../input/allowance.js';
import { checkNumber } from '../../input/check.js';
import { hasOwn, isObject } from '../../input/data.js';
import { pooledDoubles } from '../../ir/pool.js';
import { type Coefficients, coefficientsOf } from './coefficients.js';
import { fieldOf, isIterable, type tableOf } from './fields.js';
import type { Names } from './names.js';

/** What depends on `variables`, and on the names of the constraints and the objective. */
export class Columns {
  /** A list of pairs may repeat a name, and each is then a column of its own, as in yalps. */
  readonly variables: readonly unknown[];
  readonly repeats: boolean;
  /** A model without variables has one column, which is empty. */
  readonly costs: Float64Array;
  /** Whether any variable has the objective's coefficient. */
  priced = false;
  readonly coefficients: Coefficients;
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
    this.coefficients = coefficientsOf(list.length, this.costs.length);
    this.keys = list.slice();
    this.objectiveRow = list.indexOf(objective);
    this.keyRows = list.map((_, row) => (row === this.objectiveRow ? -1 : row));
    for (let j = 0; j < variables.length; j++) {
      const given = lists[j];
      const literal = isObject(given) && given.constructor === Object && !(Symbol.iterator in given);
      claim(
        2 * (literal ? this.readLiteral(j, given) : this.readPairs(j, read(given, fieldOf('variables', variables[j])))),
      );
    }
  }

  /** Returns the number of its fields. `for…in` is the quickest way through them. */
  private readLiteral(j: number, given: object): number {
    const { keys, keyRows, coefficients } = this;
    let k = 0;
    for (const key in given) {
      if (!hasOwn(given, key)) continue;
      const value = (given as Record<string, unknown>)[key];
      const usual = k < keys.length && key === keys[k] && typeof value === 'number' && value - value === 0;
      let row = usual ? keyRows[k] : -1;
      if (row < 0) row = this.rowOf(j, k, key, value);
      if (row >= 0) coefficients.set(row, j, value as number);
      k++;
    }
    return k;
  }

  private readPairs(j: number, { keys, values }: ReturnType<typeof tableOf>): number {
    keys.forEach((key, k) => {
      const row = this.rowOf(j, k, key, values[k]);
      if (row >= 0) this.coefficients.set(row, j, values[k] as number);
    });
    return keys.length;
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
