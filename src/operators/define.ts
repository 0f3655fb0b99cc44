/** Operators as users hold them, and the step from there to a checked operator of a known size. */
import { checkObject } from '../input/check.js';
import { refuse } from '../input/error.js';
import type { Bound } from './bound.js';

/** A function, set or monotone operator: plain data, made by a constructor such as `l1` or `box`. */
export interface Operator {
  /** The name of its constructor. */
  readonly kind: string;
  readonly parameters: object;
}

export interface Definition<Parameters> {
  readonly kind: string;
  readonly fields: readonly (keyof Parameters & string)[];
  /**
   * Checks the parameters, which may be anything, and describes the operator on `size` coordinates. `size` is
   * undefined for the early check in the constructor, whose result is dropped.
   */
  bind(parameters: Parameters, field: string, size: number | undefined): Bound;
}

/** Filled as constructors are called, so that a bundle holds only the operators that it uses. */
const definitions = new Map<string, Definition<object>>();

export function create<Parameters extends object>(
  definition: Definition<Parameters>,
  parameters: Parameters,
): Operator {
  const { kind } = definition;
  definitions.set(kind, definition as unknown as Definition<object>);
  const operator = { kind, parameters: { ...checkObject(parameters, kind) } };
  bindOperator(operator, kind, undefined);
  return operator;
}

export function bindOperator(operator: unknown, field: string, size: number | undefined): Bound {
  const { kind, parameters } = (operator ?? {}) as Partial<Operator>;
  const definition = definitions.get(kind ?? '') ?? refuse(field, 'a function, set or operator such as l1()', operator);
  return definition.bind(checkObject(parameters, field, definition.fields), field, size);
}
