import { minimize } from 'saddleform';
import { expect } from 'vitest';
import { centralised } from './fits.js';

/** Compares a result with the same fit on one machine. Shares of resources that are not used up are not unique. */
export function expectAgreement(fit, { status, x, objective }) {
  const alone = minimize(centralised(fit), { tolerance: 1e-9 });
  expect([status, alone.status]).toEqual(['solved', 'solved']);
  expect(Math.abs(objective / alone.objective - 1)).toBeLessThan(1e-6);
  x.w?.forEach((entry, j) => expect(Math.abs(entry - alone.x.w[j])).toBeLessThanOrEqual(1e-4 * Math.abs(entry) + 1e-7));
}
