/** Other packages' arrays, arrays that change as they are read, and sizes that cannot fit. */
import {
  affine,
  applyMap,
  convolution,
  createSolver,
  dense,
  diagonal,
  evaluate,
  groupL2,
  InputError,
  minimize,
  quadratic,
  selection,
  solve,
  solveGame,
  solveQP,
  solveVI,
  sparse,
  sum,
  l1,
  vstack,
} from 'saddleform';
import { describe, expect, test } from 'vitest';

const big = (...values) => BigInt64Array.from(values, BigInt);

test('indices and shapes may be bigints', () => {
  const csr = sparse({ shape: big(2, 3), format: 'csr', indptr: big(0, 1, 2), indices: big(2, 0), data: [5, 7] });
  expect([...applyMap(csr, [1, 2, 3])]).toEqual([15, 7]);
  expect([...applyMap(selection({ indices: big(2, 0) }), [1, 2, 3])]).toEqual([3, 1]);
  expect(evaluate(groupL2({ groups: [big(0, 1)] }), [3, 4])).toBeCloseTo(5, 12);
  const solver = createSolver({ P: sparse({ shape: [1, 1], rows: big(0), cols: big(0), values: [2] }), q: [-2] });
  expect(solver.solve().x[0]).toBeCloseTo(1, 4);
  solver.dispose();
  expect(() => applyMap(selection({ indices: big(2 ** 32) }), [1])).toThrow(/indices\[0\]: .*found 4294967296/);
});

const instance = (methods, fields) => Object.assign(Object.create(methods), fields);
const unused = () => expect.unreachable();

describe.each([
  ['Arrow', instance({ get: unused, toArray: unused }, { length: 1 }), /Array\.from/],
  ['math.js', instance({ get: unused, toArray: unused, size: unused }, { _data: [[1]] }), /toArray\(\)/],
  ['TensorFlow.js', instance({ arraySync: unused, data: unused }, { shape: [1, 1], strides: [1] }), /arraySync\(\)/],
  ['stdlib', instance({ get: unused }, { data: [1], shape: [1, 1], strides: [1, 1], length: 1 }), /ndarray2array/],
])('an array of %s', (_, value, advice) => {
  test.each([solveQP, createSolver])('is told how to convert', (entry) => {
    expect(() => entry({ q: value })).toThrow(advice);
    expect(() => entry({ q: [1], A: value })).toThrow(advice);
    expect(() => entry({ q: [1], A: [[1]], upper: value })).toThrow(advice);
  });
});

test('so are bigint values', () => expect(() => solveQP({ q: big(1) })).toThrow(/^q\[0\]: .*found 1n; .*Number/));

/** An array whose length is `wrong` from its read number `from` on. */
function changing(values, from, wrong) {
  let reads = 0;
  return new Proxy(values, { get: (target, key) => (key === 'length' && ++reads >= from ? wrong : target[key]) });
}

test.each([
  ['a vector', (a) => applyMap([[1, 2]], a([1, 1])), [3]],
  ['rows', (a) => applyMap(a([[1], [2]]), [1]), [1, 2]],
  ['a row', (a) => applyMap([a([1, 2])], [1, 1]), [3]],
  ['dense', (a) => applyMap(dense({ shape: [1, 2], values: a([1, 2]) }), [1, 1]), [3]],
  ['diagonal', (a) => applyMap(diagonal({ values: a([1, 2]) }), [1, 1]), [1, 2]],
  ['selection', (a) => applyMap(vstack(selection({ indices: a([1, 0]) })), [1, 2]), [2, 1]],
  ['triplets', (a) => applyMap(sparse({ shape: [1, 2], rows: [0, 0], cols: a([0, 1]), values: [1, 2] }), [1, 1]), [3]],
  [
    'indptr',
    (a) => applyMap(sparse({ shape: [1, 2], format: 'csr', indptr: a([0, 2]), indices: [0, 1], data: [1, 2] }), [1, 1]),
    [3],
  ],
  [
    'data',
    (a) => applyMap(sparse({ shape: [1, 2], format: 'csr', indptr: [0, 2], indices: [0, 1], data: a([1, 2]) }), [1, 1]),
    [3],
  ],
  ['taps', (a) => applyMap(convolution({ shape: [1, 1], kernel: a([[2]]) }), [1]), [2]],
  ['weights', (a) => [evaluate(sum(l1({ weight: a([1, 2]) })), [1, 1])], [3]],
  ['groups', (a) => [evaluate(groupL2({ groups: [a([0, 1])] }), [3, 4])], [5]],
])('a length that changes, in %s, is refused or has no effect', (_, use, expected) => {
  for (const wrong of [5, 1000, 1e6, NaN, -1]) {
    for (let from = 2; from < 8; from++) {
      let outcome;
      try {
        outcome = [...use((values) => changing(values, from, wrong))];
      } catch (error) {
        outcome = error instanceof InputError ? expected : error;
      }
      expect(outcome).toEqual(expected);
    }
  }
});

test.each([solveQP, createSolver])('each field and entry is read once', (entry) => {
  const reads = [];
  const watched = (value, path) =>
    typeof value !== 'object'
      ? value
      : new Proxy(value, {
          get(target, key) {
            if (!Object.hasOwn(target, key)) return target[key];
            reads.push(`${path}.${key}`);
            return watched(target[key], `${path}.${key}`);
          },
        });
  entry(
    watched(
      {
        P: [
          [2, 1],
          [1, 2],
        ],
        q: [-3, -3],
        A: [[1, 1]],
        upper: [1],
      },
      '',
    ),
  ).dispose?.();
  expect(reads).toContain('.P.1.1');
  expect(reads).toEqual([...new Set(reads)]);
});

describe('a problem that cannot fit', () => {
  const size = 2 ** 25;
  const matrix = convolution({ shape: [size], kernel: [1, 2, 1] });
  // Examining the matrix would begin with reading its parameters.
  const unread = {
    kind: 'convolution',
    get parameters() {
      throw new Error('read');
    },
  };

  test.each([
    ['solveVI', (map) => solveVI({ size, operator: affine({ matrix: map }) })],
    ['solve', (map) => solve({ variables: { x: { size, lipschitz: affine({ matrix: map }) } } })],
    ['minimize', (map) => minimize({ variables: { x: size }, terms: [{ fn: quadratic({ matrix: map }), of: 'x' }] })],
    ['solveGame', (map) => solveGame({ players: { a: { size, bilinear: { a: map } } } })],
  ])('is refused by %s before its matrices are looked at', (_, run) => {
    expect(() => run(unread)).toThrow(/^problem: too large/);
    expect(() => run(matrix)).toThrow(/^problem: too large/);
  });
});
