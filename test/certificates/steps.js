import { createSolver } from 'saddleform';

/** The result of a solve that is cut into calls of `count` iterations. */
export function solveInSteps(problem, options, count) {
  const solver = createSolver(problem, options);
  let result;
  do result = solver.step(count);
  while (result.status === 'iteration-limit');
  solver.dispose();
  return result;
}
