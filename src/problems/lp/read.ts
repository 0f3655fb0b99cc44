/** From a named LP to arrays. */
import { checkObject } from '../../input/check.js';
import { type Fields, isRecord } from '../../input/data.js';
import { refuse } from '../../input/error.js';
import { pooledDoubles } from '../../ir/pool.js';
import type { Binder } from '../frontend.js';
import { Columns } from './columns.js';
import { checkMetadata, fieldOf, goalOf, isIterable, type Limits, limitsOf, tableOf } from './fields.js';
import { Names } from './names.js';

interface Sides {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface Program extends Sides {
  readonly columns: Columns;
  /** −1 to maximise. */
  readonly sign: number;
  readonly costs: Float64Array;
  /** Undefined if every variable is just at least 0. */
  readonly bounds?: Sides;
  /** A constraint or a variable whose `min` is above its `max`. */
  readonly crossed?: unknown[];
  readonly note?: string;
}

function readConstraints(table: unknown, read: typeof tableOf): Sides & { names: Names } {
  const { keys, values: limits } = read(table, 'constraints');
  const mayRepeat = isIterable(table);
  const names = new Names();
  const lower = pooledDoubles(keys.length);
  const upper = pooledDoubles(keys.length);
  for (let k = 0; k < keys.length; k++) {
    if (limits[k] === undefined) continue;
    const { min, max } = limitsOf(limits[k], 'constraints', keys[k], -Infinity);
    const earlier = mayRepeat ? names.placeOf(keys[k]) : -1;
    const row = earlier < 0 ? names.add(keys[k]) : earlier;
    // The limits of a repeated name all hold.
    lower[row] = earlier < 0 ? min : Math.max(min, lower[row]);
    upper[row] = earlier < 0 ? max : Math.min(max, upper[row]);
  }
  const m = names.list.length;
  return m < keys.length
    ? { names, lower: lower.subarray(0, m), upper: upper.subarray(0, m) }
    : { names, lower, upper };
}

function readBounds(given: Fields, variables: readonly unknown[], read: typeof tableOf): Sides | undefined {
  if (!given.bounds && !given.unrestricted) return undefined;
  const n = variables.length || 1;
  const bounds = { lower: pooledDoubles(n), upper: pooledDoubles(n).fill(Infinity) };
  const { keys: names, values: flags } = tableOf(checkObject(given.unrestricted ?? {}, 'unrestricted'), 'unrestricted');
  const free = new Set(names.filter((_, k) => flags[k]));
  const least = (name: unknown): number => (free.has(name) ? -Infinity : 0);
  const known = new Set(variables);
  const { keys, values: limits } = read(given.bounds ?? {}, 'bounds');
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

  const sides = readConstraints(given.constraints ?? {}, read);
  const { names } = sides;

  // An update that leaves the coefficients alone keeps their matrix, and so its factor.
  const kept = binder.kept<{ columns?: Columns }>(isRecord(given.variables) && given.variables, 'columns', () => ({}));
  const isCurrent = (old?: Columns): old is Columns =>
    !!old &&
    old.objective === objective &&
    old.constraints.list.length === names.list.length &&
    old.constraints.list.every((key, row) => key === names.list[row]);
  const columns = isCurrent(kept.columns)
    ? kept.columns
    : (kept.columns = new Columns(given.variables, names, objective, read));
  const { variables, priced } = columns;

  // javascript-lp-solver lets a variable be the objective.
  const direct = !priced && given.optimize !== undefined && variables.includes(objective);
  const costs = direct ? Float64Array.from(variables, (name) => +(name === objective)) : columns.costs;
  const unpriced = objective !== undefined && !priced && !direct;
  const bounds = readBounds(given, variables, read);
  const crossed: unknown[] = [];
  uncross(sides, names.list, crossed);
  if (bounds) uncross(bounds, variables, crossed);
  return {
    columns,
    sign,
    costs,
    lower: sides.lower,
    upper: sides.upper,
    bounds,
    crossed: crossed.length ? crossed.slice(0, 1) : undefined,
    note: unpriced ? 'no variable has a coefficient of this name, so any feasible point is an answer' : undefined,
  };
}
