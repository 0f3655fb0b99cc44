/** The time of one of our iterations, without set-up. */
import { createSolver, type MinimizeProblem, type Options } from 'saddleform';
import { perIteration } from './time.js';

export const PRODUCTS_ONLY: Options = { tolerance: 0, factorize: false };

export function iterationTime(problem: MinimizeProblem, options: Options, few: number, many: number, rounds?: number) {
  const solver = createSolver(problem, options);
  const run = (maxIterations: number): void => {
    const { status, iterations } = solver.solve({ maxIterations, start: {} });
    if (iterations !== maxIterations) throw new Error(`ended '${status}' after ${iterations} of ${maxIterations}`);
  };
  const ms = perIteration(run, few, many, rounds);
  solver.dispose();
  return ms;
}
