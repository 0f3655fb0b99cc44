import { forward, resolvent, solve } from 'saddleform';
import { expect, test } from 'vitest';

const withOperators = (operators) => solve({ variables: { u: { size: 2, rhs: [1, 2], ...operators } } });

test('a function that returns its result, and leaves out at zero, is refused', () => {
  const apply = (u) => u.map((x) => x + 1);
  const complaint = /apply: expected a function that writes its result to `out`/;
  expect(() => withOperators({ cocoercive: forward({ apply }) })).toThrow(complaint);
  expect(() => withOperators({ monotone: resolvent({ apply }) })).toThrow(complaint);
});

test('one that writes to out may also return it', () => {
  const cocoercive = forward({ apply: (u, out) => (out.set(u), out) });
  expect([...withOperators({ cocoercive }).x.u]).toEqual([expect.closeTo(1, 4), expect.closeTo(2, 4)]);
});
