/** What a model's solve returns. */
import { InputError, refuse } from '../input/error.js';
import type { MinimizeResult } from '../problems/minimize.js';
import type { Result } from '../solver/result.js';
import { nest } from './data.js';
import { type AnyExpression, type Constraint, Expression } from './expression.js';
import { fieldOf, type Lowered, type Lowering, type Requirement } from './lower.js';
import { describe, FOREIGN, type Node } from './node.js';
import type { Axes, Value } from './types.js';
import { valuesOf } from './values.js';

/** The answer to a model, with the parameters as they were. `serialize` stores all but its methods. */
export interface Solution extends Omit<Result, 'x' | 'v' | 'certificate'> {
  /** Infinite if there is no solution: in the model's direction if it is unbounded, and against it if infeasible. */
  readonly objective: number;
  /** The value of each variable, by its name. */
  readonly values: Readonly<Record<string, unknown>>;
  /** A number, or arrays of them, with objects along the axes that have labels. */
  value<A extends Axes>(expression: Expression<A>): Value<A>;
  /** The same entries in one array, row after row. */
  flat(expression: AnyExpression): Float64Array;
  /** The change of the objective for one more unit on the right of a constraint, entry by entry. */
  shadowPrice<A extends Axes>(constraint: Constraint<A>): Value<A>;
  shadowPrice(name: string): unknown;
  /**
   * If infeasible: the names of constraints that conflict, none of which can be left out. Bounds, and constraints that
   * have no name, are taken for granted. This takes a solve for each name.
   */
  conflict(): string[];
}

/** Adds members that `serialize` and `console.log` pass over. */
export function withHidden<Data extends object, Hidden extends object>(data: Data, hidden: Hidden): Data & Hidden {
  for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(hidden)))
    Object.defineProperty(data, name, { ...member, enumerable: false });
  return data as Data & Hidden;
}

/** One solve of a model. */
export interface Run {
  readonly lowering: Lowering;
  readonly lowered: Lowered;
  readonly parameters: ReadonlyMap<Node, Float64Array | undefined>;
}

/** The model's objective, from that of its problem. */
export const objectiveOf = ({ lowering, lowered }: Run, objective: number): number =>
  (lowering.content.objective?.sign ?? 1) * objective + lowered.offset;

export function solutionOf(
  run: Run,
  { x, v, prices: caps, certificate, ...result }: MinimizeResult,
  conflict: (suspects: Requirement[]) => string[],
): Solution {
  const {
    lowering: { layout, content },
    lowered: { prices },
    parameters,
  } = run;
  const leaf = (node: Node): Float64Array => {
    const place = layout.get(node);
    const values = place ? x[place.block.name].subarray(place.offset, place.offset + node.size) : parameters.get(node);
    if (!values) throw new InputError(describe(node), `${FOREIGN}, or one that was added after this solve`);
    return values;
  };
  const valueOf = (expression: unknown): Float64Array =>
    valuesOf(leaf).get(
      expression instanceof Expression ? expression.node : refuse('expression', 'an expression', expression),
    );
  const weightsOf = (constraint: Requirement, multipliers: typeof v | undefined): Float64Array | undefined => {
    const price = prices.get(constraint);
    if (price?.cap) return Float64Array.of(multipliers === v ? price.factor * (caps?.[price.term] ?? 0) : 1);
    if (!price || !multipliers || !Object.hasOwn(multipliers, price.term)) return undefined;
    return multipliers[price.term]
      .subarray(price.offset, price.offset + constraint.node.size)
      .map((entry) => price.factor * entry);
  };
  let directory: Map<unknown, Requirement> | undefined;
  let values: Solution['values'] | undefined;
  const data = {
    ...result,
    objective: objectiveOf(run, result.objective),
    get values() {
      return (values ??= Object.fromEntries(
        content.variables.map(({ node }) => [node.details.name, nest(leaf(node), node.axes)]),
      ));
    },
  };
  return withHidden(data, {
    value: (expression: AnyExpression) => nest(valueOf(expression), expression.axes),
    flat: (expression: unknown) => valueOf(expression).slice(),
    shadowPrice(given: unknown) {
      directory ??= new Map(
        content.constraints.flatMap((entry) => [entry.name, entry.handle].map((key) => [key, entry] as const)),
      );
      const constraint =
        (given !== undefined && directory.get(given)) ||
        refuse('constraint', 'a constraint of the model, or its name', given);
      if (constraint.name === undefined && !prices.has(constraint))
        throw new InputError(fieldOf(constraint), 'expected a name, without which it has no price');
      return nest(weightsOf(constraint, v) ?? new Float64Array(constraint.node.size), constraint.node.axes);
    },
    conflict: () =>
      result.status === 'infeasible'
        ? conflict(content.constraints.filter((constraint) => weightsOf(constraint, certificate?.v)?.some(Boolean)))
        : [],
  }) as Solution;
}
