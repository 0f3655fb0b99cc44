import { solveQP } from 'saddleform';
import { expect, it } from 'vitest';
import { seeded } from '../random.js';
import { INVARIANCES, objectiveOf, opened, plant, problemOf, violationOf } from './planted.js';

/** A planted program after a seeded choice of changes. A ray is added to it if `open`. */
function trial(seed, { curved = false, open = false } = {}) {
  const random = seeded(7919 * seed);
  const [n, m] = [random.integer(2, 25), random.integer(1, 25)];
  const planted = plant(random, n, m, curved ? random.integer(1, n) : 0);
  const base = open ? opened(planted, random) : planted;
  const names = Object.keys(INVARIANCES).filter((name) => random.uniform() < 0.5 && !(open && name === 'markers'));
  const changed = names.reduce((program, name) => INVARIANCES[name](program, random), base);
  return { base, names, changed, result: solveQP(problemOf(changed), { maxIterations: 5000 }) };
}

function expectOptimum({ base, changed, result }, accuracy) {
  expect(result.status).toBe('solved');
  const x = changed.back([...result.x]);
  expect(violationOf(base, x)).toBeLessThan(accuracy);
  expect(Math.abs(objectiveOf(base, x) - objectiveOf(base, base.x))).toBeLessThan(accuracy);
}

it('does not follow the rounding of two equal columns to a bound of 1e20', () => {
  const outcome = trial(115);
  expect(outcome.names).toEqual(['repeated rows', 'offsets', 'markers', 'units']);
  expectOptimum(outcome, 1e-4);
});

it('goes to a bound of 1e20 where the cost does fall', () => {
  const A = [
    [1, -1],
    [1, 0],
    [0, 1],
  ];
  const { status, x } = solveQP({ q: [2, -3], A, lower: [0, 0, 0], upper: [0, 1e20, 1e20] });
  expect([status, ...x]).toEqual(['solved', 1e20, 1e20]);
});

it.each([57, 214])('takes no contradiction from noise for zeros in other units (seed %i)', (seed) => {
  const outcome = trial(seed, { curved: true });
  expect(outcome.names).toEqual(expect.arrayContaining(['noise for zeros', 'units']));
  expectOptimum(outcome, 1e-9);
});

it('sees a ray whose costs are tiny beside the others', () => {
  const { names, result } = trial(174, { curved: true, open: true });
  expect(names).toEqual(['prohibitive costs', 'repeated rows', 'offsets', 'noise for zeros', 'units']);
  expect(result.status).toBe('unbounded');
});

// Each has an unbounded variable on which noise acts, so that the data as given differ from the planted program.
it.fails.each([
  [1490, false],
  [1092, true],
  [1266, true],
])('does not use noise for a zero by taking its variable far away (seed %i)', (seed, curved) => {
  expectOptimum(trial(seed, { curved }), 1e-3);
});
