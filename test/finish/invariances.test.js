import { solveQP } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { seeded } from '../random.js';
import { contradicted, INVARIANCES, objectiveOf, opened, plant, problemOf, violationOf } from './planted.js';

const NAMES = Object.keys(INVARIANCES);
const SEEDS = Array.from({ length: 20 }, (_, k) => k + 1);
const several = ({ uniform }) => NAMES.filter(() => uniform() < 0.5);
const CHOICES = [['nothing', () => []], ...NAMES.map((name) => [name, () => [name]]), ['several at once', several]];

/** Solves seeded programs that `make` gives, after the changes that `choose` picks and that `allows` lets through. */
function* trials(make, choose, allows = () => true) {
  for (const seed of SEEDS) {
    const random = seeded(7919 * seed);
    const most = seed % 10 ? 10 : 40;
    const base = make(random, random.integer(2, most), random.integer(1, most));
    if (!base) continue;
    const names = choose(random).filter(allows);
    const changed = names.reduce((program, name) => INVARIANCES[name](program, random), base);
    yield { seed, base, names, changed, result: solveQP(problemOf(changed), { maxIterations: 5000 }) };
  }
}

describe.each(CHOICES)('%s', (_, choose) => {
  it.each([
    ['linear', plant],
    ['quadratic', (random, n, m) => plant(random, n, m, random.integer(1, n))],
  ])('leaves the optimum of a %s program', (_, make) => {
    for (const { seed, base, names, changed, result } of trials(make, choose)) {
      expect([seed, result.status, result.exact]).toEqual([seed, 'solved', true]);
      const x = changed.back([...result.x]);
      const optimum = objectiveOf(base, base.x);
      // Beside 1e9 a double resolves 1e-7, and rows and costs add up many such errors.
      const accuracy = names.includes('offsets') ? 1e-4 : 1e-11;
      expect(violationOf(base, x)).toBeLessThan(accuracy);
      expect(Math.abs(objectiveOf(base, x) - optimum)).toBeLessThan(accuracy * (1 + Math.abs(optimum)));
    }
  });

  // A further column could resolve the contradiction, and a bound of 1e20 would stop the descent.
  it.each([
    ['infeasible', (random, n, m) => contradicted(plant(random, n, m, n % 3)), 'prohibitive costs'],
    ['unbounded', (random, n, m) => opened(plant(random, n, m, n % 3), random), 'markers'],
  ])('leaves a program %s', (status, make, excluded) => {
    for (const { seed, result } of trials(make, choose, (name) => name !== excluded))
      expect([seed, result.status]).toEqual([seed, status]);
  });
});
