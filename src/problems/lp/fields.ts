/** The fields of a named LP, in the spellings of yalps and of javascript-lp-solver. */
import { adviceOnDiscrete, MIXED_INTEGER } from '../../input/advice.js';
import { checkChoice, checkObject } from '../../input/check.js';
import { type Fields, isObject } from '../../input/data.js';
import { InputError, member, refuse } from '../../input/error.js';

export const isIterable = (value: unknown): value is Iterable<unknown> => isObject(value) && Symbol.iterator in value;

/** The field of a member, whose key may be anything. */
export const fieldOf = (field: string, key: unknown): string =>
  isObject(key) ? `${field}[…]` : member(field, String(key));

/** The keys and values of an object, a `Map` or a list of pairs. */
export function tableOf(table: unknown, field: string): { keys: unknown[]; values: unknown[] } {
  if (!isIterable(table))
    return { keys: Object.keys(checkObject(table, field)), values: Object.values(table as Fields) };
  const [keys, values]: unknown[][] = [[], []];
  for (const pair of table) {
    if (!Array.isArray(pair) || pair.length !== 2) refuse(`${field}[${keys.length}]`, 'a pair [name, value]', pair);
    keys.push(pair[0]);
    values.push(pair[1]);
  }
  return { keys, values };
}

/** Whether two names differ only by case and one letter, or by two letters that have changed places. */
function resembles(given: string, known: string): boolean {
  let [a, b] = [given.toLowerCase(), known.toLowerCase()];
  while (a && a[0] === b[0]) [a, b] = [a.slice(1), b.slice(1)];
  while (a && a.at(-1) === b.at(-1)) [a, b] = [a.slice(0, -1), b.slice(0, -1)];
  return Math.max(a.length, b.length) < 2 || (b.length === 2 && a === b[1] + b[0]);
}

function refuseField(field: string, meant: string): never {
  throw new InputError(field, `unknown field; did you mean ${meant}?`);
}

function isEmpty(list: unknown): boolean {
  if (isIterable(list)) return !!list[Symbol.iterator]().next().done;
  return isObject(list) ? !Object.values(list).some(Boolean) : !list;
}

const FIELDS = ['direction', 'objective', 'constraints', 'variables', 'bounds', 'optimize', 'opType', 'unrestricted'];
const MAXIMIZE = /^max(imi[sz]e)?$/i;

/** Both packages pass over fields that they do not know. So does this, unless one was meant to change the problem. */
export function checkMetadata(given: Fields): void {
  for (const name of Object.keys(given)) {
    if (FIELDS.includes(name) || name === 'name' || given[name] === undefined) continue;
    const value = given[name];
    const field = member('', name);
    if (adviceOnDiscrete([name])) {
      if (isEmpty(value)) continue;
      throw new InputError(field, `expected no integer or binary variables; ${MIXED_INTEGER}`);
    }
    const directs = MAXIMIZE.test(name) || (typeof value === 'string' && MAXIMIZE.test(value));
    const meant = FIELDS.find((known) => resembles(name, known)) ?? (directs && "direction: 'maximize'");
    if (meant) refuseField(field, meant);
  }
}

const DIRECTIONS = ['minimize', 'maximize', 'min', 'max'];

/** The sign of a direction, which must agree with any earlier `sign`. 0 if there is neither. */
function signOf(direction: unknown, field: string, sign: number): number {
  if (direction === undefined) return sign;
  const next = checkChoice(direction, field, DIRECTIONS).startsWith('max') ? -1 : 1;
  return next === -sign ? refuse(field, 'one direction for the model', direction) : next;
}

/** The name of the objective, and −1 if it is to be maximised. */
export function goalOf(given: Fields): { objective: unknown; sign: number } {
  const { optimize } = given;
  const goals = isObject(optimize) ? Object.entries(optimize) : undefined;
  if (goals && goals.length > 1) {
    const advice = 'add them up with weights, or solve for one at a time, here or with the package highs';
    throw new InputError('optimize', `expected one objective, found several objectives; ${advice}`);
  }
  const objective = goals ? goals[0]?.[0] : (given.objective ?? optimize);
  if (optimize !== undefined && (given.objective ?? objective) !== (goals ? objective : optimize))
    refuse('optimize', 'the same name as objective, or none', optimize);
  const sign = signOf(given.opType, 'opType', signOf(given.direction, 'direction', 0));
  return { objective, sign: signOf(goals?.[0]?.[1], 'optimize', sign) || 1 };
}

const LIMITS = ['min', 'max', 'equal'];
const OTHER_LIMITS = /^(lower|upper|[lu]b|eq|[lg]e|minimum|maximum|atMost|atLeast)$/i;

function checkExtras(limits: Fields, field: string): void {
  const { weight, priority } = limits;
  if ((weight ?? priority) !== undefined && priority !== 'required' && priority !== 0) {
    const advice = 'add a variable that pays for missing the bound, here or with the package highs';
    throw new InputError(field, `expected a hard constraint, found a soft one, with a weight or priority; ${advice}`);
  }
  const stated = LIMITS.some((name) => name in limits);
  for (const name of Object.keys(limits)) {
    if (LIMITS.includes(name)) continue;
    if (adviceOnDiscrete([name]) && limits[name]) refuse(member(field, name), 'none', limits[name], MIXED_INTEGER);
    const suspect = !stated || OTHER_LIMITS.test(name) || LIMITS.some((known) => resembles(name, known));
    if (suspect && typeof limits[name] === 'number') refuseField(member(field, name), 'min, max or equal');
  }
}

export interface Limits {
  readonly min: number;
  readonly max: number;
}

/** The least and the greatest value that the member `key` of `table` allows. `least` stands in for a missing `min`. */
export function limitsOf(limits: unknown, table: string, key: unknown, least: number): Limits {
  if (!isObject(limits) || isIterable(limits)) refuse(fieldOf(table, key), 'an object with min, max or equal', limits);
  for (const name in limits) {
    if (name === 'max' || name === 'min' || name === 'equal') continue;
    checkExtras(limits as Fields, fieldOf(table, key));
    break;
  }
  const { min = least, max, equal } = limits as Fields;
  const lower = equal ?? min ?? -Infinity;
  const upper = equal ?? max ?? Infinity;
  const isLower = typeof lower === 'number' && lower < Infinity;
  if (isLower && typeof upper === 'number' && upper > -Infinity) return { min: lower, max: upper };
  const name = (equal ?? undefined) !== undefined ? 'equal' : isLower ? 'max' : 'min';
  return refuse(`${fieldOf(table, key)}.${name}`, 'a finite number', isLower ? upper : lower);
}
