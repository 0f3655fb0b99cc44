import {
  cyclic,
  huber,
  l1,
  l2Ball,
  linearMap,
  minimize,
  rowBlocks,
  separableSum,
  sparse,
  squaredL2,
  sum,
  transpose,
} from 'saddleform';
import { expect, it } from 'vitest';
import { distance, transposed } from '../algebra.js';
import { seeded } from '../random.js';

const { matrix, vector } = seeded(1);
const [X, y, weight] = [matrix(11, 4), vector(11), vector(11).map((entry) => 0.5 + entry * entry)];
const thin = sparse({ shape: [11, 4], rows: y.map((_, i) => i), cols: y.map((_, i) => i % 4), values: vector(11) });
const penalties = [
  { fn: l1({ weight: 0.3 }), of: 'w' },
  { fn: squaredL2(), of: 'e' },
];
const fit = (terms, options) => minimize({ variables: { w: 4, e: 11 }, terms: [...terms, ...penalties] }, options);

it.each([
  ['rows of numbers', { fn: huber({ threshold: 0.5 }), of: { w: X }, minus: y }],
  ['a weight for each row', { fn: squaredL2({ weight }), of: { w: transpose(transposed(X)) }, minus: y }],
  ['a sum, a sparse map and a number', { fn: sum(l1({ weight }), squaredL2()), of: { e: 2, w: thin }, minus: y }],
  ['no map', { fn: l1({ weight }), of: 'e', minus: y }],
])('splits a term with %s into terms of the same sum', (_, term) => {
  const whole = fit([term]);
  const split = fit(rowBlocks(term, { count: 3 }), { schedule: cyclic() });
  expect(split.status).toBe('solved');
  expect(Object.keys(split.v)).toEqual(['rows[0]', 'rows[1]', 'rows[2]']);
  expect(split.objective).toBeCloseTo(whole.objective, 4);
  expect(distance([...split.x.w, ...split.x.e], [...whole.x.w, ...whole.x.e])).toBeLessThan(1e-4);
});

it('asks a function for the loss of each block', () => {
  const fn = (from, to) => squaredL2({ weight: weight.slice(from, to) });
  const terms = rowBlocks({ fn, of: { w: X }, minus: y, name: 'data' }, { count: 11 });
  expect(terms[10].name).toBe('data[10]');
  expect(fit(terms).objective).toBeCloseTo(fit([{ fn: squaredL2({ weight }), of: { w: X }, minus: y }]).objective, 5);
});

const applied = linearMap({ shape: [11, 4], apply: () => undefined, adjoint: () => undefined });

it.each([
  [{ fn: l2Ball({ radius: 1 }), of: { w: X } }, 2, /^term\.fn: expected a sum over the rows/],
  [
    { fn: separableSum({ fn: l1(), size: 5 }, { fn: squaredL2(), size: 6 }), of: { w: X } },
    2,
    /^term\.fn: expected a sum over the rows/,
  ],
  [{ fn: l1(), of: { w: X } }, 12, /^options\.count: expected a whole number from 1 to 11/],
  [{ fn: l1(), of: { w: X }, minus: [1] }, 1, /^term\.of\.w/],
  [{ fn: l1(), of: { w: applied } }, 2, /^term\.of\.w: expected a map with entries/],
  [{ fn: l1(), of: 'w' }, 2, /number of rows/],
])('refuses what cannot be split %#', (term, count, message) => {
  expect(() => rowBlocks(term, { count })).toThrow(message);
});
