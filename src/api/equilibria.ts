/** The blocking entry points for variational inequalities and games. */
import type { Uninferred } from '../input/inference.js';
import { type Game, gameFrontend, type GameResult, type GameStart } from '../problems/game.js';
import { type VI, viFrontend, type VIResult, type VIStart } from '../problems/vi.js';
import type { Options } from '../solver/options.js';
import { solveNow } from './blocking.js';

/**
 * Finds x in a convex set with ⟨operator(x), x′ − x⟩ ≥ 0 for every x′ in it. The set may be an intersection, or a
 * Minkowski sum of linear images of intersections.
 *
 * @example
 * ```ts
 * const operator = affine({ matrix: [[1, 1], [-1, 1]], offset: [-2, 3] });
 * solveVI({ size: 2, operator, set: nonnegative() }).x; // [2, 0]
 * ```
 */
export function solveVI<Part extends string = never>(
  problem: VI<Part>,
  options?: Options<VIStart<Uninferred<Part>>>,
): VIResult<Part> {
  return solveNow(viFrontend, problem, options);
}

/**
 * Finds a Nash equilibrium of a monotone game: with shared constraints, the one at which all face the same prices.
 *
 * @example
 * ```ts
 * const loss = [[0, 1, -1], [-1, 0, 1], [1, -1, 0]];
 * const { x } = solveGame({
 *   players: {
 *     row: { size: 3, set: simplex(), bilinear: { column: loss } },
 *     column: { size: 3, set: simplex(), bilinear: { row: compose(-1, transpose(loss)) } },
 *   },
 * }); // x.row is [1/3, 1/3, 1/3]
 * ```
 */
export function solveGame<Name extends string, Shared extends string = never>(
  problem: Game<Name, Shared>,
  options?: Options<GameStart<Uninferred<Name>, Uninferred<Shared>>>,
): GameResult<Name, Shared> {
  return solveNow(gameFrontend, problem, options);
}
