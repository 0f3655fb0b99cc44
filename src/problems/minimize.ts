/** Minimisation of a sum of convex terms: the paper's Problem 3. */
import type { Coupling, Variable } from '../inclusion/model.js';
import { adviceOnDiscrete } from '../input/advice.js';
import { checkInteger, checkList, checkObject, checkOffset, type PerCoordinate } from '../input/check.js';
import { isRecord } from '../input/data.js';
import { InputError, member, refuse } from '../input/error.js';
import type { Uninferred } from '../input/inference.js';
import type { Bound } from '../ir/operator.js';
import type { Operator } from '../operators/define.js';
import { translated } from '../operators/internal.js';
import type { Result } from '../solver/result.js';
import { bindLinks, directoryOf, type Frontend, namedEntries, type Of } from './frontend.js';
import { requireRoom } from './room.js';

/** fn(Σ of[name]·name − minus). A set stands for its indicator. */
export interface Term<Name extends string = string> {
  readonly fn: Operator;
  readonly of: Of<Name>;
  readonly minus?: PerCoordinate;
  /** Makes the term a block of its own, whose multiplier is in the result's `v` under this name. */
  readonly name?: string;
}

/** The argument of `minimize`. */
export interface MinimizeProblem<Name extends string = string> {
  /** The number of coordinates of each variable. */
  readonly variables: Readonly<Record<Name, number>>;
  readonly terms: readonly Term<Uninferred<Name>>[];
}

/** What `minimize` returns. */
export interface MinimizeResult<Name extends string = string> extends Result<Name> {
  /** NaN when a function of the user's has no `value`. */
  readonly objective: number;
}

/** A matrix that is not symmetric has no function of which it is the gradient. */
function isFunction(op: Bound): boolean {
  if (!op.form) return op.affine?.symmetric !== false;
  return 'inner' in op ? isFunction(op.inner) : op.parts.every(isFunction);
}

function checkSize(value: unknown, field: string): number {
  if (!isRecord(value)) return checkInteger(value, field);
  const advice = 'give the size alone, as in { x: 2 }, and bounds as terms such as { fn: box(…), of: "x" }';
  const discrete = adviceOnDiscrete(Object.keys(value));
  return refuse(field, 'a whole number of coordinates', value, discrete ? `${discrete}; ${advice}` : advice);
}

export const minimizeFrontend: Frontend<MinimizeResult> = (problem, binder) => {
  const given = checkObject(problem, 'problem', ['variables', 'terms']);
  const variables = namedEntries(given.variables, 'variables', true).map(([name, size]): Variable => ({
    name,
    size: checkSize(size, member('variables', name)),
    summands: [],
  }));
  let taken = requireRoom(variables);
  const directory = directoryOf(variables);
  const names = new Set(directory.keys());
  const couplings: Coupling[] = [];
  const terms = checkList(given.terms, 'terms', 'an array');
  for (const [index, value] of terms.entries()) {
    const path = `terms[${index}]`;
    const term = checkObject(value, path, ['fn', 'of', 'minus', 'name']);
    const links = bindLinks(term.of, `${path}.of`, directory, binder);
    const [{ variable, map }] = links;
    const { size } = map;
    const anonymous = term.name === undefined;
    const onVariable = anonymous && links.length === 1 && map.scalar === 1;
    if (!onVariable) taken = requireRoom([map], taken);
    const field = `${path}.fn`;
    const op = binder.operator(term.fn, field, size);
    if (!isFunction(op)) throw new InputError(field, 'expected a function, found an operator that is not symmetric');
    const minus = checkOffset(term.minus, `${path}.minus`, size);
    if (onVariable && !(minus && op.form)) {
      variables[variable].summands.push({ op: minus && !op.form ? translated(op, minus) : op, field });
      continue;
    }
    const name = anonymous ? path : term.name;
    if (typeof name !== 'string' || names.has(name))
      refuse(`${path}.name`, 'a name that no variable or other term has', name);
    names.add(name);
    if (size) couplings.push({ name, size, links, minus, summands: [{ op, field }], anonymous });
  }
  return {
    model: { variables, couplings },
    present: (result) => Object.assign(result, { objective: result.objective ?? NaN }),
  };
};
