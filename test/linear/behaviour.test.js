import { SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { Product } from '../../build/bindings.js';
import { bindMap } from '../../src/linear/bind.js';
import { composeMaps, differences1dMap, scalarMap, scaleMap, transposeMap } from '../../src/linear/build.js';
import * as maps from '../../src/linear/index.js';
import { withArena } from '../../src/wasm/arena.js';
import { sharedCore } from '../../src/wasm/core.js';
import { install } from '../../src/wasm/install.js';
import { spectralNorm } from '../../src/wasm/norm.js';
import { applyMap as product } from '../../src/wasm/product.js';
import { distance, largest, norm, times } from '../algebra.js';
import { seeded } from '../random.js';
import { convolutionTerms, matrixFree, range, table } from './twins.js';

const { applyAdjoint, applyMap, checkAdjoint, compose, convolution, differences, linearMap, sparse, wavelet } = maps;
const ones = (size) => new Array(size).fill(1);

describe('matrices', () => {
  it('sums unsorted and repeated entries, and leaves its input alone', () => {
    const parameters = {
      shape: [2, 1],
      rows: Int32Array.of(1, 0, 0),
      cols: [0, 0, 0],
      values: Float64Array.of(2, 1, 3),
    };
    const before = structuredClone(parameters);
    expect([...applyMap(sparse(parameters), [1])]).toEqual([4, 2]);
    expect(parameters).toEqual(before);
  });

  it('keeps explicit zeros in the pattern', () => {
    const map = sparse({ shape: [1, 3], rows: [0, 0, 0], cols: [2, 0, 0], values: [0, 1, -1] });
    expect([...bindMap(map, 'M').entries().indices]).toEqual([0, 2]);
  });

  it.each([
    ['[]', []],
    ['dense', maps.dense({ shape: [0, 1], values: [] })],
    ['sparse', sparse({ shape: [0, 1], rows: [], cols: [], values: [] })],
    ['selection', maps.selection({ indices: [], size: 1 })],
    ['differences', differences({ shape: [1] })],
  ])('allows no rows: %s', (_, map) => {
    const bound = bindMap(map, 'M', undefined, 1);
    expect([...product(bound, Product.Apply, [5])]).toEqual([]);
    expect([...product(bound, Product.Adjoint, [])]).toEqual([0]);
    expect([...bound.entries().starts]).toEqual([0]);
    expect(spectralNorm(bound)).toBe(0);
  });

  it('stores rows of mostly zeros as a sparse matrix', () => {
    expect(
      bindMap(
        table(100, 100, (i, j) => +(Math.abs(i - j) < 2)),
        'M',
      ).cost,
    ).toBe(298);
    expect(
      bindMap(
        table(100, 100, (i, j) => +(i < j)),
        'M',
      ).cost,
    ).toBe(10_000);
  });

  it('multiplies a sparse matrix of many rows', () => {
    const size = 10_001;
    const reversal = sparse({
      shape: [size, size],
      rows: range(size),
      cols: range(size).reverse(),
      values: ones(size),
    });
    for (const apply of [applyMap, applyAdjoint])
      expect([...apply(reversal, range(size))]).toEqual(range(size).reverse());
  });

  it.each([
    ['tall', table(64, 48, () => 1)],
    ['wide', table(48, 64, () => 1)],
    ['sparse', sparse({ shape: [48, 48], rows: range(48), cols: range(48), values: ones(48) })],
  ])('shares the output of a %s matrix among parts', (_, map) => {
    const bound = bindMap(map, 'M');
    for (const [kind, size] of [
      [Product.Apply, bound.size],
      [Product.Adjoint, bound.cols],
    ]) {
      withArena((arena) => {
        const [at, u, out] = [install(arena, bound), arena.doubles(ones(64)), arena.doubles(size)];
        arena.core.exports.multiplyPart(kind, at, out, u, 1, 2);
        // The second part starts on the last 64-byte line that begins by the middle.
        const cut = range(size / 2 + 1).findLast((i) => (out + 8 * i) % 64 === 0);
        expect(Array.from(arena.core.doubles(out, size), Boolean)).toEqual(range(size).map((i) => i >= cut));
      });
    }
  });
});

describe('builders', () => {
  it('simplify', () => {
    const map = differences1dMap(5);
    expect(transposeMap(transposeMap(map))).toBe(map);
    expect(composeMaps(scalarMap(1, 4), map)).toBe(map);
    expect(composeMaps(scalarMap(2, 4), scaleMap(3, transposeMap(scalarMap(5, 4)))).scalar).toBe(30);
  });

  it('leave a product of low rank in factors', () => {
    const random = seeded(1);
    const bound = bindMap(compose(random.matrix(300, 2), random.matrix(2, 300)), 'M');
    expect([bound.cost, bound.entries]).toEqual([600 + 2 + 600, undefined]);
  });
});

describe.each(['zero', 'periodic', 'reflect', 'nearest'])('a large convolution with boundary %s', (boundary) => {
  const random = seeded(2);
  const gaussian = table(7, 6, (a, b) => Math.exp(-((a - 3) ** 2 + (b - 2.2) ** 2) / 5));
  it.each([
    ['separable taps', [37, 41], gaussian, 7 + 1 + 6],
    ['nearly separable taps', [37, 41], gaussian.with(0, gaussian[0].with(0, gaussian[0][0] + 1e-9)), 42],
    ['general taps', [37, 41], random.matrix(5, 7), 35],
    ['more taps than pixels', [3, 5], random.matrix(47, 49), 47 * 49],
    ['one row', [1, 3001], random.matrix(1, 14), 14],
    ['one column', [3001, 1], random.matrix(6, 2), 12],
  ])('follows its formula: %s', (_, shape, kernel, costEach) => {
    const size = shape[0] * shape[1];
    const u = random.vector(size);
    const [image, back] = [new Float64Array(size), new Float64Array(size)];
    convolutionTerms(shape, kernel, boundary, (i, j, value) => {
      image[i] += value * u[j];
      back[j] += value * u[i];
    });
    const map = convolution({ shape, kernel, boundary });
    expect(distance(applyMap(map, u), image)).toBeLessThan(1e-13 * largest(image));
    expect(distance(applyAdjoint(map, u), back)).toBeLessThan(1e-13 * largest(back));
    expect(bindMap(map, 'M').cost).toBe(costEach * size);
  });

  it('has the squares of its taps away from the edges', () => {
    const squares = product(
      bindMap(convolution({ shape: [41, 41], kernel: gaussian, boundary }), 'M'),
      Product.Squares,
      ones(41 * 41),
    );
    expect(squares[20 * 41 + 20]).toBeCloseTo(norm(gaussian.flat()) ** 2, 12);
  });
});

describe.each([
  ['haar', 1],
  ['db2', 2],
  ['db4', 4],
])('the %s wavelet', (family, moments) => {
  it.each([[[1]], [[2]], [[64]], [[77]], [[16, 32]], [[31, 45]], [[40, 1]]])('is orthogonal on %j', (shape) => {
    const map = wavelet({ shape, family });
    const u = seeded(3).vector(shape.reduce((a, b) => a * b));
    expect(distance(applyAdjoint(map, applyMap(map, u)), u)).toBeLessThan(1e-13);
    expect([...product(bindMap(map, 'M'), Product.Squares, ones(u.length))]).toEqual(ones(u.length));
  });

  it('leaves no detail of a polynomial of low degree', () => {
    const polynomial = range(64).map((k) => (1 + k / 64) ** (moments - 1));
    const details = applyMap(wavelet({ shape: [64], family, levels: 1 }), polynomial).subarray(32, 65 - moments);
    expect(largest(details)).toBeLessThan(1e-13);
  });
});

describe('matrix-free maps', () => {
  const size = 20_000;
  const weighted = (weight) =>
    linearMap({
      shape: [size, size + 1],
      apply: (u, out) => out.forEach((_, i) => (out[i] = weight(i) * (u[i + 1] - u[i]))),
      adjoint: (v, out) => v.forEach((value, i) => ((out[i + 1] += weight(i) * value), (out[i] -= weight(i) * value))),
    });

  it('estimate their squares without a value near zero, the same way each time', () => {
    const bound = bindMap(
      weighted(() => 1),
      'M',
    );
    for (const kind of [Product.Squares, Product.AdjointSquares]) {
      const u = ones(size + 1 - (kind % 2)).map(() => 4);
      const squares = product(bound, kind, u);
      expect(squares.reduce((a, b) => a + b) / squares.length / 8).toBeCloseTo(1, 1);
      expect(Math.min(...squares)).toBeGreaterThan(0.4);
      expect(product(bound, kind, u)).toEqual(squares);
    }
  });

  it('show rows that really are small', () => {
    const squares = product(
      bindMap(
        weighted((i) => (i % 2 ? 1e-6 : 1)),
        'M',
      ),
      Product.Squares,
      ones(size + 1),
    );
    expect(largest(squares.filter((_, i) => i % 2))).toBeLessThan(1e-10);
  });

  it('pass checkAdjoint only when they are right', () => {
    const matrix = seeded(4).matrix(30, 20);
    const { parameters } = matrixFree(matrix);
    const altered = (name, alter) =>
      linearMap({ ...parameters, [name]: (u, out) => void (parameters[name](u, out), alter(out, u)) });
    expect(checkAdjoint(linearMap(parameters)).ok).toBe(true);
    expect(checkAdjoint([[0, 0]])).toEqual({ ok: true, error: 0 });
    expect(checkAdjoint(altered('adjoint', (out, u) => (out[3] += 1e-5 * u[7]))).ok).toBe(false);
    expect(checkAdjoint(altered('apply', (out) => (out[0] += 1))).ok).toBe(false);
    expect(checkAdjoint(altered('apply', (out) => (out[0] = NaN))).ok).toBe(false);
  });

  it('may call the library or throw, and leak nothing', () => {
    const matrix = seeded(5).matrix(3, 2);
    const used = sharedCore().heap.used;
    const map = linearMap({
      shape: [3, 2],
      apply: (u, out) => out.set(applyMap(matrix, u)),
      adjoint: () => {
        throw new RangeError('mine');
      },
    });
    expect(() => applyAdjoint(map, [1, 2, 3])).toThrow(RangeError);
    expect(distance(applyMap(map, [1, 2]), times(matrix, [1, 2]))).toBeLessThan(1e-14);
    expect(sharedCore().heap.used).toBe(used);
  });
});

describe('spectralNorm', () => {
  it.each([
    [1, 1],
    [1, 7],
    [7, 1],
    [9, 9],
    [64, 70],
    [40, 13],
    [90, 110],
  ])('bounds that of a %i × %i matrix closely', (rows, cols) => {
    const matrix = seeded(rows).matrix(rows, cols);
    const exact = new SingularValueDecomposition(matrix, { autoTranspose: true }).norm2;
    for (const scale of [1, 1e-170, 1e170]) {
      const ratio = spectralNorm(scaleMap(scale, bindMap(matrix, 'M'))) / (scale * exact);
      expect(ratio).toBeGreaterThanOrEqual(1);
      expect(ratio).toBeLessThan(Math.min(rows, cols) <= 64 ? 1 + 1e-8 : 1.021);
    }
  });

  it.each([
    ['a clustered spectrum', differences({ shape: [5000] }), 2 * Math.cos(Math.PI / 10_000)],
    [
      'one value a little above the rest',
      maps.diagonal({ values: range(5000).map((k) => (k === 77 ? 1.03 : k / 5000)) }),
      1.03,
    ],
    ['an orthogonal map', wavelet({ shape: [32, 32] }), 1],
    ['a matrix of rank one', table(80, 80, () => 1), 80],
    ['zero', table(3, 3, () => 0), 0],
  ])('is safe for %s', (_, map, exact) => {
    const found = spectralNorm(bindMap(map, 'M'));
    expect(found).toBeGreaterThanOrEqual(exact);
    expect(found).toBeLessThanOrEqual(1.021 * exact);
  });
});
