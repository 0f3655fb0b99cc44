/** Linear maps as users hold them, and the step from there to a checked map of a known shape. */
import { adviceOnKind, FLAT_MATRIX } from '../input/advice.js';
import { claim } from '../input/allowance.js';
import { checkNumber, checkObject, type Vector } from '../input/check.js';
import { isArray, isObject } from '../input/data.js';
import { InputError, refuse } from '../input/error.js';
import type { BoundMap } from '../ir/map.js';
import { type Budget, WORK_LIMIT } from './combine.js';
import { scalarMap } from './elementary.js';
import { bindForeign, bindRows, type MlMatrix, type NdArray } from './matrix.js';
import { checkFit, type Place } from './shape.js';

/** Plain data, made by a constructor such as `sparse` or `convolution`. */
export interface MapDescription {
  /** The name of its constructor. */
  readonly kind: string;
  readonly parameters: object;
}

/**
 * A number (that multiple of the identity), an array of rows, a map from a constructor such as `sparse`, or a
 * matrix of the ml-matrix or ndarray package.
 *
 * @example
 * ```ts
 * const maps: LinearMap[] = [2, [[1, 2], [3, 4]], diagonal({ values: [1, 2] })];
 * ```
 */
export type LinearMap = number | readonly Vector[] | MapDescription | MlMatrix | NdArray;

/** What the maps within one map share while it is bound. */
export interface Binder {
  part(value: unknown, place: Place): BoundMap;
  readonly budget: Budget;
}

export interface MapDefinition<Parameters> {
  readonly kind: string;
  readonly fields: readonly (keyof Parameters & string)[];
  /** The constructor's check, which reads shapes and lengths only. */
  check(parameters: Parameters, place: Place): unknown;
  /** Checks the parameters, which may be anything, and their fit to `place`. Maps within go through `binder`. */
  bind(parameters: Parameters, place: Place, binder: Binder): BoundMap;
}

const UNCALLED =
  'call a constructor with its parameters, or wrap your own function in linearMap({ shape, apply, adjoint })';

const MAX_DEPTH = 16;
/** Counted with repeats, since a few shared parts can describe a vast tree. */
export const MAX_PARTS = 100_000;

/** Filled as constructors are called, so that a bundle holds only the maps that it uses. */
const definitions = new Map<string, MapDefinition<object>>();

/** Returns the kind. */
export function registerMap<Parameters extends object>(definition: MapDefinition<Parameters>): string {
  definitions.set(definition.kind, definition as unknown as MapDefinition<object>);
  return definition.kind;
}

export function createMap<Parameters extends object>(
  definition: MapDefinition<Parameters>,
  parameters: Parameters,
): MapDescription {
  const { kind, fields } = definition;
  registerMap(definition);
  const copy = checkObject(parameters, kind, fields) as Parameters;
  definition.check(copy, { field: kind });
  return { kind, parameters: copy };
}

function bindNumber(value: number, place: Place): BoundMap {
  const factor = checkNumber(value, place.field);
  const size = place.cols ?? place.rows ?? refuse(place.field, 'a map with a shape, as no size is known here', value);
  checkFit(place, size, size);
  return scalarMap(factor, size);
}

function bindAt(value: unknown, place: Place, depth: number, budget: Budget & { parts: number }): BoundMap {
  const { field } = place;
  if (depth > MAX_DEPTH || budget.parts-- < 0) {
    throw new InputError(field, `expected at most ${MAX_PARTS} maps within one, nested at most ${MAX_DEPTH} deep`);
  }
  if (typeof value === 'number') return bindNumber(value, place);
  if (Array.isArray(value)) return bindRows(value, place);
  const { kind, parameters } = (value ?? {}) as Partial<MapDescription>;
  const definition = definitions.get(kind ?? '');
  if (definition) {
    const binder: Binder = { part: (part, at) => bindAt(part, at, depth + 1, budget), budget };
    return definition.bind(checkObject(parameters, field, definition.fields), place, binder);
  }
  const foreign = isObject(value) && bindForeign(value, place);
  if (foreign) return foreign;
  const advice = typeof value === 'function' ? UNCALLED : isArray(value) ? FLAT_MATRIX : adviceOnKind(kind, 'map');
  return refuse(field, 'a number, an array of rows or a map such as sparse(…)', value, advice);
}

/**
 * Checks a user's map against the dimensions that are known. The entries of a dense one stay where they are, and
 * are read and checked when it is installed or asked for them.
 */
export function bindMap(value: unknown, field: string, rows?: number, cols?: number): BoundMap {
  const map = bindAt(value, { field, rows, cols }, 0, { parts: MAX_PARTS, work: WORK_LIMIT });
  if (map.scalar === undefined) claim(map.size);
  return map;
}
