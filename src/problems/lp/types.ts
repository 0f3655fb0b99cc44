/** Linear programs in the user's own names, and their results. */
import type { Uninferred } from '../../input/inference.js';
import type { Result } from '../../solver/result.js';

/** An object, a `Map` or a list of pairs. */
type Table<Key, Value> = Iterable<readonly [Key, Value]> | { readonly [name in Key & PropertyKey]?: Value | undefined };

/** A number for each name. Names that are neither strings nor numbers need a `Map`. */
export type Named<Key> = [Key] extends [string | number] ? Record<Key, number> : Map<Key, number>;

/** The limits of a constraint or a variable. `equal` overrides the others, and `null` is no limit. */
export interface LPBounds {
  readonly min?: number | null;
  readonly max?: number | null;
  readonly equal?: number | null;
}

/** The argument of `solveLP`. Any string compiles as a direction, so that a model can be held in a constant. */
export interface LP<Variable = string, Constraint = string> {
  /** Default `'minimize'`. */
  readonly direction?: 'minimize' | 'maximize' | (string & {});
  /** The name of the coefficient whose total is optimised. Without it, any feasible point is an answer. */
  readonly objective?: Uninferred<Constraint> | (string & {});
  /** The limits on each coefficient's total. */
  readonly constraints?: Table<Constraint, LPBounds>;
  /** What one unit of each variable adds to each total. */
  readonly variables: Table<Variable, Table<Uninferred<Constraint> | (string & {}), number>>;
  /** A variable is at least 0 unless it has a `min` or `equal` here. */
  readonly bounds?: Table<Uninferred<Variable>, LPBounds>;
  /** `objective`, as javascript-lp-solver calls it. */
  readonly optimize?: string | Readonly<Record<string, string>>;
  /** `direction`, as javascript-lp-solver calls it. */
  readonly opType?: 'min' | 'max' | (string & {});
  /** The variables that may be negative, as javascript-lp-solver lists them. */
  readonly unrestricted?: { readonly [name in Uninferred<Variable> & PropertyKey]?: boolean | number };
  /** Not read, like any other metadata. */
  readonly name?: string;
  /** Another solver's options, which are not read. */
  readonly options?: object;
}

/** Where to start a named LP. An earlier result will do, even one of a model with other names. */
export interface LPStart<Variable = string, Constraint = string> {
  readonly values?: Table<Variable, number>;
  readonly shadowPrices?: Table<Constraint, number>;
}

/** What `solveLP` returns. */
export interface LPResult<Variable = string, Constraint = string> extends Omit<Result, 'x' | 'v' | 'certificate'> {
  /** Infinite if there is no solution: in the model's direction if it is unbounded, and against it if infeasible. */
  readonly objective: number;
  readonly values: Named<Variable>;
  /** The total that each constraint limits. */
  readonly constraintValues: Named<Constraint>;
  /** The change of the objective for one more unit of each constraint's bound. */
  readonly shadowPrices: Named<Constraint>;
  /** The change of the objective for one more unit of each variable that is held at a bound, and 0 for the others. */
  readonly reducedCosts: Named<Variable>;
  /** If infeasible: constraints that conflict, then variables whose `bounds` take part. None can be left out. */
  readonly conflict?: (Constraint | Variable)[];
  /** If unbounded: a change of `values` that stays feasible, and improves the objective, however often it is made. */
  readonly ray?: Named<Variable>;
}
