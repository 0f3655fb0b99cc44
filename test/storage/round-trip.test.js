import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { Matrix, MatrixTransposeView } from 'ml-matrix';
import ndarray from 'ndarray';
import { dense, deserialize, forward, l1, linearMap, minimize, serialize, solveQP, squaredL2 } from 'saddleform';
import { describe, expect, test } from 'vitest';
import { seeded } from '../random.js';

const again = (value) => deserialize(serialize(value));
const FLOATS = [0, -0, NaN, Infinity, -Infinity, 5e-324, -2.2250738585072009e-308, Number.MAX_VALUE, 0.1 + 0.2, 1e21];

describe('what comes back', () => {
  test('any plain data is the same, also after passing through another JSON tool', () => {
    const string = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.constantFrom('$', '$$', '$NaN', '$#0', '$Int8Array:', '"', '\\', '\\"[', '\ud800', '__proto__'),
    );
    const typed = [fc.float64Array, fc.float32Array, fc.int32Array, fc.uint32Array, fc.int16Array, fc.uint16Array];
    const arrays = [...typed, fc.int8Array, fc.uint8Array, fc.uint8ClampedArray].map((make) => make());
    const values = [fc.double(), fc.constantFrom(null, true, false, ...FLOATS), string, ...arrays];
    const check = (value) => {
      expect(again(value)).toStrictEqual(value);
      expect(deserialize(JSON.stringify(JSON.parse(serialize(value)), null, 2))).toStrictEqual(value);
    };
    fc.assert(fc.property(fc.anything({ key: string, values }), check), { seed: 1, numRuns: 500 });
  });

  test('every float is exact, alone and in each kind of array', () => {
    const value = { alone: { ...FLOATS }, list: FLOATS, typed: Float64Array.from(FLOATS) };
    expect(again(value)).toStrictEqual(value);
  });

  test('a long view keeps its own bytes only, bit for bit', () => {
    const { integer } = seeded(1);
    const view = new Float64Array(Uint32Array.from({ length: 20_000 }, () => integer(0, 2 ** 32 - 1)).buffer, 8, 9001);
    expect(Buffer.from(again(view).buffer).equals(Buffer.from(view.buffer, 8, 8 * 9001))).toBe(true);
  });

  test('undefined members are left out, and data of another realm is taken', () => {
    const value = runInNewContext('({ a: undefined, b: [1], c: Int32Array.of(2), d: Object.create(null) })');
    expect(again(value)).toStrictEqual({ b: [1], c: Int32Array.of(2), d: {} });
  });

  test('matrices of other packages are dense maps', () => {
    const transposed = dense({ shape: [3, 2], values: Float64Array.of(1, 4, 2, 5, 3, 6) });
    const values = [1, 2, 3, 4, 5, 6];
    expect(again(new MatrixTransposeView(Matrix.from1DArray(2, 3, values)))).toEqual(transposed);
    expect(again(ndarray(values, [2, 3]).transpose(1, 0))).toEqual(transposed);
    const mostlyZeros = Matrix.eye(40, 50, 3);
    expect([...again(mostlyZeros).parameters.values]).toEqual(mostlyZeros.to1DArray());
  });

  test('a shared part is stored once and stays shared', () => {
    const X = seeded(2).matrix(30, 30);
    const fn = l1();
    const text = serialize({ variables: { w: 30 }, terms: Array.from({ length: 50 }, () => ({ fn, of: { w: X } })) });
    expect(text.length).toBeLessThan(1.2 * serialize(X).length);
    const { terms } = deserialize(text);
    expect(terms[49].of.w).toBe(terms[0].of.w);
    expect(terms[49]).toEqual({ fn, of: { w: X } });
  });

  test.each(['__proto__', 'constructor', 'prototype', 'toJSON', 'hasOwnProperty', 'length', '$#0', ''])(
    'a block may be named %j',
    (name) => {
      const before = Object.getOwnPropertyNames(Object.prototype);
      const terms = [
        { fn: l1(), of: name },
        { fn: squaredL2(), of: { [name]: 1 }, minus: [3] },
      ];
      const problem = again({ variables: { [name]: 1 }, terms });
      const start = again(minimize(problem, { maxIterations: 1 }));
      const { x } = again(minimize(problem, { start }));
      expect(Object.entries(x)).toEqual([[name, expect.any(Float64Array)]]);
      expect(x[name][0]).toBeCloseTo(2, 5);
      expect(Object.getPrototypeOf(x)).toBe(Object.prototype);
      expect(Object.getOwnPropertyNames(Object.prototype)).toEqual(before);
    },
  );

  test('results are the same, with no iteration, with an answer and with none to find', () => {
    const problem = { P: [[2]], q: [-10], A: [[1], [2]], upper: [1, Infinity] };
    const early = solveQP(problem, { maxIterations: 0 });
    expect([early.objective, early.residuals.primal]).toEqual([NaN, Infinity]);
    const contradiction = solveQP({ ...problem, lower: [-Infinity, 6] }, { maxIterations: 2000 });
    expect(contradiction.certificate).toBeDefined();
    for (const result of [early, solveQP(problem), contradiction]) expect(again(result)).toEqual(result);
  });
});

describe('what serialize refuses', () => {
  const loop = { terms: [] };
  loop.terms.push(loop);
  const apply = () => {};
  test.each([
    [{ terms: [{ fn: l1() }, { fn: forward({ apply }) }] }, /^terms\[1\]\.fn\.parameters\.apply: .*callback/],
    [{ A: linearMap({ shape: [1, 1], apply, adjoint: apply }) }, /^A\.parameters\.apply: .*callback/],
    [{ players: { 'a b': { gradient: apply } } }, /^players\["a b"\]\.gradient: .*callback/],
    [{ q: Object.assign([], { 0: 1, 2: 3 }) }, /^q\[1\]: .*found undefined/],
    [{ q: [1n] }, /^q\[0\]: /],
    [{ q: new BigInt64Array(1) }, /^q: .*BigInt64Array/],
    [{ variables: new Map() }, /^variables: /],
    [{ A: new Matrix([[1, NaN]]) }, /^A\[0\]\[1\]: /],
    [undefined, /^value: /],
    [loop, /^terms\[0\]: expected data that does not contain itself/],
    [Array.from({ length: 1e5 }).reduce((inner) => [inner], []), /nested at most 200 deep/],
  ])('case %#', (value, message) => {
    expect(() => serialize(value)).toThrow(
      expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
    );
  });
});
