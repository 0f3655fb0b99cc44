/** Models: their variables, parameters, constraints and objective. */
import type { AsyncOptions, AsyncReport } from '../async/options.js';
import { checkObject, LOWER_BOUND, UPPER_BOUND } from '../input/check.js';
import { InputError, member, refuse } from '../input/error.js';
import { toVector } from '../ir/each.js';
import type { MinimizeProblem } from '../problems/minimize.js';
import type { Options } from '../solver/options.js';
import { put } from '../solver/result.js';
import { checkShape, showAxes } from './axes.js';
import { checkRelation, functionsIn } from './convexity.js';
import { axesOf, nest } from './data.js';
import { type AnyExpression, type Bound, Constraint, Expression, fitted, nodeOf, type Relation } from './expression.js';
import { type Content, fieldOf, type Requirement } from './lower.js';
import { describe, FOREIGN, Node, type Owner } from './node.js';
import { type ModelStart, Runner } from './runner.js';
import { type Solution, withHidden } from './solution.js';
import { restore, store, type StoredModel } from './stored.js';
import type { Axes, AxesOf, Data, Shape, Value } from './types.js';
import { valuesOf } from './values.js';

/** Numbers that can be changed between solves. It may stand wherever numbers do. */
export class Parameter<A extends Axes = Axes> extends Expression<A> {
  get value(): Value<A> {
    return nest(this.node.details.values as Float64Array, this.axes) as Value<A>;
  }

  /** Copies the new values, which the next solve uses. */
  set(value: Data<A>): void {
    const { node } = this;
    const entries = valuesOf().get(fitted(value, node.axes, () => `${describe(node)}.set(…)`));
    node.details.values = toVector(entries.length > 1 ? entries : entries[0], node.size);
    (node.owner as Owner).version++;
  }
}

/** What `model` returns. `serialize` stores it, and `model(deserialize(text))` restores it. */
export interface Model extends StoredModel, Disposable {
  /** By name. Those that were given none are `x1`, `x2` and so on. */
  readonly variables: Readonly<Record<string, Expression>>;
  /** By name. Those that were given none are `p1`, `p2` and so on. */
  readonly parameters: Readonly<Record<string, Parameter>>;
  /** A scalar unless it has a `shape`, and free unless it has bounds. */
  variable<const S extends Shape = []>(options?: {
    readonly name?: string;
    readonly shape?: S;
    readonly lower?: Bound<AxesOf<S>>;
    readonly upper?: Bound<AxesOf<S>>;
  }): Expression<AxesOf<S>>;
  /** A scalar unless it has a `shape`, and zero unless it has a `value`. */
  parameter<const S extends Shape = []>(options?: {
    readonly name?: string;
    readonly shape?: S;
    readonly value?: Data<AxesOf<S>>;
  }): Parameter<AxesOf<S>>;
  /** Adds a constraint, and returns it. One with a name always has a price, and can be named in a conflict. */
  require<A extends Axes>(name: string, constraint: Constraint<A>): Constraint<A>;
  require<A extends Axes>(constraint: Constraint<A>): Constraint<A>;
  /** Sets the objective, in place of any earlier one. Without one, any feasible point is an answer. */
  minimize(cost: AnyExpression | number): void;
  maximize(gain: AnyExpression | number): void;
  /** A model with parameters keeps its solver, and starts from the last answer. */
  solve(options?: Options<ModelStart>): Solution;
  /** Without blocking the event loop. */
  solveAsync(options?: AsyncOptions<ModelStart>): Promise<Solution & AsyncReport>;
  /** The problem for `minimize` that the model stands for, less any constant in its objective. */
  problem(): MinimizeProblem;
  /** Frees the solver that a model with parameters keeps. The model stays usable. */
  dispose(): void;
}

/**
 * An empty model, or one that `serialize` stored.
 *
 * @example
 * ```ts
 * const m = model();
 * const make = m.variable({ shape: ['table', 'dresser'], lower: 0 });
 * m.require('wood', make.dot({ table: 30, dresser: 20 }).atMost(300));
 * m.maximize(make.dot({ table: 1200, dresser: 1600 }));
 * m.solve().value(make); // { table: 0, dresser: 15 }
 * ```
 */
export function model(stored?: StoredModel): Model {
  const owner: Owner = { version: 0 };
  const content = {
    variables: [] as Relation[],
    constraints: [] as Requirement[],
    objective: undefined as Content['objective'],
  };
  const parameterNodes: Node[] = [];
  const runner = new Runner(content, parameterNodes, owner);
  const variables: Record<string, Expression> = {};
  const parameters: Record<string, Parameter> = {};
  const constraintNames = new Set<unknown>();

  const isTaken = (name: string): boolean => Object.hasOwn(variables, name) || Object.hasOwn(parameters, name);
  const nameOf = (name: unknown, field: string, prefix: string, count: number): string => {
    if (name !== undefined)
      return typeof name === 'string' && !isTaken(name)
        ? name
        : refuse(field, 'a name that no other variable or parameter has', name);
    while (isTaken(prefix + ++count));
    return prefix + count;
  };
  const checkOwn = (...nodes: (Node | undefined)[]): void => {
    for (const node of nodes) if (node?.owner && node.owner !== owner) throw new InputError(describe(node), FOREIGN);
  };
  const addVariable = (relation: Relation): Expression => {
    const variable = new Expression(relation.node);
    put(variables, relation.node.details.name as string, variable);
    content.variables.push(relation);
    runner.reset();
    return variable;
  };
  const addParameter = (parameter: Parameter): Parameter => {
    put(parameters, parameter.node.details.name as string, parameter);
    parameterNodes.push(parameter.node);
    return parameter;
  };
  const setObjective = (value: unknown, sign: number): void => {
    const node = nodeOf(value, [], () => 'objective');
    checkOwn(node);
    if (node.size > 1)
      throw new InputError(
        'objective',
        `expected a scalar, found ${describe(node)}, of ${showAxes(node.axes)}; take its sum()`,
      );
    functionsIn(runner.forms, node, sign, 'objective');
    content.objective = { node, sign };
    runner.reset();
  };

  if (stored !== undefined) {
    const earlier = restore(stored, owner);
    earlier.variables.forEach(addVariable);
    for (const node of earlier.nodes) if (node.op === 'parameter') addParameter(new Parameter(node));
    for (const { name } of earlier.constraints) constraintNames.add(name);
    Object.assign(content, { constraints: earlier.constraints, objective: earlier.objective });
  }

  const data = {
    get graph() {
      return store(content, parameterNodes);
    },
  };
  const hidden = {
    variables,
    parameters,
    variable(options: unknown = {}) {
      const given = checkObject(options, 'variable', ['name', 'shape', 'lower', 'upper']);
      const name = nameOf(given.name, 'variable.name', 'x', content.variables.length);
      const axes = checkShape(given.shape, `${member('', name)}.shape`);
      const [lower, upper] = (['lower', 'upper'] as const).map((side, k) =>
        (given[side] ?? undefined) === undefined
          ? undefined
          : fitted(given[side], axes, () => `${member('', name)}.${side}`, k ? UPPER_BOUND : LOWER_BOUND),
      );
      checkOwn(lower, upper);
      return addVariable({ node: new Node('variable', axes, [], { name }, owner), lower, upper });
    },
    parameter(options: unknown = {}) {
      const given = checkObject(options, 'parameter', ['name', 'shape', 'value']);
      const name = nameOf(given.name, 'parameter.name', 'p', parameterNodes.length);
      const axes = checkShape(
        given.shape ?? axesOf(given.value, [], `${member('', name)}.value`),
        `${member('', name)}.shape`,
      );
      const parameter = new Parameter(new Node('parameter', axes, [], { name }, owner));
      parameter.set((given.value ?? 0) as number);
      return addParameter(parameter);
    },
    require(...given: unknown[]) {
      const [name, constraint] = given.length > 1 ? given : [undefined, ...given];
      if (name !== undefined && (typeof name !== 'string' || constraintNames.has(name)))
        refuse('require', 'a name that no other constraint has', name);
      if (!(constraint instanceof Constraint)) refuse('require', 'a constraint, such as x.atMost(1)', constraint);
      const { node, lower, upper, set } = constraint.relation;
      checkOwn(node, lower, upper);
      const requirement: Requirement = { name, node, lower, upper, set, handle: constraint };
      if (node.curved) checkRelation(runner.forms, requirement, fieldOf(requirement));
      constraintNames.add(name);
      content.constraints.push(requirement);
      runner.reset();
      return constraint;
    },
    minimize: (cost: unknown) => setObjective(cost, 1),
    maximize: (gain: unknown) => setObjective(gain, -1),
    solve: (options?: Options<ModelStart>) => runner.solve(options),
    solveAsync: (options?: AsyncOptions<ModelStart>) => runner.solveAsync(options),
    problem: () => runner.lower().lowered.problem,
    dispose: () => runner.reset(),
  };
  return Object.defineProperty(withHidden(data, hidden), Symbol.dispose ?? 'dispose', {
    value: hidden.dispose,
  }) as unknown as Model;
}
