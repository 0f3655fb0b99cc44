import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Product } from '../../build/bindings.js';
import { InputError } from '../../src/input/error.js';
import { bindMap } from '../../src/linear/bind.js';
import { registerMaps } from '../../src/linear/catalogue.js';
import * as maps from '../../src/linear/index.js';
import { applyMap } from '../../src/wasm/product.js';
import { range, table } from './twins.js';

// No constructor is called before the last suite, so the others see descriptions as they come from JSON.
const kinds = registerMaps();
const data = (kind, parameters) => ({ kind, parameters });
const triplets = (changes) => data('sparse', { shape: [2, 2], rows: [0, 1], cols: [1, 0], values: [1, 2], ...changes });
const csr = (changes) =>
  data('sparse', { shape: [2, 2], format: 'csr', indptr: [0, 1, 2], indices: [1, 0], data: [1, 2], ...changes });
const blur = (changes) => data('convolution', { shape: [2, 2], kernel: [[1, 2]], ...changes });
const spoilt = (rows, cols, fill, value) => table(rows, cols, (i, j) => (i === 3 && j === 7 ? value : fill));
const nested = (depth, wrap) => range(depth).reduce(wrap, [[1]]);
const HUGE = 2 ** 28;

function use(map, rows, cols) {
  const bound = bindMap(map, 'M', rows, cols);
  return applyMap(bound, Product.Apply, { length: 0 });
}

function fieldAtFault(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error.field;
    throw error;
  }
}

describe('a bad map is refused by name', () => {
  it.each([NaN, Infinity, '1', null, undefined, true, 1n, [1]].map((value) => [value]))('an entry of %s', (value) => {
    for (const map of [
      spoilt(9, 8, 1, value),
      spoilt(5, 8, 1, value),
      spoilt(50, 300, 1.5, value),
      spoilt(50, 50, 0, value),
    ]) {
      expect(fieldAtFault(() => use(map))).toBe('M[3][7]');
      expect(fieldAtFault(() => bindMap(map, 'M').entries())).toBe('M[3][7]');
    }
  });

  it.each([
    ['M', 'text'],
    ['M', null],
    ['M', {}],
    ['M', NaN, 1],
    ['M', 2],
    ['M', 2, 2, 3],
    ['M', [[1, 2]], 2],
    ['M', [[1, 2]], 1, 3],
    ['M', [], 1, 3],
    ['M', new Float64Array(4)],
    ['M', data('constructor', {})],
    ['M', data('dense', null)],
    ['M[0]', [1, 2]],
    ['M[1]', [[1, 2], [3]]],
    ['M.shape', data('dense', { shape: [4], values: [1, 2, 3, 4] })],
    ['M.shape[1]', data('dense', { shape: [1, 1.5], values: [1] })],
    ['M.values', data('dense', { shape: [HUGE, HUGE], values: [1] })],
    ['M.values[2]', data('dense', { shape: [2, 2], values: [1, 2, NaN, 4] })],
    ['M.value', data('dense', { shape: [1, 1], value: [1] })],
    ['M.rows[1]', triplets({ rows: [0, 2] })],
    ['M.cols[0]', triplets({ cols: [-1, 0] })],
    ['M.cols[0]', triplets({ cols: [0.5, 0] })],
    ['M.cols[0]', triplets({ cols: [2 ** 32, 0] })],
    ['M.cols', triplets({ cols: [0] })],
    ['M.values[1]', triplets({ values: [0, '1'] })],
    ['M', triplets({ rows: [0, 0], cols: [0, 0], values: [1e308, 1e308] })],
    ['M', triplets({ shape: [HUGE, HUGE] }), undefined, 2],
    ['M.shape[0]', triplets({ shape: [HUGE + 1, 2] })],
    ['problem', triplets({ shape: [HUGE, 2] })],
    ['M.rows', csr({ rows: [0, 1] })],
    ['M.format', csr({ format: undefined })],
    ['M.indptr', csr({ indptr: [0, 2] })],
    ['M.indptr[0]', csr({ indptr: [1, 1, 2] })],
    ['M.indptr[1]', csr({ indptr: [0, 3, 2] })],
    ['M.indptr[2]', csr({ indptr: [0, 1, 1] })],
    ['M.indptr[2]', csr({ shape: [3, 2], indptr: [0, 2, 1, 2] })],
    ['M.indices[0]', csr({ indices: [2, 0] })],
    ['M', { data: [1, 2, 3], shape: [2, 2], stride: [2, 1], offset: 0 }],
    ['M', { data: [1, 2, 3, 4], shape: [2, 2], stride: [-2, 1], offset: 0 }],
    ['problem', { data: [1], shape: [2 ** 20, 2 ** 20], stride: [0, 0], offset: 0 }],
    ['M.values[0]', data('diagonal', { values: [null] })],
    ['M.indices[1]', data('selection', { indices: [0, 3] }), undefined, 3],
    ['M.size', data('selection', { indices: [0] })],
    ['M.shape', data('differences', { shape: [2, 2, 2] })],
    ['M', data('differences', { shape: [HUGE, HUGE] })],
    ['M.boundary', blur({ boundary: 'constructor' })],
    ['M.kernel[0]', blur({ kernel: [1, 2] })],
    ['M.kernel[1]', blur({ kernel: [[1, 2], [3]] })],
    ['M.kernel', blur({ kernel: [[]] })],
    ['M.kernel', blur({ shape: [HUGE], kernel: new Float64Array(1000) })],
    ['M.family', data('wavelet', { shape: [8], family: 'db3' })],
    ['M.levels', data('wavelet', { shape: [8], levels: 4 })],
    ['problem', data('wavelet', { shape: [HUGE] })],
    ['M.maps', data('compose', { maps: [] })],
    ['M.maps', data('compose', { maps: [1e200, 1e200] }), 1],
    ['M.maps[0]', data('compose', { maps: [[[1, 2]], [[1, 2]]] })],
    ['M.maps[1]', data('vstack', { maps: [[[1, 2]], [[1]]] })],
    ['M.maps[1]', data('hstack', { maps: [[[1]], [[1], [2]]] })],
    ['M', data('vstack', { maps: [1, 1] }), undefined, HUGE],
    ['M.map[0][0]', data('transpose', { map: [[NaN]] })],
  ])('%s, case %#', (field, map, rows = undefined, cols = undefined) => {
    expect(fieldAtFault(() => use(map, rows, cols))).toBe(field);
  });

  it('says what was expected and what was found', () => {
    expect(() => use([[1, 2]], 1, 3)).toThrow('M: expected a map with 3 columns, found one of shape 1 × 2');
  });

  it('caps nesting, cycles and shared parts', () => {
    const cycle = data('transpose', {});
    cycle.parameters.map = cycle;
    const shared = nested(16, (map) => data('vstack', { maps: [map, map, map, map] }));
    for (const map of [cycle, shared, nested(17, (map) => data('transpose', { map }))]) {
      expect(() => use(map)).toThrow('nested at most 16 deep');
    }
  });

  it('allocates nothing for the shapes that a description only claims', () => {
    const vast = triplets({ shape: [HUGE, 2] });
    const hidden = data('compose', { maps: [data('selection', { indices: [0, 1] }), vast] });
    const many = data('vstack', { maps: range(200).map(() => triplets({ shape: [2 ** 20, 2] })) });
    const before = process.memoryUsage().arrayBuffers;
    const bound = [data('compose', { maps: [csr(), hidden] }), many].map((map) => bindMap(map, 'M', undefined, 2));
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 20);
    expect(bound.map((map) => map.size)).toEqual([2, 200 * 2 ** 20]);
  });

  it('takes the deepest map that it allows', () => {
    const flip = data('wavelet', { shape: [1] });
    const deepest = nested(16, (map) => data('compose', { maps: [2, ...range(14).map(() => flip), map] }));
    expect([...maps.applyMap(deepest, [1])]).toEqual([2 ** 16]);
  });

  it('either works or throws InputError when any field is replaced', () => {
    const sound = data('vstack', {
      maps: [
        data('compose', { maps: [2, triplets(), csr(), data('selection', { indices: [3, 1], size: 4 })] }),
        data('hstack', {
          maps: [data('dense', { shape: [2, 2], values: [1, 2, 3, 4] }), data('diagonal', { values: [1, 2] })],
        }),
        data('transpose', { map: blur({ boundary: 'reflect' }) }),
        data('wavelet', { shape: [4], family: 'db2', levels: 2 }),
        data('differences', { shape: [2, 2] }),
      ],
    });
    const slots = (node) =>
      typeof node === 'object' ? Object.keys(node).flatMap((key) => [[node, key], ...slots(node[key])]) : [];
    const anything = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.integer({ min: -1, max: 5 }),
      fc.constantFrom(HUGE, 2 ** 31, ...kinds),
    );
    const property = fc.property(fc.noBias(fc.nat()), anything, (choice, value) => {
      const map = structuredClone(sound);
      const all = slots(map);
      const [node, key] = all[choice % all.length];
      node[key] = value;
      fieldAtFault(() => expect(maps.applyMap(map, [0, 0, 0, 0]).every((entry) => entry === 0)).toBe(true));
    });
    expect(maps.applyMap(sound, [1, 2, 3, 4])).toHaveLength(20);
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe('constructors', () => {
  it('are all in the catalogue, but for the one with callbacks', () => {
    expect([...kinds, 'applyAdjoint', 'applyMap', 'checkAdjoint', 'linearMap'].sort()).toEqual(
      Object.keys(maps).sort(),
    );
  });

  it('give plain data and copy nothing', () => {
    const values = [1, 2];
    expect(maps.dense({ shape: [1, 2], values })).toEqual(data('dense', { shape: [1, 2], values }));
    expect(maps.diagonal({ values }).parameters.values).toBe(values);
  });

  it.each([
    ['dense.values', () => maps.dense({ shape: [2, 2], values: [1] })],
    ['sparse', () => maps.sparse()],
    ['diagonal', () => maps.diagonal([1, 2])],
    ['compose.maps', () => maps.compose()],
    ['transpose.map', () => maps.transpose()],
    ['linearMap.adjoint', () => maps.linearMap({ shape: [1, 1], apply() {} })],
    ['map.apply', () => maps.applyMap(maps.linearMap({ shape: [1, 1], apply: (u) => [u[0]], adjoint() {} }), [1])],
    ['map.apply', () => maps.applyMap(maps.linearMap({ shape: [1, 1], async apply() {}, adjoint() {} }), [1])],
    ['u[0]', () => maps.applyMap(1, [NaN])],
  ])('refuse a bad %s', (field, action) => expect(fieldAtFault(action)).toBe(field));
});
