/** The entry points that leave the event loop running. */
import type { AsyncOptions, AsyncReport } from '../async/options.js';
import type { Uninferred } from '../input/inference.js';
import type { Frontend } from '../problems/frontend.js';
import type { Game, GameResult, GameStart } from '../problems/game.js';
import type { InclusionProblem } from '../problems/inclusion.js';
import { frontendOf } from '../problems/kinds.js';
import type { LP, LPResult, LPStart } from '../problems/lp/types.js';
import { minimizeFrontend, type MinimizeProblem, type MinimizeResult } from '../problems/minimize.js';
import type { QP, QPResult, QPStart } from '../problems/qp.js';
import type { VI, VIResult, VIStart } from '../problems/vi.js';
import type { Result } from '../solver/result.js';
import { solveInTurns } from './solve-async.js';

/**
 * `minimize`, without blocking the event loop. Resolvents may return promises.
 *
 * @example
 * ```ts
 * const remote = proximable({ prox: async (u, step, out) => out.set(await service.prox(u, step)) });
 * const fit = await minimizeAsync({ variables: { w: 10 }, terms: [{ fn: remote, of: 'w' }, { fn: l1(), of: 'w' }] });
 * ```
 */
export function minimizeAsync<Name extends string>(
  problem: MinimizeProblem<Name>,
  options?: AsyncOptions,
): Promise<MinimizeResult<Name> & AsyncReport> {
  return solveInTurns(() => minimizeFrontend, problem, options);
}

/**
 * Solves a problem of any kind without blocking the event loop. Resolvents may return promises.
 *
 * @example
 * ```ts
 * const { status, x } = await solveAsync({ P: [[2]], q: [-10] }, { signal: AbortSignal.timeout(1000) });
 * ```
 */
export function solveAsync<Name extends string>(
  problem: MinimizeProblem<Name>,
  options?: AsyncOptions,
): Promise<MinimizeResult<Name> & AsyncReport>;
export function solveAsync(problem: QP, options?: AsyncOptions<QPStart>): Promise<QPResult & AsyncReport>;
export function solveAsync<Name extends string, Coupling extends string = never>(
  problem: InclusionProblem<Name, Coupling>,
  options?: AsyncOptions,
): Promise<Result<Name, Coupling> & AsyncReport>;
export function solveAsync<Name extends string, Shared extends string = never>(
  problem: Game<Name, Shared>,
  options?: AsyncOptions<GameStart<Uninferred<Name>, Uninferred<Shared>>>,
): Promise<GameResult<Name, Shared> & AsyncReport>;
export function solveAsync<Part extends string = never>(
  problem: VI<Part>,
  options?: AsyncOptions<VIStart<Uninferred<Part>>>,
): Promise<VIResult<Part> & AsyncReport>;
export function solveAsync<Variable = string, Constraint = string>(
  problem: LP<Variable, Constraint>,
  options?: AsyncOptions<LPStart<Uninferred<Variable>, Uninferred<Constraint>>>,
): Promise<LPResult<Variable, Constraint> & AsyncReport>;
export function solveAsync(problem: unknown, options?: AsyncOptions<unknown>): Promise<unknown> {
  return solveInTurns(frontendOf as (problem: unknown) => Frontend<Result>, problem, options);
}
