/** No change of units, origin or wording may lead to a false verdict, and few to none at all. */
import { describe, expect, it } from 'vitest';
import { changesOf, FAMILY_NAMES, someChanges, trial } from './trial.js';

const OPTIONS = { maxIterations: 3000 };
const seeds = (count) => Array.from({ length: count }, (_, k) => k + 1);

function expectRight(family, cases) {
  const trials = cases.map(([changes, seed]) => ({
    name: `${changes} (seed ${seed})`,
    verdict: trial(family, changes, seed, 2 + (seed % 7), OPTIONS).verdict,
  }));
  const named = (wanted) => trials.filter(({ verdict }) => verdict === wanted).map(({ name }) => name);
  expect(named('false')).toEqual([]);
  expect(named('none').slice(Math.floor(0.05 * cases.length))).toEqual([]);
}

describe.each(FAMILY_NAMES)('%s', (family) => {
  it('is answered rightly after each change', () => {
    const changes = [[], ...changesOf(family).map((change) => [change])];
    expectRight(
      family,
      changes.flatMap((change) => seeds(4).map((seed) => [change, seed])),
    );
  });

  it('is answered rightly after several at once', () => {
    expectRight(
      family,
      seeds(25).map((seed) => [someChanges(family, seed), seed]),
    );
  });
});

it('takes no contradiction from noise alone', () => {
  const changes = ['noise', 'inactiveBound', 'repeatedRow', 'basis', 'rowUnits'];
  expect(trial('vi', changes, 154, 2, OPTIONS).verdict).toBe('right');
});
