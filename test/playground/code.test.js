/** The lines of code that the panels show do run. */
import { readFileSync } from 'node:fs';
import * as library from 'saddleform';
import { expect, test } from 'vitest';

const html = readFileSync(new URL('../../playground/index.html', import.meta.url), 'utf8');
const { l1, squaredL2 } = library;
const problem = {
  variables: { w: 1 },
  terms: [
    { fn: squaredL2(), of: 'w', minus: 3 },
    { fn: l1(), of: 'w' },
  ],
};

test.each([
  ['image', { pixels: [0, 4], blur: 1, shape: [1, 2], weight: 1 }, 'x.u', [1, 3]],
  ['roads', { roads: [0, 1], delay: 1, minutes: [0, 2], junctions: [[1, 1]], trips: [4] }, 'cars', [3, 1]],
  ['fit', { columns: 1, X: [[-1], [1]], ones: [[1], [1]], y: [0, 4], weight: 2 }, '[x.w[0], x.c[0]]', [1, 2]],
  ['race', { problem, count: 1 }, '[auto, plain, few].map(({ x }) => x.w[0])', [2, 2, 2]],
])('%s', (panel, data, answer, expected) => {
  const [, code] = new RegExp(`id="${panel}"[^]*?<pre>([^]*?)</pre`).exec(html);
  const scope = { ...library, ...data };
  const found = new Function(...Object.keys(scope), `${code} return ${answer};`)(...Object.values(scope));
  expect([...found]).toEqual(expected.map((value) => expect.closeTo(value, 3)));
});
