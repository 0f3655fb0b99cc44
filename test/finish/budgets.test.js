import { expect, test } from 'vitest';
import { workBeyond } from '../../src/strategies/finish/budgets.js';

const first = { spent: 1000, pivots: 50, violated: 400 };

test.each([
  ['has only begun', { spent: 1100, pivots: 51, violated: 400 }, 0],
  ['has the time for a pivot on each violation', { spent: 1200, pivots: 150, violated: 390 }, 0],
  ['clears many violations at each pivot', { spent: 1200, pivots: 60, violated: 200 }, 0],
  ['pivots too slowly', { spent: 1200, pivots: 70, violated: 390 }, 3900],
])('a path that %s is judged by its pace', (_, now, needed) => {
  expect(workBeyond(2000, first, now)).toBe(needed);
});
