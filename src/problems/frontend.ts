/** What each kind of problem provides, and the pieces that the kinds share. */
import type { GraphPoint } from '../engine/engine.js';
import type { Inclusion } from '../inclusion/inclusion.js';
import type { Coupling, Model } from '../inclusion/model.js';
import { checkObject } from '../input/check.js';
import { isArray, isForeignMatrix, isObject } from '../input/data.js';
import { InputError, member, refuse } from '../input/error.js';
import type { BoundMap } from '../ir/map.js';
import type { Bound } from '../ir/operator.js';
import { bindMap, type LinearMap } from '../linear/bind.js';
import { bindOperator } from '../operators/define.js';
import type { Result } from '../solver/result.js';
import type { Task } from '../solver/task.js';

/** A variable, or a linear map for each of several. Any string compiles, so that a problem can be held in a constant. */
export type Of<Name extends string> = Name | (string & {}) | { readonly [name in Name]?: LinearMap };

/** A checked problem, and the translation between its own terms and the inclusion's. */
export interface Statement<Answer> {
  readonly model: Model;
  /** The model's inclusion, where that has been needed already. */
  lowered?: Inclusion;
  /** Puts the `start` option in terms of the model's blocks. */
  readonly start?: (start: unknown) => unknown;
  readonly present: (result: Result, inclusion: Inclusion, answer: Required<GraphPoint>) => Answer;
  /** Set when `present` copies what it needs of the result's `x` and `v`. */
  readonly copies?: boolean;
  /** Set when the user's objective is the negative of the model's. */
  readonly maximizes?: boolean;
  /** Adds to the answer just presented what takes further solves. */
  conclude?(answer: Answer, solve: Solve): Task<void> | undefined;
}

/** Solves another problem, within what is left of a solve's limits. */
export type Solve = <Answer>(frontend: Frontend<Answer>, problem: unknown) => Task<Answer>;

export type Frontend<Answer> = (problem: unknown, binder: Binder) => Statement<Answer>;

/** What has been made of one object, as a list. */
interface Made {
  readonly purpose: string;
  readonly result: unknown;
  readonly next?: Made;
}

/** Checks each object once, so that one used in many places, or left alone by an update, is also stored once. */
export class Binder {
  private known?: WeakMap<object, Made> | Map<object, Made>;

  /** A `lasting` binder sees later versions of its problem. It needs a `WeakMap`, which is slower. */
  constructor(private readonly lasting = false) {}

  once<T>(value: unknown, purpose: string, compute: () => T): T {
    if (typeof value !== 'object' || value === null) return compute();
    this.known ??= this.lasting ? new WeakMap() : new Map();
    for (let made = this.known.get(value); made; made = made.next)
      if (made.purpose === purpose) return made.result as T;
    const result = compute();
    this.known.set(value, { purpose, result, next: this.known.get(value) });
    return result;
  }

  /** `once`, for what a problem holds in one place only, and so can only meet again in a later version. */
  kept<T>(value: unknown, purpose: string, compute: () => T): T {
    return this.lasting ? this.once(value, purpose, compute) : compute();
  }

  operator(value: unknown, field: string, size: number): Bound {
    return this.once(value, `${size}`, () => bindOperator(value, field, size));
  }

  map(value: unknown, field: string, rows: number | undefined, cols: number): BoundMap {
    return this.once(value, `${rows}×${cols}`, () => bindMap(value, field, rows, cols));
  }

  /** `map`, for such a value. */
  keptMap(value: unknown, field: string, rows: number | undefined, cols: number): BoundMap {
    return this.lasting ? this.map(value, field, rows, cols) : bindMap(value, field, rows, cols);
  }
}

/** The members of an object of named blocks. */
export function namedEntries(value: unknown, field: string, required: boolean): [string, unknown][] {
  const entries = Object.entries(checkObject(required ? value : (value ?? {}), field));
  if (required && !entries.length) throw new InputError(field, 'expected at least one member, found none');
  return entries;
}

export type Directory = ReadonlyMap<string, { readonly index: number; readonly size: number }>;

export function directoryOf(variables: Model['variables']): Directory {
  return new Map(variables.map(({ name, size }, index) => [name, { index, size }]));
}

/** The maps of an `of` field, which all have `rows` rows, or else as many as the first. */
export function bindLinks(
  of: unknown,
  field: string,
  variables: Directory,
  binder: Binder,
  rows?: number,
): Coupling['links'] {
  if (isArray(of) || (isObject(of) && isForeignMatrix(of)))
    refuse(
      field,
      'an object or the name of a variable',
      of,
      'name the variable that each map takes, as in { x: matrix }',
    );
  const entries: [string, unknown][] = typeof of === 'string' ? [[of, 1]] : namedEntries(of, field, true);
  return entries.map(([name, value]) => {
    const path = typeof of === 'string' ? field : member(field, name);
    const { index, size } = variables.get(name) ?? refuse(path, 'the name of a variable', name);
    const map = binder.map(value, path, rows, size);
    rows = map.size;
    return { variable: index, map };
  });
}
