/** A solver that keeps its set-up, for problems that are solved again and again. */
import { withAllowance } from '../input/allowance.js';
import type { Inclusion } from '../inclusion/inclusion.js';
import { checkInteger, checkObject } from '../input/check.js';
import type { Uninferred } from '../input/inference.js';
import { Binder, type Frontend, type Statement } from '../problems/frontend.js';
import type { Game, GameResult, GameStart } from '../problems/game.js';
import type { InclusionProblem } from '../problems/inclusion.js';
import { frontendOf } from '../problems/kinds.js';
import type { LP, LPResult, LPStart } from '../problems/lp/types.js';
import type { MinimizeProblem, MinimizeResult } from '../problems/minimize.js';
import type { QP, QPResult, QPStart } from '../problems/qp.js';
import { type Changes, revised, snapshot } from '../problems/revision.js';
import type { VI, VIResult, VIStart } from '../problems/vi.js';
import { MOST_ITERATIONS } from '../solver/defaults.js';
import { checkOptions, type Options, type Settings, type Start } from '../solver/options.js';
import type { Result } from '../solver/result.js';
import type { Runner } from '../solver/session.js';
import { arenaFor, conclusionOf, lowerWithin, openRunner, presented } from './solve.js';
import { type Origin, originOf, RUN_OFF, usableOrigin } from '../solver/start.js';
import { complete } from '../solver/task.js';
import { Watch } from '../solver/watch.js';
import type { Arena } from '../wasm/arena.js';

const RUN_OPTIONS = ['tolerance', 'maxIterations', 'timeLimit', 'start', 'onProgress', 'signal', 'verbose'] as const;

/** The options that may differ from one solve to the next. */
export type RunOptions<From = Start> = Pick<Options<From>, (typeof RUN_OPTIONS)[number]>;

/** What `createSolver` returns. It holds Wasm memory until it is disposed of. */
export interface Solver<Problem, Answer, From = Start> extends Disposable {
  /** Goes on from where the solver stands, unless given a `start`. The result counts this call's iterations. */
  solve(options?: RunOptions<From>): Answer;
  /** Takes `count` more iterations (default 1), or fewer if the run terminates. The result counts all since the last update. */
  step(count?: number): Answer;
  /** Replaces parts of the problem. If this throws, the solver keeps the problem that it had. */
  update(changes: Changes<Problem>): void;
  dispose(): void;
}

/** Frees the memory of solvers that were dropped without `dispose`, where the runtime can tell. */
let abandoned: FinalizationRegistry<Arena> | undefined;

class Reusable implements Solver<unknown, unknown, unknown> {
  private readonly binder = new Binder(true);
  private readonly frontend: Frontend<unknown>;
  private readonly arena: Arena;
  /** With the memory that it holds. Undefined after an update that failed part-way, until it is next needed. */
  private opened?: { readonly runner: Runner; readonly arena: Arena };
  /** Where a new runner would take up. */
  private standing: Origin;
  private problem: unknown;
  private statement: Statement<unknown>;
  private inclusion: Inclusion;
  private phase: 'idle' | 'busy' | 'disposed' = 'idle';

  constructor(
    problem: unknown,
    private readonly settings: Settings,
  ) {
    this.frontend = frontendOf(problem);
    this.problem = snapshot(problem);
    this.arena = arenaFor(settings);
    try {
      this.statement = withAllowance(this.arena.budget.limit, () => this.frontend(this.problem, this.binder));
      this.inclusion = lowerWithin(this.arena, this.statement, settings);
      this.standing = this.origin(settings.start);
      this.open(this.standing);
    } catch (error) {
      this.arena.release();
      throw error;
    }
    if (typeof FinalizationRegistry === 'function') {
      (abandoned ??= new FinalizationRegistry((arena) => arena.release())).register(this, this.arena, this);
    }
  }

  solve(options?: RunOptions<unknown>): unknown {
    return this.guarded(() => {
      const fields = options === undefined ? [] : Object.entries(checkObject(options, 'options', RUN_OPTIONS));
      const given = Object.fromEntries(fields.filter(([, value]) => value !== undefined));
      const settings = fields.length ? checkOptions({ ...this.settings, ...given }) : this.settings;
      const watch = new Watch(settings);
      if (given.start !== undefined) this.session.restart((this.standing = this.origin(given.start)));
      return this.run(watch, settings, () => watch.iterations);
    });
  }

  step(count = 1): unknown {
    return this.guarded(() => {
      const maxIterations = checkInteger(count, 'count', 1, MOST_ITERATIONS);
      const settings = { ...this.settings, maxIterations };
      return this.run(new Watch(settings), settings, () => this.session.iterations);
    });
  }

  update(changes: unknown): void {
    this.guarded(() => {
      const problem = revised(this.problem, changes);
      const statement = withAllowance(this.arena.budget.limit, () => this.frontend(problem, this.binder));
      const inclusion = lowerWithin(this.arena, statement, this.settings);
      const { session } = this;
      try {
        session.update(inclusion);
      } catch (error) {
        // A user's function can throw when the runner has taken half of the new data, so the runner is given up.
        this.opened?.arena.release();
        this.opened = undefined;
        throw error;
      }
      Object.assign(this, { problem, statement, inclusion });
    });
  }

  dispose(): void {
    // From within a callback, the memory is in use until the call returns.
    if (this.phase === 'idle') this.arena.release();
    this.phase = 'disposed';
    abandoned?.unregister(this);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  private get session(): Runner {
    return this.opened?.runner ?? this.open(usableOrigin(this.inclusion, this.standing));
  }

  private open(origin: Origin): Runner {
    const arena = this.arena.child();
    try {
      this.opened = { runner: openRunner(arena, this.inclusion, this.settings, origin), arena };
      return this.opened.runner;
    } catch (error) {
      arena.release();
      throw error;
    }
  }

  private origin(start: unknown): Origin {
    return originOf(this.inclusion, this.statement.start?.(start) ?? start);
  }

  private run(watch: Watch, settings: Settings, iterations: () => number): unknown {
    watch.maximizes = this.statement.maximizes;
    const status = complete(this.session.run(watch, settings.tolerance));
    const ending = this.session.ending(status, iterations());
    // The nearest solution is measured from the start, which must therefore stay.
    if (!this.settings.nearest && !RUN_OFF.includes(status)) this.standing = ending.resume;
    const answer = presented(this.statement, this.inclusion, ending);
    const conclusion = conclusionOf(this.statement, answer, watch, settings);
    if (conclusion) complete(conclusion);
    return answer;
  }

  private guarded<T>(work: () => T): T {
    if (this.phase === 'disposed') throw new Error('this solver has been disposed of; make another with createSolver');
    if (this.phase === 'busy')
      throw new Error('this solver is running; a callback cannot use the solver that called it');
    this.phase = 'busy';
    try {
      return work();
    } finally {
      if (this.phase === 'busy') this.phase = 'idle';
      else this.arena.release();
    }
  }
}

/**
 * Sets a problem of any kind up once, to solve it, change its data and solve it again from the last answer.
 *
 * @example
 * ```ts
 * const solver = createSolver({ P: [[2]], q: [-10], A: [[1]], upper: [1] });
 * solver.solve().x; // [1]
 * solver.update({ upper: [Infinity] });
 * solver.solve().x; // [5]
 * solver.dispose();
 * ```
 */
export function createSolver<Name extends string>(
  problem: MinimizeProblem<Name>,
  options?: Options,
): Solver<MinimizeProblem<Name>, MinimizeResult<Name>>;
export function createSolver(problem: QP, options?: Options<QPStart>): Solver<QP, QPResult, QPStart>;
export function createSolver<Name extends string, Coupling extends string = never>(
  problem: InclusionProblem<Name, Coupling>,
  options?: Options,
): Solver<InclusionProblem<Name, Coupling>, Result<Name, Coupling>>;
export function createSolver<Part extends string = never>(
  problem: VI<Part>,
  options?: Options<VIStart<Uninferred<Part>>>,
): Solver<VI<Part>, VIResult<Part>, VIStart<Part>>;
export function createSolver<Name extends string, Shared extends string = never>(
  problem: Game<Name, Shared>,
  options?: Options<GameStart<Uninferred<Name>, Uninferred<Shared>>>,
): Solver<Game<Name, Shared>, GameResult<Name, Shared>, GameStart<Name, Shared>>;
export function createSolver<Variable = string, Constraint = string>(
  problem: LP<Variable, Constraint>,
  options?: Options<LPStart<Uninferred<Variable>, Uninferred<Constraint>>>,
): Solver<LP<Variable, Constraint>, LPResult<Variable, Constraint>, LPStart<Variable, Constraint>>;
export function createSolver(problem: unknown, options?: Options<unknown>): Solver<never, unknown, never> {
  return new Reusable(problem, checkOptions(options));
}
