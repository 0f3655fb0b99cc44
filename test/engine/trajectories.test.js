import { createSolver, solve } from 'saddleform';
import { expect, it } from 'vitest';
import { distance } from '../algebra.js';
import { describeWithData, readJson } from '../shared.js';
import { flatten, optionsOf, problemOf, TRAJECTORIES } from './trajectory-problem.js';

describeWithData('trajectories', 'the reference trajectories', () => {
  it.each(TRAJECTORIES)("'plain' reproduces every state of %s", (name) => {
    const { problem, run, expected } = readJson(`trajectories/${name}.json`);
    const solver = createSolver(problemOf(problem), optionsOf(run));
    expected.forEach(({ state }, n) => {
      const solved = solve(problemOf(problem), { ...optionsOf(run), maxIterations: n + 1 });
      expect(distance(flatten(solved.state), flatten(state))).toBeLessThan(1e-9);
      expect(solver.step().state).toEqual(solved.state);
    });
    solver.dispose();
  });

  const ways = [{}, { factorize: false }, { method: 'plain' }, { delay: { max: 2, lag: (_, n) => n % 3 } }];
  it.each(TRAJECTORIES.flatMap((name) => ways.map((options) => [name, options])))(
    '%s is solved with %o',
    (name, options) => {
      const { problem, solution } = readJson(`trajectories/${name}.json`);
      const { status, x } = solve(problemOf(problem), options);
      expect(status).toBe('solved');
      expect(distance(flatten({ x }), flatten(solution))).toBeLessThan(1e-5);
    },
  );
});
