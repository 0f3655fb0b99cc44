/** The blocking entry point for named linear programs. */
import type { Uninferred } from '../input/inference.js';
import { lpFrontend } from '../problems/lp/index.js';
import type { LP, LPResult, LPStart } from '../problems/lp/types.js';
import type { Options } from '../solver/options.js';
import { solveNow } from './blocking.js';

/**
 * Solves a linear program that is stated by names, as for yalps or javascript-lp-solver. Variables are real numbers,
 * and at least 0 unless `bounds` says otherwise.
 *
 * @example
 * ```ts
 * const plan = solveLP({
 *   direction: 'maximize',
 *   objective: 'profit',
 *   constraints: { wood: { max: 300 }, labour: { max: 110 } },
 *   variables: { table: { wood: 30, labour: 5, profit: 1200 }, dresser: { wood: 20, labour: 10, profit: 1600 } },
 * });
 * console.log(plan.values, plan.shadowPrices); // { table: 4, dresser: 9 }, { wood: 20, labour: 120 }
 * ```
 */
export function solveLP<Variable = string, Constraint = string>(
  problem: LP<Variable, Constraint>,
  options?: Options<LPStart<Uninferred<Variable>, Uninferred<Constraint>>>,
): LPResult<Variable, Constraint>;
export function solveLP(problem: unknown, options?: Options<unknown>): unknown {
  return solveNow(lpFrontend, problem, options);
}
