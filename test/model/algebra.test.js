/** Random expressions, against a twin that works on nested arrays. Their values and their lowered maps must both agree. */
import { applyMap, linearMap, squaredL2 } from 'saddleform';
import { concat, model, multiply } from 'saddleform/model';
import { expect, test } from 'vitest';
import { seeded } from '../random.js';

const { integer, matrix, normal } = seeded(1);
const turned = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));
const each = (rows, change) => rows.map((row, i) => row.map((entry, j) => change(entry, i, j)));
const sumOf = (row) => row.reduce((a, b) => a + b);
const times = (A, B) => A.map((row) => turned(B).map((column) => sumOf(row.map((entry, k) => entry * column[k]))));

/** Each takes a matrix expression and its value, and returns another pair. `other` makes one of a given shape. */
const STEPS = [
  (e, v, other, [f, w] = other(v.length, v[0].length)) => [e.minus(f), each(v, (entry, i, j) => entry - w[i][j])],
  (e, v, other, [f, w] = other(1, v[0].length)) => [e.plus(f.at(0)), each(v, (entry, _, j) => entry + w[0][j])],
  (e, v, other, [f, w] = other(v.length, 1)) => [f.plus(e), each(v, (entry, i) => entry + w[i][0])],
  (e, v, other, [f, w] = other(v.length, 2)) => [concat([e.transpose(), f.transpose()]), [...turned(v), ...turned(w)]],
  (e, v, _, c = matrix(v.length, v[0].length)) => [e.times(c).plus(c), each(v, (entry, i, j) => (entry + 1) * c[i][j])],
  (e, v, _, c = normal()) => [e.over(c).negate(), each(v, (entry) => -entry / c)],
  (e, v, _, A = matrix(integer(1, 4), v.length)) => [multiply(A, e), times(A, v)],
  (e, v, _, B = matrix(v[0].length, integer(1, 4))) => [multiply(e, B), times(v, B)],
  (e, v) => [e.plus(e.sum()), each(v, (entry) => entry + sumOf(v.flat()))],
  (e, v) => [e.sum({ axis: 0 }).reshape([1, v[0].length]), [turned(v).map(sumOf)]],
  (e, v) => [e.sum({ axis: 1 }).reshape([v.length, 1]), v.map((row) => [sumOf(row)])],
  (e, v) => [e.pick([-1, 0, 0], { axis: 1 }), v.map((row) => [row.at(-1), row[0], row[0]])],
  (e, v) => [e.slice(-1), v.slice(-1)],
  (e, v) => [e.at(null, 0).reshape([1, v.length]), [turned(v)[0]]],
  // Maps that are kept apart: a large matrix, and one without entries.
  (e, v, _, A = matrix(Math.ceil(4096 / e.size), e.size)) => [
    multiply(A, e.reshape(e.size)).slice(0, 4).reshape([2, 2]),
    [0, 2].map((i) => times(A.slice(i, i + 2), turned([v.flat()])).flat()),
  ],
  (e, v) => {
    const double = (u, out) => out.set(u.map((entry) => 2 * entry));
    const map = linearMap({ shape: [e.size, e.size], apply: double, adjoint: double });
    return [multiply(map, e.reshape(e.size)).reshape(e.axes), each(v, (entry) => 2 * entry)];
  },
];

test('values and lowered maps agree with the twin', () => {
  for (let trial = 0; trial < 150; trial++) {
    const m = model();
    const known = new Map();
    const other = (rows, cols) => {
      const earlier = [...known.values()].find(([e]) => `${e.axes}` === `${[rows, cols]}` && integer(0, 1));
      if (earlier) return earlier;
      const [name, value] = [`u${known.size}`, matrix(rows, cols)];
      const shape = [rows, cols];
      const leaf =
        known.size && !integer(0, 3)
          ? m.parameter({ name, shape, value })
          : m.variable({ name, shape, lower: value, upper: value });
      return known.set(name, [leaf, value]).get(name);
    };
    let [e, v] = other(integer(1, 4), integer(1, 4));
    for (let k = 0; k < 5 && e.size < 100; k++) [e, v] = STEPS[integer(0, STEPS.length - 1)](e, v, other);
    const expected = v.flat().map((entry) => expect.closeTo(entry, 6));

    m.minimize(e.apply(squaredL2()));
    const { of, minus } = m.problem().terms.at(-1);
    const products = Object.entries(of).map(([name, map]) => applyMap(map, known.get(name)[1].flat()));
    expect(v.flat().map((_, i) => sumOf(products.map((part) => part[i])) - (minus?.[i] ?? 0))).toEqual(expected);
    m.minimize(0);
    expect(m.solve().value(e).flat()).toEqual(expected);
    m.dispose();
  }
});

test('labels align data and expressions, whatever their order or axis', () => {
  const m = model();
  const value = [
    [1, 2],
    [3, 4],
  ];
  const x = m.variable({
    shape: [
      ['a', 'b'],
      ['c', 'd'],
    ],
    lower: value,
    upper: value,
  });
  const solution = m.solve();
  const flat = (e) => [...solution.flat(e)];
  expect(flat(x.times({ b: 10, a: 1 }))).toEqual([1, 2, 30, 40]);
  expect(
    flat(
      x.times(
        new Map([
          ['d', 10],
          ['c', 1],
        ]),
      ),
    ),
  ).toEqual([1, 20, 3, 40]);
  expect(flat(x.minus(x.sum({ axis: 1 })))).toEqual([-2, -1, -4, -3]);
  expect(flat(x.plus([1, 2, 3, 4]))).toEqual([2, 4, 6, 8]);
  expect(solution.value(x.pick(['d'], { axis: 1 }))).toEqual({ a: { d: 2 }, b: { d: 4 } });
  expect(solution.value(multiply({ sum: { d: 1, c: 1 }, last: { c: 0, d: 1 } }, x.at('b')))).toEqual({
    sum: 7,
    last: 4,
  });
  expect(solution.value(multiply(x.at('b'), { d: { cost: 1 }, c: { cost: 10 } }))).toEqual({ cost: 34 });
  expect(solution.value(multiply([{ note: 'text', d: 1, c: 2 }], x.at('a')))).toEqual([4]);
});
