import fc from 'fast-check';
import { createSolver, solve } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { distance, minus, norm } from '../algebra.js';
import { seeded } from '../random.js';
import { randomInclusion, randomRun } from './random-inclusion.js';
import { flatten, optionsOf, problemOf } from './trajectory-problem.js';
import { naiveSolver } from './twin.js';

const forSeeds = (numRuns, check) =>
  fc.assert(
    fc.property(fc.nat(), (seed) => void check(seeded(seed))),
    { seed: 1, numRuns },
  );
const apart = (a, b) => norm(minus(flatten(a), flatten(b)));

/** Visits the engine's state before and after each iteration, beside the twin's. */
function follow(random, nearest, visit) {
  const { problem, solution } = randomInclusion(random);
  const run = randomRun(random, problem, 25, nearest);
  const solver = createSolver(problemOf(problem), optionsOf(run));
  const twin = naiveSolver(problem, run);
  let before = run.start;
  for (let n = 0; n < run.iterations.length; n++) {
    const after = solver.step().state;
    visit({ before, after, naive: twin(), start: run.start, solution });
    before = after;
  }
  solver.dispose();
}

describe.each([
  ['Algorithm 1', false],
  ['Algorithm 2', true],
])('%s, with schedules and lags', (_, nearest) => {
  it('follows its naive twin, whose half-spaces all hold the solution', () => {
    forSeeds(60, (random) =>
      follow(random, nearest, ({ after, naive, solution }) => {
        expect(distance(flatten(after), flatten(naive.state))).toBeLessThan(1e-9);
        expect(naive.excess(solution)).toBeLessThan(1e-9);
      }),
    );
  });
});

it('Algorithm 1 never moves away from a solution', () => {
  forSeeds(60, (random) =>
    follow(random, false, ({ before, after, solution }) =>
      expect(apart(after, solution)).toBeLessThan(apart(before, solution) + 1e-12),
    ),
  );
});

it('Algorithm 2 never moves back toward its start, nor past the distance of a solution', () => {
  forSeeds(60, (random) =>
    follow(random, true, ({ before, after, start, solution }) => {
      expect(apart(after, start)).toBeGreaterThan(apart(before, start) - 1e-12);
      expect(apart(after, start)).toBeLessThan(apart(solution, start) + 1e-12);
    }),
  );
});

it.each([
  [{}, 300],
  [{ factorize: false }, 3000],
  [{ delay: { max: 3, lag: (_, n) => n % 4 } }, 100_000],
])('finds the known solution with %o', (options, maxIterations) => {
  forSeeds(60, (random) => {
    const { problem, solution } = randomInclusion(random, true);
    const { status, x } = solve(problemOf(problem), { ...options, tolerance: 1e-8, maxIterations });
    expect(status).toBe('solved');
    expect(distance(flatten({ x }), flatten({ x: solution.x }))).toBeLessThan(1e-5);
  });
});

it("is right whenever 'plain', which has no rate, says 'solved'", () => {
  let solved = 0;
  forSeeds(60, (random) => {
    const { problem, solution } = randomInclusion(random, true);
    const { status, x } = solve(problemOf(problem), { method: 'plain', tolerance: 1e-8 });
    if (status !== 'solved') return;
    solved++;
    expect(distance(flatten({ x }), flatten({ x: solution.x }))).toBeLessThan(1e-5);
  });
  expect(solved).toBeGreaterThan(50);
});
