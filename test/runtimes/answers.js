import { expect } from 'vitest';

const near = (values) => values.map((value) => expect.closeTo(value, 4));

/** What app/exercise.js must report, worked out by hand. */
export const ANSWERS = {
  minimize: { status: 'solved', x: near([2]) },
  qp: { status: 'solved', x: near([0.5, 0.5]) },
  callback: { status: 'solved', x: near([0, 2]) },
  updated: near([1, 5]),
  refusal: { name: 'InputError', isInputError: true },
};
