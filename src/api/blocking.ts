/** The blocking entry points. */
import type { Frontend } from '../problems/frontend.js';
import { inclusionFrontend, type InclusionProblem } from '../problems/inclusion.js';
import { minimizeFrontend, type MinimizeProblem, type MinimizeResult } from '../problems/minimize.js';
import { type QP, qpFrontend, type QPResult, type QPStart } from '../problems/qp.js';
import { checkOptions, type Options } from '../solver/options.js';
import type { Result } from '../solver/result.js';
import { complete } from '../solver/task.js';
import { solveTask } from './solve.js';

const DEFAULTS = /* @__PURE__ */ checkOptions();

export function solveNow<Answer>(frontend: Frontend<Answer>, problem: unknown, options?: Options<unknown>): Answer {
  return complete(solveTask(frontend, problem, options === undefined ? DEFAULTS : checkOptions(options)));
}

/**
 * Minimises a sum of convex terms.
 *
 * @example
 * ```ts
 * const fit = minimize({
 *   variables: { w: 2 },
 *   terms: [
 *     { fn: squaredL2(), of: { w: [[1, 0], [1, 1], [1, 2]] }, minus: [1, 2, 3] },
 *     { fn: l1({ weight: 0.1 }), of: 'w' },
 *   ],
 * });
 * ```
 */
export function minimize<Name extends string>(problem: MinimizeProblem<Name>, options?: Options): MinimizeResult<Name> {
  return solveNow(minimizeFrontend, problem, options);
}

/**
 * Solves a system of monotone inclusions.
 *
 * @example
 * ```ts
 * const { x } = solve({ variables: { u: { size: 1, monotone: l1(), cocoercive: squaredL2(), rhs: [3] } } }); // x.u is [2]
 * ```
 */
export function solve<Name extends string, Coupling extends string = never>(
  problem: InclusionProblem<Name, Coupling>,
  options?: Options,
): Result<Name, Coupling> {
  return solveNow(inclusionFrontend, problem, options);
}

/**
 * Minimises ½xᵀPx + qᵀx subject to lower ≤ Ax ≤ upper.
 *
 * @example
 * ```ts
 * const { x } = solveQP({ P: [[2, 1], [1, 2]], q: [-3, -3], A: [[1, 1]], upper: [1] }); // [0.5, 0.5]
 * ```
 */
export function solveQP(problem: QP, options?: Options<QPStart>): QPResult {
  return solveNow(qpFrontend, problem, options);
}
