/** The general monotone inclusion: the paper's Problem 1. */
import type { Coupling, Slot, Summand, Variable } from '../inclusion/model.js';
import {
  checkInteger,
  checkObject,
  checkOffset,
  checkVector,
  type PerCoordinate,
  type Vector,
} from '../input/check.js';
import { InputError, member, refuse } from '../input/error.js';
import type { Uninferred } from '../input/inference.js';
import type { Operator } from '../operators/define.js';
import type { Result } from '../solver/result.js';
import { type Binder, bindLinks, directoryOf, type Frontend, namedEntries, type Of } from './frontend.js';
import { requireRoom } from './room.js';

/** A sum of three operators, each of which may be left out. */
export interface Operators {
  /** Maximally monotone, and used through its resolvent. A function or set stands for its subdifferential. */
  readonly monotone?: Operator;
  /** Cocoercive. A smooth function stands for its gradient. */
  readonly cocoercive?: Operator;
  /** Monotone and Lipschitz. */
  readonly lipschitz?: Operator;
}

/** A variable x, with `rhs` ∈ (its operators)(x) + what the interaction and the couplings add. */
export interface InclusionVariable extends Operators {
  readonly size: number;
  readonly rhs?: Vector;
}

/** A coupling, whose multiplier is (its operators)(Σ of[name]·name − minus). */
export interface InclusionCoupling<Name extends string = string> extends Operators {
  readonly size: number;
  readonly of: Of<Name>;
  readonly minus?: PerCoordinate;
  /** The other side of a parallel sum. */
  readonly parallel?: Operators;
}

/** The argument of `solve`. */
export interface InclusionProblem<Name extends string = string, CouplingName extends string = string> {
  readonly variables: Readonly<Record<Name, InclusionVariable>>;
  readonly couplings?: Readonly<Record<CouplingName, InclusionCoupling<Uninferred<Name>>>>;
  /** Monotone and Lipschitz, on all variables in order. */
  readonly interaction?: Operator;
}

const SLOTS: readonly Slot[] = ['monotone', 'cocoercive', 'lipschitz'];
const VARIABLE_FIELDS = ['size', 'monotone', 'cocoercive', 'lipschitz', 'rhs'];
const COUPLING_FIELDS = ['size', 'of', 'minus', 'monotone', 'cocoercive', 'lipschitz', 'parallel'];

function bindSlots(given: Record<string, unknown>, path: string, size: number, binder: Binder): Summand[] {
  return SLOTS.filter((slot) => given[slot] !== undefined).map((slot) => {
    const field = `${path}.${slot}`;
    return { op: binder.operator(given[slot], field, size), field, slot };
  });
}

export const inclusionFrontend: Frontend<Result> = (problem, binder) => {
  const given = checkObject(problem, 'problem', ['variables', 'couplings', 'interaction']);
  let taken = 0;
  const variables = namedEntries(given.variables, 'variables', true).map(([name, value]): Variable => {
    const path = member('variables', name);
    if (typeof value === 'number')
      refuse(path, 'an object', value, `write { size: ${value} }, or use minimize with terms`);
    const variable = checkObject(value, path, VARIABLE_FIELDS);
    const size = checkInteger(variable.size, `${path}.size`);
    taken = requireRoom([{ size }], taken);
    const rhs = variable.rhs === undefined ? undefined : checkVector(variable.rhs, `${path}.rhs`, size);
    return { name, size, rhs, summands: bindSlots(variable, path, size, binder) };
  });
  const directory = directoryOf(variables);
  const couplings = namedEntries(given.couplings, 'couplings', false).map(([name, value]): Coupling => {
    const path = member('couplings', name);
    if (directory.has(name)) throw new InputError(path, 'expected a name that no variable has');
    const coupling = checkObject(value, path, COUPLING_FIELDS);
    const size = checkInteger(coupling.size, `${path}.size`);
    taken = requireRoom([{ size }], taken);
    const side =
      coupling.parallel === undefined ? undefined : checkObject(coupling.parallel, `${path}.parallel`, SLOTS);
    const parallel = side && bindSlots(side, `${path}.parallel`, size, binder);
    return {
      name,
      size,
      links: bindLinks(coupling.of, `${path}.of`, directory, binder, size),
      minus: checkOffset(coupling.minus, `${path}.minus`, size),
      summands: bindSlots(coupling, path, size, binder),
      parallel: parallel?.length ? parallel : undefined,
    };
  });
  const field = 'interaction';
  const total = variables.reduce((sum, { size }) => sum + size, 0);
  const interaction =
    given.interaction === undefined ? undefined : { op: binder.operator(given.interaction, field, total), field };
  return { model: { variables, couplings, interaction }, present: (result) => result };
};
