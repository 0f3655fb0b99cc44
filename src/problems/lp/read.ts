/** From a named LP to arrays. Names are only ever keys of a `Map`, so any name will do. */
import { claim } from '../../input/allowance.js';
import { checkNumber, checkObject } from '../../input/check.js';
import { type Fields, isLiteral, isObject, isRecord } from '../../input/data.js';
import { refuse } from '../../input/error.js';
import { tidyCsr } from '../../ir/csr.js';
import type { Csr } from '../../ir/map.js';
import type { Binder } from '../frontend.js';
import { checkMetadata, fieldOf, goalOf, isIterable, type Limits, limitsOf, tableOf } from './fields.js';

/** What depends on `variables`, and on the names of the constraints and the objective. */
export interface Columns {
  /** A list of pairs may repeat a name, and each is then a column of its own, as in yalps. */
  readonly variables: readonly unknown[];
  readonly repeats: boolean;
  readonly constraints: readonly unknown[];
  readonly objective: unknown;
  /** Undefined if no variable has the objective's coefficient. */
  readonly costs?: readonly number[];
  /** The coefficients of the constraints, a variable to a line. */
  readonly starts: readonly number[];
  readonly rows: readonly number[];
  readonly values: readonly number[];
}

/** Plain arrays, which are far quicker to make than typed ones of the sizes that most models have. */
interface Sides {
  readonly lower: number[];
  readonly upper: number[];
}

export interface Program extends Sides {
  readonly columns: Columns;
  /** −1 to maximise. */
  readonly sign: number;
  readonly costs: readonly number[];
  readonly bounds: Sides;
  /** A constraint or a variable whose `min` is above its `max`. */
  readonly crossed?: unknown[];
  readonly note?: string;
}

function readColumns(table: unknown, places: Map<unknown, number>, objective: unknown, read: typeof tableOf): Columns {
  const [variables, lists] = read(table, 'variables');
  const [starts, rows, values, costs]: number[][] = [[0], [], [], []];
  let priced = false;
  // Where each row's latest entry stands. A repeated name replaces the earlier coefficient, as in yalps.
  const latest = new Array<number>(places.size).fill(-1);
  // Variables mostly list the same names in the same order, which saves looking them up.
  const [lastKeys, lastRows]: [unknown[], number[]] = [[], []];
  let [j, k] = [0, 0];
  const put = (key: unknown, value: number): void => {
    if (k === lastKeys.length || key !== lastKeys[k]) lastRows[k] = places.get((lastKeys[k] = key)) ?? -1;
    const row = lastRows[k++];
    if (value === undefined || (row < 0 && key !== objective)) return;
    if (!Number.isFinite(value)) checkNumber(value, fieldOf(fieldOf('variables', variables[j]), key));
    if (key === objective) {
      costs[j] = value;
      priced = true;
    }
    if (row < 0) return;
    if (latest[row] >= starts[j]) values[latest[row]] = value;
    else if (value) {
      latest[row] = rows.push(row) - 1;
      values.push(value);
    }
  };
  const inherits = Object.keys(Object.prototype).length > 0;
  for (; j < variables.length; j++, k = 0) {
    const list = lists[j] as Record<string, number>;
    costs.push(0);
    if (isObject(list) && isLiteral(list) && !inherits && !(Symbol.iterator in list)) {
      // This is the quickest way through an object's fields.
      for (const key in list) {
        const value = list[key];
        // Its names cannot repeat, so the usual entry needs no more than this.
        if (key === lastKeys[k] && lastRows[k] >= 0 && key !== objective && value && Number.isFinite(value)) {
          rows.push(lastRows[k++]);
          values.push(value);
        } else put(key, value);
      }
    } else {
      const [keys, entries] = read(list, fieldOf('variables', variables[j]));
      keys.forEach((key, at) => put(key, entries[at] as number));
    }
    claim(2 * k);
    starts.push(rows.length);
  }
  const repeats = isIterable(table) && new Set(variables).size < variables.length;
  return {
    variables,
    repeats,
    constraints: [...places.keys()],
    objective,
    costs: priced ? costs : undefined,
    starts,
    rows,
    values,
  };
}

/** The coefficients, a variable to a line. A model without variables has one empty line. */
export function entriesOf({ starts, rows, values, constraints }: Columns): Csr {
  const lines = Int32Array.from(starts.length > 1 ? starts : [0, 0]);
  return tidyCsr(
    { starts: lines, indices: Int32Array.from(rows), values: Float64Array.from(values) },
    constraints.length,
  );
}

function readBounds(given: Fields, variables: readonly unknown[], read: typeof tableOf): Sides {
  const n = variables.length || 1;
  const bounds = { lower: new Array<number>(n).fill(0), upper: new Array<number>(n).fill(Infinity) };
  if (!given.bounds && !given.unrestricted) return bounds;
  const [names, flags] = tableOf(checkObject(given.unrestricted ?? {}, 'unrestricted'), 'unrestricted');
  const free = new Set(names.filter((_, k) => flags[k]));
  const least = (name: unknown): number => (free.has(name) ? -Infinity : 0);
  const known = new Set(variables);
  const [keys, limits] = read(given.bounds ?? {}, 'bounds');
  const stated = new Map<unknown, Limits>();
  keys.forEach((key, k) => {
    // An object's keys are strings, even where the variables' are numbers.
    const name = known.has(key) ? key : typeof key === 'string' && String(+key) === key ? +key : key;
    if (!known.has(name)) refuse(fieldOf('bounds', key), 'the name of a variable', key);
    if (limits[k] !== undefined) stated.set(name, limitsOf(limits[k], 'bounds', key, least(name)));
  });
  variables.forEach((name, j) => {
    bounds.lower[j] = stated.get(name)?.min ?? least(name);
    bounds.upper[j] = stated.get(name)?.max ?? Infinity;
  });
  return bounds;
}

/** Closes up sides that cross, and lists the names of those that cross by more than rounding. */
function uncross({ lower, upper }: Sides, names: readonly unknown[], crossed: unknown[]): void {
  for (let k = 0; k < names.length; k++) {
    if (lower[k] <= upper[k]) continue;
    if (lower[k] - upper[k] > 4 * Number.EPSILON * Math.abs(lower[k])) crossed.push(names[k]);
    upper[k] = lower[k];
  }
}

export function readProgram(problem: unknown, binder: Binder): Program {
  const given = checkObject(problem, 'problem');
  checkMetadata(given);
  const { objective, sign } = goalOf(given);
  // An iterator can be read only once, and a solver reads its problem again at each update.
  const read: typeof tableOf = (table, field) =>
    isIterable(table) && 'next' in table
      ? binder.once(table, 'pairs', () => tableOf(table, field))
      : tableOf(table, field);

  const places = new Map<unknown, number>();
  const [lower, upper]: number[][] = [[], []];
  const [keys, limits] = read(given.constraints ?? {}, 'constraints');
  for (let k = 0; k < keys.length; k++) {
    if (limits[k] === undefined) continue;
    const { min, max } = limitsOf(limits[k], 'constraints', keys[k], -Infinity);
    const row = places.get(keys[k]);
    if (row === undefined) {
      places.set(keys[k], lower.push(min) - 1);
      upper.push(max);
    } else {
      // The limits of a repeated name all hold.
      lower[row] = Math.max(min, lower[row]);
      upper[row] = Math.min(max, upper[row]);
    }
  }

  // An update that leaves the coefficients alone keeps their matrix, and so its factor.
  const kept = binder.once<{ columns?: Columns }>(isRecord(given.variables) && given.variables, 'columns', () => ({}));
  const isCurrent = (old?: Columns): old is Columns =>
    !!old &&
    old.objective === objective &&
    old.constraints.length === places.size &&
    old.constraints.every((key, row) => places.get(key) === row);
  const columns = isCurrent(kept.columns)
    ? kept.columns
    : (kept.columns = readColumns(given.variables, places, objective, read));
  const { variables, constraints } = columns;

  // javascript-lp-solver lets a variable be the objective.
  const direct = !columns.costs && given.optimize !== undefined && variables.includes(objective);
  const costs = columns.costs ?? variables.map((name) => +(direct && name === objective));
  const unpriced = objective !== undefined && !columns.costs && !direct;
  const bounds = readBounds(given, variables, read);
  const crossed: unknown[] = [];
  uncross({ lower, upper }, constraints, crossed);
  uncross(bounds, variables, crossed);
  return {
    columns,
    sign,
    costs,
    lower,
    upper,
    bounds,
    crossed: crossed.length ? crossed.slice(0, 1) : undefined,
    note: unpriced ? 'no variable has a coefficient of this name, so any feasible point is an answer' : undefined,
  };
}
