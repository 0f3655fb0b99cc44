/** Operators as users hold them, and the step from there to a checked operator of a known size. */
import { adviceOnKind } from '../input/advice.js';
import { claim } from '../input/allowance.js';
import { checkChoice, checkEach, checkNumber, checkObject, MAX_SIZE, type Range } from '../input/check.js';
import { InputError, refuse } from '../input/error.js';
import type { Each } from '../ir/each.js';
import type { Bound } from '../ir/operator.js';

/** A function, set or monotone operator: plain data, made by a constructor such as `l1` or `box`. */
export interface Operator {
  /** The name of its constructor. */
  readonly kind: string;
  readonly parameters: object;
}

/** Describes a checked operator. It is called only with the size that the parameters were checked against. */
export type Describe = (size: number) => Bound;

export interface Definition<Parameters> {
  readonly kind: string;
  readonly fields: readonly string[];
  /** Checks the parameters, which may be anything. Work that grows with a claimed size is left to the result. */
  bind(parameters: Parameters, site: Site): Describe;
}

const MAX_DEPTH = 32;
/** Counted with repeats, since a few shared parts can describe a vast tree. */
export const MAX_OPERATORS = 100_000;

/** Filled as constructors are called, so that a bundle holds only the operators that it uses. */
const definitions = new Map<string, Definition<object>>();

function refuseOperator(field: string, value: unknown, kind: unknown): never {
  const advice =
    typeof value === 'function'
      ? 'call a constructor, as in l1() and not l1, or wrap your own function in smooth({ gradient }), proximable({ prox }) or forward({ apply })'
      : Array.isArray(value)
        ? 'add operators with sum(…), or make one of a matrix with affine({ matrix }) or quadratic({ matrix })'
        : adviceOnKind(kind, 'operator');
  return refuse(field, 'a function, set or operator such as l1()', value, advice);
}

/** Where an operator stands in the user's input, and the checks on its parameters. */
export class Site {
  constructor(
    readonly field: string,
    /** Undefined for the early check in a constructor. */
    readonly size?: number,
    private readonly depth = 0,
    private readonly parts = { count: 0, coordinates: 0 },
  ) {}

  at(name: string): string {
    return `${this.field}.${name}`;
  }

  number(value: unknown, name: string, range?: Range): number {
    return checkNumber(value, this.at(name), range);
  }

  each(value: unknown, name: string, range?: Range): Each {
    return checkEach(value, this.at(name), this.size, range);
  }

  flag(value: unknown, name: string): boolean {
    return checkChoice(value, this.at(name), [true, false]);
  }

  /** An operator within this one. */
  operator(value: unknown, name: string, size = this.size): Describe {
    return new Site(this.at(name), size, this.depth + 1, this.parts).check(value);
  }

  check(operator: unknown): Describe {
    const { field } = this;
    if (this.depth > MAX_DEPTH || ++this.parts.count > MAX_OPERATORS) {
      throw new InputError(
        field,
        `expected at most ${MAX_OPERATORS} operators in one, nested at most ${MAX_DEPTH} deep`,
      );
    }
    if ((this.parts.coordinates += this.size ?? 0) > MAX_SIZE) {
      refuse(field, `operators on at most ${MAX_SIZE} coordinates in all`, this.parts.coordinates);
    }
    const { kind, parameters } = (operator ?? {}) as Partial<Operator>;
    const definition = definitions.get(kind ?? '') ?? refuseOperator(field, operator, kind);
    const describe = definition.bind(checkObject(parameters, field, definition.fields), this);
    return (size) => {
      claim(size);
      return describe(size);
    };
  }
}

export function register(definition: Definition<object>): void {
  definitions.set(definition.kind, definition);
}

export function create<Parameters extends object>(
  definition: Definition<Parameters>,
  parameters: Parameters,
): Operator {
  const { kind } = definition;
  register(definition);
  const operator = { kind, parameters: checkObject(parameters, kind, definition.fields) };
  new Site(kind).check(operator);
  return operator;
}

export function bindOperator(operator: unknown, field: string, size: number): Bound {
  return new Site(field, size).check(operator)(size);
}
