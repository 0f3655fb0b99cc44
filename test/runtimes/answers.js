import { expect } from 'vitest';

const near = (values) => values.map((value) => expect.closeTo(value, 4));

const SHARED = /shared memory|one core/;
export const SENT = /by message/;
export const ALONE = /has no workers/;

/** What app/exercise.js must report, with the given account of its threads. */
export const answers = (threads = SHARED) => ({
  minimize: { status: 'solved', x: near([2]) },
  qp: { status: 'solved', x: near([0.5, 0.5]) },
  callback: { status: 'solved', x: near([0, 2]) },
  updated: near([1, 5]),
  refusal: { name: 'InputError', isInputError: true },
  workers: { corner: expect.closeTo(2, 4), reason: expect.stringMatching(threads) },
});

/** What app/modelled.js must report. */
export const MODELLED = { dressers: expect.closeTo(15, 4), isInputError: true };
