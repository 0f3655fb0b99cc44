/** Minimisation of a sum of convex terms: the paper's Problem 3. */
import type { Coupling, Variable } from '../inclusion/model.js';
import { adviceOnDiscrete } from '../input/advice.js';
import { checkInteger, checkList, checkNumber, checkObject, checkOffset, type PerCoordinate } from '../input/check.js';
import { isRecord } from '../input/data.js';
import { InputError, member, refuse } from '../input/error.js';
import type { Uninferred } from '../input/inference.js';
import type { Bound } from '../ir/operator.js';
import type { Operator } from '../operators/define.js';
import { translated } from '../operators/internal.js';
import type { Result } from '../solver/result.js';
import { bindCap, type Cap, pricesOf } from './caps.js';
import { bindLinks, directoryOf, type Frontend, namedEntries, type Of } from './frontend.js';
import { requireRoom } from './room.js';

/** fn(Σ of[name]·name − minus). A set stands for its indicator. */
export interface Term<Name extends string = string> {
  readonly fn: Operator;
  readonly of: Of<Name>;
  readonly minus?: PerCoordinate;
  /** Makes the term the constraint fn(…) ≤ atMost, in place of a cost. */
  readonly atMost?: number;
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
  /** For each named term with `atMost`: the rate at which the objective falls as that bound rises. */
  readonly prices?: Record<string, number>;
}

/** A matrix that is not symmetric has no function of which it is the gradient. */
function isFunction(op: Bound): boolean {
  if (!op.form) return op.affine?.symmetric !== false;
  return 'inner' in op ? isFunction(op.inner) : op.parts.every(isFunction);
}

let warned = false;

/** Offsets that happen to look like labels are valid, so they are not refused. */
function warnOfLabels(minus: Float64Array, path: string): void {
  const other = minus.find((entry) => entry !== 1);
  if (warned || (other !== 0 && other !== -1) || !minus.includes(1)) return;
  if (!(warned = minus.every((entry) => entry === 1 || entry === other))) return;
  console.warn(
    `saddleform: ${path}.minus looks like class labels, but is subtracted from the scores. To fit a classifier, pass them as in logistic({ labels }). If they are offsets, translate(fn, offsets) says so.`,
  );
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
  const caps = new Map<string, Cap>();
  const terms = checkList(given.terms, 'terms', 'an array');
  for (const [index, value] of terms.entries()) {
    const path = `terms[${index}]`;
    const term = checkObject(value, path, ['fn', 'of', 'minus', 'atMost', 'name']);
    const links = bindLinks(term.of, `${path}.of`, directory, binder);
    const [{ variable, map }] = links;
    const { size } = map;
    const anonymous = term.name === undefined;
    const onVariable = anonymous && links.length === 1 && map.scalar === 1;
    if (!onVariable) taken = requireRoom([map], taken);
    const field = `${path}.fn`;
    const fn = binder.operator(term.fn, field, size);
    if (!isFunction(fn)) throw new InputError(field, 'expected a function, found an operator that is not symmetric');
    const minus = checkOffset(term.minus, `${path}.minus`, size);
    if (minus && !fn.form && fn.wantsLabels) warnOfLabels(minus, path);
    const level = term.atMost === undefined ? undefined : checkNumber(term.atMost, `${path}.atMost`);
    const cap = level === undefined ? undefined : bindCap(fn, level, field, binder);
    const op = cap?.set ?? fn;
    if (onVariable && !(minus && op.form)) {
      variables[variable].summands.push({ op: minus && !op.form ? translated(op, minus) : op, field });
      continue;
    }
    const name = anonymous ? path : term.name;
    if (typeof name !== 'string' || names.has(name))
      refuse(`${path}.name`, 'a name that no variable or other term has', name);
    names.add(name);
    if (cap && !anonymous) caps.set(name, cap);
    if (size) couplings.push({ name, size, links, minus, summands: [{ op, field }], anonymous });
  }
  return {
    model: { variables, couplings },
    present: (result, inclusion, answer) =>
      Object.assign(
        result,
        { objective: result.objective ?? NaN },
        caps.size ? { prices: pricesOf(caps, inclusion, answer) } : undefined,
      ),
  };
};
