/** Named LPs for the tests, and a matcher for their answers. */
import { expect } from 'vitest';

export const workshop = () => ({
  direction: 'maximize',
  objective: 'profit',
  constraints: { wood: { max: 300 }, labour: { max: 110 } },
  variables: { table: { wood: 30, labour: 5, profit: 1200 }, dresser: { wood: 20, labour: 10, profit: 1600 } },
});

const names = (prefix, count) => Array.from({ length: count }, (_, k) => `${prefix}${k}`);

/** Small whole coefficients and every kind of limit, so that each status is common. `random` is uniform on [0, 1). */
export function randomModel(random) {
  const whole = (from, to) => from + Math.floor(random() * (to - from + 1));
  const table = (keys, make) => Object.fromEntries(keys.map((key) => [key, make()]));
  const rows = names('c', whole(1, 7));
  const limits = (at = whole(-5, 20)) =>
    [{ max: at }, { max: at + 9 }, { min: at - 9 }, { min: at, max: at + 6 }, { equal: at }][whole(0, 4)];
  const coefficients = () => table([...rows.filter(() => random() < 0.7), 'goal'], () => whole(-3, 7));
  return {
    direction: random() < 0.5 ? 'minimize' : 'maximize',
    objective: 'goal',
    constraints: table(rows, limits),
    variables: table(names('x', whole(1, 8)), coefficients),
  };
}

/** Nested numbers, each to be matched to four decimals. */
export function about(value) {
  if (typeof value === 'number') return expect.closeTo(value, 4);
  return Array.isArray(value)
    ? value.map(about)
    : Object.fromEntries(about(Object.values(value)).map((entry, k) => [Object.keys(value)[k], entry]));
}
