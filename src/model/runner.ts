/** Solves a model as it stands, warm where only its parameters have changed. */
import { minimizeAsync } from '../api/async.js';
import { minimize } from '../api/blocking.js';
import { createSolver, type Solver } from '../api/reusable.js';
import type { AsyncOptions, AsyncReport } from '../async/options.js';
import { withAllowance } from '../input/allowance.js';
import { checkFunction, checkObject } from '../input/check.js';
import { InputError, refuse } from '../input/error.js';
import { toVector } from '../ir/each.js';
import { isIterable, tableOf } from '../problems/lp/fields.js';
import type { MinimizeProblem, MinimizeResult, Term } from '../problems/minimize.js';
import { requireRoom } from '../problems/room.js';
import type { Options } from '../solver/options.js';
import { type Blocks, put } from '../solver/result.js';
import { sameItems } from './evaluator.js';
import { type AnyExpression, Expression, fitted } from './expression.js';
import { Forms } from './forms.js';
import { type Content, Lowering, type Requirement } from './lower.js';
import { describe, type Node, type Owner } from './node.js';
import { objectiveOf, type Run, type Solution, solutionOf } from './solution.js';

/** An earlier solution, or pairs of a variable and its values. */
export type ModelStart = Pick<Solution, 'state'> | Iterable<readonly [AnyExpression, unknown]>;

/** The changes that turn one list of terms into another. Undefined if they are not the same in form. */
function changesBetween(before: readonly Term[], after: readonly Term[]): Record<number, object> | undefined {
  if (before.length !== after.length) return undefined;
  const changes: Record<number, object> = {};
  const formOf = ({ of, name, ...rest }: Term): unknown[] => [
    name,
    ...(typeof of === 'string' ? [0, of] : Object.keys(of)),
    ...Object.values(rest).map((value) => value === undefined),
  ];
  const changed = (old: object, next: object): object =>
    Object.fromEntries(Object.entries(next).filter(([key, value]) => value !== old[key as keyof object]));
  for (const [k, term] of after.entries()) {
    if (!sameItems(formOf(before[k]), formOf(term))) return undefined;
    changes[k] = {
      ...changed(before[k], term),
      of: typeof term.of === 'string' ? undefined : changed(before[k].of as object, term.of),
    };
  }
  return changes;
}

/** Gives an error in a term the name that the user knows it by. */
function renamed(error: unknown, { lowered }: Run): unknown {
  const [, index, rest] = (error instanceof InputError && /^terms\[(\d+)\]\.?(.*)$/s.exec(error.message)) || [];
  return index ? new InputError(lowered.fields[+index], rest) : error;
}

export class Runner {
  readonly forms = new Forms();
  private lowering?: Lowering;
  private kept?: { solver: Solver<MinimizeProblem, MinimizeResult>; terms: readonly Term[]; options: unknown[] };
  private last?: MinimizeResult;

  constructor(
    private readonly content: Content,
    private readonly parameters: readonly Node[],
    private readonly owner: Owner,
  ) {}

  /** Frees the solver. To be called when the model has changed in more than its parameters. */
  reset(): void {
    this.kept?.solver.dispose();
    this.lowering = this.kept = this.last = undefined;
  }

  lower(memoryLimit?: unknown): Run {
    const { variables, constraints, objective } = this.content;
    if (!variables.length) throw new InputError('model', 'expected at least one variable, found none');
    return withAllowance(typeof memoryLimit === 'number' && memoryLimit >= 0 ? memoryLimit : Infinity, () => {
      requireRoom(variables.map(({ node }) => node));
      const lowering = (this.lowering ??= new Lowering(
        { variables: [...variables], constraints: [...constraints], objective },
        this.forms,
      ));
      return {
        lowering,
        lowered: lowering.lower(),
        parameters: new Map(this.parameters.map((node) => [node, node.details.values])),
      };
    });
  }

  solve(given: Options<ModelStart> = {}): Solution {
    const run = this.lower(checkObject(given, 'options').memoryLimit);
    const options = this.translate(given, run);
    try {
      const warm = this.parameters.length && !options.nearest;
      return this.present(
        run,
        warm ? this.resolve(run.lowered.problem, options) : minimize(run.lowered.problem, options),
        options,
      );
    } catch (error) {
      throw renamed(error, run);
    }
  }

  async solveAsync(given: AsyncOptions<ModelStart> = {}): Promise<Solution & AsyncReport> {
    const run = this.lower(checkObject(given, 'options').memoryLimit);
    const options = this.translate(given, run);
    try {
      const start = options.start ?? (options.nearest ? undefined : this.last);
      return this.present(run, await minimizeAsync(run.lowered.problem, { ...options, start }), options);
    } catch (error) {
      throw renamed(error, run);
    }
  }

  /** With the solver of the last solve, if that can take the new terms. */
  private resolve(problem: MinimizeProblem, options: Options): MinimizeResult {
    const { tolerance, maxIterations, timeLimit, start, onProgress, signal, verbose, ...fixed } = options;
    const { terms } = problem;
    const settings = Object.entries(fixed).flat();
    const changes = this.kept && sameItems(this.kept.options, settings) && changesBetween(this.kept.terms, terms);
    if (this.kept && changes) {
      this.kept.solver.update({ terms: changes });
      this.kept.terms = terms;
    } else {
      const solver = createSolver(problem, { ...fixed, start: this.last });
      this.kept?.solver.dispose();
      this.kept = { solver, terms, options: settings };
    }
    return this.kept.solver.solve({ tolerance, maxIterations, timeLimit, start, onProgress, signal, verbose });
  }

  private translate<Given extends Options<ModelStart>>(given: Given, run: Run): Omit<Given, 'start'> & Options {
    const { start, onProgress } = given;
    const options = { ...given, start: isIterable(start) ? this.startOf(start, run) : start } as Omit<Given, 'start'> &
      Options;
    if (onProgress === undefined) return options;
    checkFunction(onProgress, 'options.onProgress');
    return {
      ...options,
      onProgress: (progress) =>
        onProgress(
          progress.objective === undefined
            ? progress
            : { ...progress, objective: objectiveOf(run, progress.objective) },
        ),
    } as typeof options;
  }

  private startOf(pairs: unknown, { lowering: { layout } }: Run): { x: Blocks } {
    const x: Blocks = {};
    const { keys: variables, values } = tableOf(pairs, 'options.start');
    variables.forEach((variable, k) => {
      const { node } =
        variable instanceof Expression ? variable : refuse(`options.start[${k}]`, 'a variable', variable);
      const { block, offset } =
        layout.get(node) ?? refuse(`options.start[${k}]`, 'a variable of this model', describe(node));
      if (!Object.hasOwn(x, block.name)) put<Float64Array>(x, block.name, new Float64Array(block.size));
      const entries = this.forms.offsets.get(fitted(values[k], node.axes, () => `options.start[${k}]`));
      x[block.name].set(toVector(entries.length > 1 ? entries : entries[0], node.size), offset);
    });
    return { x };
  }

  private present(run: Run, result: MinimizeResult, { tolerance, timeLimit, memoryLimit, signal }: Options): Solution {
    if (run.lowering === this.lowering && this.parameters.length) this.last = result;
    return solutionOf(run, result, (suspects) =>
      this.conflict(run, suspects, { tolerance, timeLimit, memoryLimit, signal }),
    );
  }

  /** A deletion filter: a constraint goes if the rest is infeasible without it. */
  private conflict({ lowering: { content }, parameters }: Run, suspects: Requirement[], options: Options): string[] {
    const named = content.constraints.filter(({ name }) => name !== undefined);
    const granted = content.constraints.filter(({ name }) => name === undefined);
    const fails = (kept: Requirement[], objective?: Content['objective']): boolean => {
      const lowering = new Lowering(
        { variables: content.variables, constraints: [...granted, ...kept], objective },
        this.forms,
      );
      return minimize(lowering.lower().problem, options).status === 'infeasible';
    };
    const current = new Map(Array.from(parameters.keys(), (node) => [node, node.details.values]));
    this.assign(parameters);
    try {
      let kept = suspects.filter(({ name }) => name !== undefined);
      // The objective matters only if the domain of one of its functions takes part.
      let objective: Content['objective'];
      if (!fails(kept) && !fails((kept = named))) objective = content.objective;
      for (const constraint of kept) {
        const others = kept.filter((other) => other !== constraint);
        if (fails(others, objective)) kept = others;
      }
      return kept.map(({ name }) => name as string);
    } finally {
      this.assign(current);
    }
  }

  private assign(parameters: Run['parameters']): void {
    for (const [node, values] of parameters) node.details.values = values;
    this.owner.version++;
  }
}
